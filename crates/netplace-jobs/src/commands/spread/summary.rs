//! What `spread` says of its runs.

use netplace::analysis::{Band, Cordon, Epidemic, FirstCase, Outbreak};
use netplace_io::meaning::weights::TieWeights;
use netplace_io::message;
use netplace_io::wording::{count, percent, plural, rounded, some};
use serde_json::json;

use super::intervals;
use super::measures::Measures;
use super::study::Study;
use crate::load::NodeStrata;
use crate::results::Results;

/// "β = 0.3 and γ = 1", and the like.
pub(super) fn disease(epidemic: &Epidemic, r0: Option<f64>) -> String {
    let speed = match r0 {
        Some(r0) => format!("R₀ = {r0} (β = {})", rounded(epidemic.transmission)),
        None => format!("β = {}", epidemic.transmission),
    };
    let latent = epidemic.latent_period;
    let latent = if latent > 0.0 { format!(", a latent period of {latent}") } else { String::new() };
    format!("{speed}{latent} and γ = {}", epidemic.recovery)
}

pub(super) fn describe_weights(TieWeights { values, from }: &TieWeights, results: &mut Results) {
    let Some(weights) = Band::of(values.iter().copied()) else { return };
    results.summarise(json!({ "mean_tie_weight": weights.mean }));
    results
        .say(format!("A tie transmits at β times its weight, which is {from}: {} on average.", rounded(weights.mean)));
}

pub(super) fn describe_strata(study: &Study, strata: &NodeStrata, results: &mut Results) {
    let outcomes = strata.names.iter().zip(&study.spread.strata);
    let rates: Option<Vec<String>> = outcomes
        .map(|(name, stratum)| Some(format!("{name} {}", percent(stratum.outbreak_cases? / stratum.population as f64))))
        .collect();
    if let Some(rates) = rates {
        results.say(format!("The attack rate in outbreaks, by {}, is: {}.", strata.column, some(rates)));
    }
}

pub(super) fn describe(study: &Study, results: &mut Results) {
    let Study { spread, epidemic, network, .. } = study;
    let all = &spread.outbreaks;
    let large: Vec<Outbreak> = all.iter().copied().filter(|run| run.is_large).collect();
    results.summarise(json!({
        "beta": epidemic.transmission, "early_reproduction": spread.early_reproduction, "period": spread.period,
        "final_size": mean(all, |run| run.final_size as f64), "peak_time": mean(all, |run| run.peak_time),
    }));
    if let Some(measures) = study.measures {
        describe_measures(study, measures, results);
    }
    describe_outbreaks(&large, all, epidemic, network.node_count(), results);
    if let Some(measures) = study.measures {
        describe_cases_averted(study, measures, results);
    }
    describe_arrival(&large, results);
}

fn mean(runs: &[Outbreak], of: fn(&Outbreak) -> f64) -> Option<f64> {
    Band::of(runs.iter().map(of)).map(|band| band.mean)
}

fn describe_outbreaks(large: &[Outbreak], all: &[Outbreak], epidemic: &Epidemic, people: usize, results: &mut Results) {
    let (outbreaks, runs) = (large.len() as f64, all.len() as f64);
    let (chance, [low, high]) = (outbreaks / runs, intervals::of_chance(all.iter().map(|run| run.is_large)));
    let measures: [fn(&Outbreak) -> f64; 3] =
        [|run| run.final_size as f64, |run| run.peak_size as f64, |run| run.peak_time];
    let [size, peak, peak_time] = measures.map(|of| mean(large, of));
    results.summarise(json!({
        "large_outbreaks": large.len(), "outbreak_chance": chance, "outbreak_chance_low": low, "outbreak_chance_high": high,
        "large_final_size": size, "large_peak_size": peak, "large_peak_time": peak_time,
    }));
    let beside = if epidemic.first_cases > 1 { " besides the index cases" } else { "" };
    let threshold = format!("{} of people{beside}", percent(epidemic.outbreak_share));
    if let (Some(size), Some(peak), Some(peak_time)) = (size, peak, peak_time) {
        results.say(format!(
            "{} reached at least {threshold}, so the chance of an outbreak is {} (95% interval: {} to {}).",
            plural(large.len(), "run"),
            percent(chance),
            percent(low),
            percent(high)
        ));
        results.say(format!(
            "On average those outbreaks infected {} of people, and peaked at time {} with {} infectious.",
            percent(size / people as f64),
            rounded(peak_time),
            rounded(peak)
        ));
    } else {
        results.say(message!(
            "None reached {}, so the chance of an outbreak is under {}; `--outbreak-share` sets that bar.",
            threshold,
            percent(high)
        ));
    }
    if let ([Some(size), _, Some(peak_time)], true) = (measures.map(|of| mean(all, of)), large.len() < all.len()) {
        results.say(format!(
            "Over all runs, with those that died out, the mean final size is {} and the mean peak time {}.",
            rounded(size),
            rounded(peak_time)
        ));
    }
}

fn describe_cordon(cordon: Cordon, study: &Study, results: &mut Results) {
    let since = if cordon.from > 0.0 { format!(" from time {}", cordon.from) } else { String::new() };
    let until = if cordon.until.is_finite() { format!(" until time {}", cordon.until) } else { String::new() };
    let effect = format!("by {}{since}{until}", cordon.factor);
    let Some(enclosed) = &study.scenario.cordon_around else {
        return results.say(format!("A cordon multiplies transmission between places {effect}."));
    };
    let populations = study.populations();
    let inside = enclosed.iter().map(|&place| populations[place as usize]).sum::<f64>();
    let share = inside / study.network.node_count() as f64;
    results.summarise(json!({ "cordoned_places": enclosed.len(), "cordoned_share": share }));
    results.say(format!(
        "A cordon encloses {} with {} of people: {}. It multiplies transmission across its boundary {effect}.",
        plural(enclosed.len(), "place"),
        percent(share),
        some(enclosed.iter().map(|&place| study.map.describe(place as usize)))
    ));
}

fn describe_measures(study: &Study, measures: Measures, results: &mut Results) {
    if let Some(cordon) = measures.cordon {
        describe_cordon(cordon, study, results);
    }
    if let (true, Some(immune)) = (measures.has_immunity, mean(&study.spread.outbreaks, |run| run.immune as f64)) {
        let share = immune / study.network.node_count() as f64;
        results.summarise(json!({ "immune_share": share }));
        results.say(format!("{} of people are immune from the start.", percent(share)));
    }
}

fn describe_cases_averted(study: &Study, measures: Measures, results: &mut Results) {
    let (runs, people) = (&study.spread.outbreaks, study.network.node_count());
    let averted: Vec<f64> = runs.iter().map(|run| without_cordon(run) - run.final_size as f64).collect();
    let cases = averted.iter().sum::<f64>() / runs.len() as f64;
    // A factor above 1 adds cases. So may immunity in a single run, by passing the start to another index case. The
    // range must not come from the runs: the outbreak that matters most, such as an escape from a town to a city, may
    // be in none of them.
    let factor = measures.cordon.map_or(1.0, |cordon| cordon.factor);
    let changes_the_start = measures.has_immunity && !matches!(study.epidemic.first_case, FirstCase::Person(_));
    let (can_add, can_avert) = (factor > 1.0 || changes_the_start, factor < 1.0 || measures.has_immunity);
    let range = [-f64::from(can_add), f64::from(can_avert)].map(|side| side * people as f64 + 0.0);
    let interval = (runs.len() > 1).then(|| intervals::of_mean(&averted, range));
    let baseline = runs.iter().map(without_cordon).sum::<f64>() / runs.len() as f64;
    let outbreaks = runs.iter().filter(|run| run.is_large_without_cordon == Some(true)).count();
    results.summarise(json!({
        "final_size_without_cordon": baseline, "cases_averted": cases, "cases_averted_low": interval.map(|ends| ends[0]),
        "cases_averted_high": interval.map(|ends| ends[1]), "averted_share": cases / baseline,
        "outbreak_chance_without_cordon": outbreaks as f64 / runs.len() as f64,
        "early_reproduction_without_cordon": study.spread.early_reproduction_without_cordon,
    }));
    results.say(format!(
        "Without {}, the same draws give {} in {}.",
        measures.absent(),
        plural(outbreaks, "outbreak"),
        plural(runs.len(), "run")
    ));
    let (verb, sign) = if can_add && (!can_avert || cases < 0.0) { ("adds", -1.0) } else { ("averts", 1.0) };
    let interval = interval.filter(|_| can_add || can_avert).map(|ends| ends.map(|end| sign * end));
    let bounds = interval.map(|[a, b]| format!(" (95% interval: {} to {})", rounded(a.min(b)), rounded(a.max(b))));
    results.say(format!(
        "On average over all runs {} {verb} {} cases{}, which is {} of the {} without it.",
        measures.name(),
        rounded(sign * cases),
        bounds.unwrap_or_default(),
        percent(sign * cases / baseline),
        rounded(baseline)
    ));
    if interval.is_some() {
        let extremes = match can_add && can_avert {
            true => format!("averts or adds as many as {} cases", count(people)),
            false => format!("{verb} anything from no case to all {}", count(people)),
        };
        results.say(format!(
            "That interval allows for rare runs in which {} {extremes}; more runs narrow it.",
            measures.name()
        ));
    }
}

fn without_cordon(run: &Outbreak) -> f64 {
    run.final_size_without_cordon.unwrap_or(run.final_size) as f64
}

fn describe_arrival(large: &[Outbreak], results: &mut Results) {
    let plain = Band::of(large.iter().filter_map(|run| run.distance_correlation));
    let adjusted = Band::of(large.iter().filter_map(|run| run.adjusted_correlation));
    results.summarise(json!({
        "distance_correlation": plain.map(|band| band.mean), "adjusted_correlation": adjusted.map(|band| band.mean),
        "adjusted_correlation_low": adjusted.map(|band| band.low), "adjusted_correlation_high": adjusted.map(|band| band.high),
    }));
    if let (Some(plain), Some(Band { mean, low, high, .. })) = (plain, adjusted) {
        results.say(format!(
            "With population held fixed, arrival follows distance from the index case with a rank correlation of \
             {mean:.2} (95% of outbreaks: {low:.2} to {high:.2}); with the size of places left in, it is {:.2}.",
            plain.mean
        ));
    }
}
