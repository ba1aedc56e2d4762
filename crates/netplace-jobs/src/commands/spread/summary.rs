//! What `spread` says of its runs.

use netplace::Network;
use netplace::analysis::{Band, Cordon, Epidemic, Outbreak, Spread};
use netplace_io::message;
use netplace_io::wording::{count, percent, plural, rounded};
use serde_json::json;

use super::intervals;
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

pub(super) fn describe(spread: &Spread, epidemic: &Epidemic, network: &Network, results: &mut Results) {
    let all = &spread.outbreaks;
    let large: Vec<Outbreak> = all.iter().copied().filter(|run| run.is_large).collect();
    results.summarise(json!({
        "beta": epidemic.transmission, "early_reproduction": spread.early_reproduction, "period": spread.period,
        "final_size": mean(all, |run| run.final_size as f64), "peak_time": mean(all, |run| run.peak_time),
    }));
    describe_outbreaks(&large, all, epidemic, network.node_count(), results);
    if let Some(cordon) = epidemic.cordon {
        describe_cordon(cordon, all, network.node_count(), results);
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
            count(large.len()),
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

fn describe_cordon(cordon: Cordon, runs: &[Outbreak], people: usize, results: &mut Results) {
    let averted: Vec<f64> = runs.iter().map(|run| without_cordon(run) - run.final_size as f64).collect();
    let cases = averted.iter().sum::<f64>() / runs.len() as f64;
    // A factor above 1 adds cases instead. The range must not come from the runs: the outbreak that matters most, such
    // as an escape from a town to a city, may be in none of them.
    let range =
        [-f64::from(cordon.factor > 1.0), f64::from(cordon.factor < 1.0)].map(|side| side * people as f64 + 0.0);
    let interval = (runs.len() > 1).then(|| intervals::of_mean(&averted, range));
    let baseline = runs.iter().map(without_cordon).sum::<f64>() / runs.len() as f64;
    let outbreaks = runs.iter().filter(|run| run.is_large_without_cordon == Some(true)).count();
    results.summarise(json!({
        "final_size_without_cordon": baseline, "cases_averted": cases, "cases_averted_low": interval.map(|ends| ends[0]),
        "cases_averted_high": interval.map(|ends| ends[1]), "averted_share": cases / baseline,
        "outbreak_chance_without_cordon": outbreaks as f64 / runs.len() as f64,
    }));
    let since = if cordon.from > 0.0 { format!(" from time {}", cordon.from) } else { String::new() };
    results.say(format!(
        "Those figures are with transmission between places multiplied by {}{since}. Without that cordon, the same \
         draws give {} in {}.",
        cordon.factor,
        plural(outbreaks, "outbreak"),
        plural(runs.len(), "run")
    ));
    let (verb, sign) = if cordon.factor > 1.0 { ("adds", -1.0) } else { ("averts", 1.0) };
    results.say(format!(
        "On average over all runs it {verb} {} cases, which is {} of the {} without it.",
        rounded(sign * cases),
        percent(sign * cases / baseline),
        rounded(baseline)
    ));
    if let Some([low, high]) = interval.filter(|_| cordon.factor != 1.0).map(|ends| ends.map(|end| sign * end)) {
        results.say(format!(
            "The 95% interval is {} to {}. It allows for rare runs in which the cordon {verb} anything from no case \
             to all {}; more runs narrow it.",
            rounded(low.min(high)),
            rounded(low.max(high)),
            count(people)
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
