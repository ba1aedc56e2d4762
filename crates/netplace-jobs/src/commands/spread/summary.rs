//! What `spread` says of its runs.

use netplace::analysis::{Band, Cordon, Epidemic, Outbreak, Spread};
use netplace_io::wording::{count, percent, plural, rounded};
use serde_json::json;

use crate::findings::Findings;

/// Standard errors to either side of a 95% interval.
const Z: f64 = 1.959_964;
/// With fewer cases in the first generation than this, their offspring say little.
const FEWEST_EARLY_CASES: f64 = 50.0;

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

pub(super) fn describe(spread: &Spread, epidemic: &Epidemic, r0: Option<f64>, people: usize, findings: &mut Findings) {
    let all = &spread.outbreaks;
    let large: Vec<Outbreak> = all.iter().copied().filter(|run| run.is_large).collect();
    findings.summarise(json!({
        "beta": epidemic.transmission, "early_reproduction": spread.early_reproduction, "period": spread.period,
        "final_size": mean(all, |run| run.final_size as f64), "peak_time": mean(all, |run| run.peak_time),
    }));
    describe_outbreaks(&large, all.len(), epidemic.outbreak_share, people, findings);
    if let Some(cordon) = epidemic.cordon {
        describe_cordon(cordon, all, findings);
    }
    describe_arrival(&large, findings);

    let early_cases = r0.unwrap_or(0.0) * all.len() as f64 * f64::from(epidemic.first_cases);
    if let (Some(r0), Some(seen), None) = (r0, spread.early_reproduction, epidemic.cordon)
        && early_cases >= FEWEST_EARLY_CASES
        && (seen / r0 - 1.0).abs() > 0.25
    {
        findings.notices.note(format!(
            "early cases infected {} others on average, where --r0 asks for {r0}; its formula knows neither triangles nor \
             who is tied to whom, and few runs are noisy",
            rounded(seen)
        ));
    }
}

fn mean(runs: &[Outbreak], of: fn(&Outbreak) -> f64) -> Option<f64> {
    Band::of(runs.iter().map(of)).map(|band| band.mean)
}

fn describe_outbreaks(large: &[Outbreak], runs: usize, threshold: f64, people: usize, findings: &mut Findings) {
    let (chance, [low, high]) = (large.len() as f64 / runs as f64, wilson_interval(large.len() as f64, runs as f64));
    let measures: [fn(&Outbreak) -> f64; 3] =
        [|run| run.final_size as f64, |run| run.peak_size as f64, |run| run.peak_time];
    let [size, peak, peak_time] = measures.map(|of| mean(large, of));
    findings.summarise(json!({
        "large_outbreaks": large.len(), "outbreak_chance": chance, "outbreak_chance_low": low, "outbreak_chance_high": high,
        "large_final_size": size, "large_peak_size": peak, "large_peak_time": peak_time,
    }));
    let (Some(size), Some(peak), Some(peak_time)) = (size, peak, peak_time) else {
        return findings.say(format!(
            "None reached {} of people, so the chance of an outbreak is under {}; --outbreak-share sets that bar.",
            percent(threshold),
            percent(high)
        ));
    };
    findings.say(format!(
        "{} reached {} of people or more, so the chance of an outbreak is {} (95% interval: {} to {}).",
        count(large.len()),
        percent(threshold),
        percent(chance),
        percent(low),
        percent(high)
    ));
    findings.say(format!(
        "On average an outbreak infected {}, and peaked at time {} with {} infectious.",
        percent(size / people as f64),
        rounded(peak_time),
        rounded(peak)
    ));
}

fn describe_cordon(cordon: Cordon, runs: &[Outbreak], findings: &mut Findings) {
    let without = |run: &Outbreak| run.final_size_without_cordon.unwrap_or(run.final_size) as f64;
    let averted: Vec<f64> = runs.iter().map(|run| without(run) - run.final_size as f64).collect();
    let (cases, interval) = mean_with_interval(&averted);
    let baseline = runs.iter().map(without).sum::<f64>() / runs.len() as f64;
    findings.summarise(json!({
        "final_size_without_cordon": baseline, "cases_averted": cases, "cases_averted_low": interval.map(|ends| ends[0]),
        "cases_averted_high": interval.map(|ends| ends[1]), "averted_share": cases / baseline,
    }));
    let since = if cordon.from > 0.0 { format!(" from time {}", cordon.from) } else { String::new() };
    let interval = interval.map(|[low, high]| format!("95% interval: {} to {}; ", rounded(low), rounded(high)));
    findings.say(format!(
        "Those figures are with transmission between places multiplied by {}{since}. That averts {} of {} cases a run ({}{}), \
         against the same {} without it.",
        cordon.factor,
        rounded(cases),
        rounded(baseline),
        interval.unwrap_or_default(),
        percent(cases / baseline),
        plural(runs.len(), "run")
    ));
}

fn describe_arrival(large: &[Outbreak], findings: &mut Findings) {
    let plain = Band::of(large.iter().filter_map(|run| run.distance_correlation));
    let adjusted = Band::of(large.iter().filter_map(|run| run.adjusted_correlation));
    findings.summarise(json!({
        "distance_correlation": plain.map(|band| band.mean), "adjusted_correlation": adjusted.map(|band| band.mean),
        "adjusted_correlation_low": adjusted.map(|band| band.low), "adjusted_correlation_high": adjusted.map(|band| band.high),
    }));
    if let (Some(plain), Some(Band { mean, low, high, .. })) = (plain, adjusted) {
        findings.say(format!(
            "With population held fixed, arrival follows distance from the first case with a rank correlation of {mean:.2} \
             (95% of outbreaks: {low:.2} to {high:.2}); with the size of places left in, it is {:.2}.",
            plain.mean
        ));
    }
}

fn wilson_interval(successes: f64, trials: f64) -> [f64; 2] {
    let (middle, total) = (successes + Z * Z / 2.0, trials + Z * Z);
    let reach = Z * (successes * (trials - successes) / trials + Z * Z / 4.0).sqrt();
    [((middle - reach) / total).max(0.0), ((middle + reach) / total).min(1.0)]
}

/// Student's 95% interval, which one value cannot give.
fn mean_with_interval(values: &[f64]) -> (f64, Option<[f64; 2]>) {
    let (mean, freedom) = (values.iter().sum::<f64>() / values.len() as f64, values.len() as f64 - 1.0);
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / freedom;
    let quantile = match values.len() {
        ..=1 => return (mean, None),
        2 => 12.706,
        3 => 4.303,
        // Fisher's expansion, which is within 1% from here on.
        _ => Z + 2.3723 / freedom + 2.8225 / freedom.powi(2) + 2.5558 / freedom.powi(3),
    };
    let reach = quantile * (variance / values.len() as f64).sqrt();
    (mean, Some([mean - reach, mean + reach]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_agree_with_published_values() {
        let [low, high] = wilson_interval(81.0, 263.0);
        assert!((low - 0.2553).abs() < 1e-4 && (high - 0.3662).abs() < 1e-4);
        // The standard error is √0.5, and Student's quantile for 4 degrees of freedom 2.776.
        let (mean, interval) = mean_with_interval(&[1.0, 2.0, 3.0, 4.0, 5.0]);
        assert!(mean == 3.0 && (interval.unwrap()[1] - 3.0 - 2.776 * 0.5f64.sqrt()).abs() < 0.01);
    }
}
