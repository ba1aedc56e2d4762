//! Where an epidemic is not what its R₀ or its outbreaks suggest.

use netplace::Network;
use netplace::analysis::{Band, Epidemic, Outbreak, Spread};
use netplace_io::message;
use netplace_io::notices::Notices;
use netplace_io::wording::{count, plural, rounded};

/// The hubs are the best connected one in so many people.
const PEOPLE_PER_HUB: usize = 1000;
/// R₀ rests on the hubs if less than this part of it is left without them.
const LEAST_WITHOUT_HUBS: f64 = 0.5;
/// With fewer cases in the first generation than this, their offspring say little.
const FEWEST_EARLY_CASES: f64 = 50.0;
/// Early cases may infect this share more or fewer than R₀ without a word.
const NOTABLE_MISS: f64 = 0.25;
/// An epidemic has grown if at its peak this many times the index cases are infectious.
const LEAST_GROWTH: f64 = 2.0;

/// Many index cases can pass the bar of an outbreak with chains that each die out.
pub(super) fn check_growth(spread: &Spread, epidemic: &Epidemic, network: &Network, notices: &mut Notices) {
    if epidemic.first_cases == 1 {
        return;
    }
    // Early cases also infect few where a fast epidemic runs out of people, but then it has a high peak or takes most.
    let mean = |of: fn(&Outbreak) -> u64| {
        Band::of(spread.outbreaks.iter().filter(|run| run.is_large).map(|run| of(run) as f64))
    };
    let index_cases = f64::from(epidemic.first_cases);
    let is_flat = mean(|run| run.peak_size).is_some_and(|peak| peak.mean < LEAST_GROWTH * index_cases)
        && mean(|run| run.final_size).is_some_and(|size| size.mean < index_cases.midpoint(network.node_count() as f64));
    let r0 = epidemic.r0_among(&network.degrees());
    let evidence = match spread.early_reproduction {
        Some(seen) if seen < 1.0 && is_flat => {
            format!("early cases infected only {} others on average, so runs", rounded(seen))
        }
        _ if r0 < 1.0 && spread.outbreaks.iter().any(|run| run.is_large_without_cordon == Some(true)) => {
            format!("without the cordon R₀ is only {}, so the runs without it", rounded(r0))
        }
        _ => return,
    };
    notices.warn(message!(
        "{} count as outbreaks because {} index cases add up, and not because the epidemic grows; for the chance that \
         it takes off, give fewer `--first-cases` or a larger `--outbreak-share`",
        evidence,
        count(epidemic.first_cases)
    ));
}

pub(super) fn check_cordon(spread: &Spread, epidemic: &Epidemic, notices: &mut Notices) {
    if let (Some(cordon), Some(last)) = (epidemic.cordon, spread.states_without_cordon.last())
        && cordon.from >= last.time
    {
        notices.warn(message!(
            "every epidemic had ended by time {}, before the cordon began; give an earlier `--cordon-from`",
            rounded(last.time)
        ));
    }
}

pub(super) fn check_r0(r0: f64, spread: &Spread, epidemic: &Epidemic, network: &Network, notices: &mut Notices) {
    let mut degrees = network.degrees();
    degrees.sort_unstable_by(|a, b| b.cmp(a));
    let hubs = degrees.len().div_ceil(PEOPLE_PER_HUB);
    let without_hubs = epidemic.r0_among(&degrees[hubs..]);

    let runs = spread.outbreaks.len();
    let has_outbreaks = spread.outbreaks.iter().any(|run| run.is_large_without_cordon.unwrap_or(run.is_large));
    let early_cases = r0 * runs as f64 * f64::from(epidemic.first_cases);
    let early_reproduction =
        spread.early_reproduction.filter(|_| early_cases >= FEWEST_EARLY_CASES && epidemic.cordon.is_none());

    if without_hubs < LEAST_WITHOUT_HUBS * r0 {
        notices.warn(message!(
            "R₀ = {} rests on {} with up to {}: among everybody else it is {}, so the epidemic is weaker than that \
             number suggests; to set the rate along a tie yourself, give `--beta`",
            r0,
            if hubs == 1 { "one person".into() } else { format!("{} people", count(hubs)) },
            plural(degrees[0], "tie"),
            rounded(without_hubs)
        ));
    } else if r0 > 1.0 && !has_outbreaks {
        notices.warn(message!(
            "none of {} was an outbreak{}, although R₀ = {}; its formula assumes a connected network without \
             triangles, and an outbreak can be rare; try more `--runs` or `--first-cases`, or a lower \
             `--outbreak-share`",
            plural(runs, "run"),
            if epidemic.cordon.is_some() { " even without the cordon" } else { "" },
            r0
        ));
    } else if let Some(seen) = early_reproduction.filter(|seen| (seen / r0 - 1.0).abs() > NOTABLE_MISS) {
        notices.note(message!(
            "early cases infected {} others on average, where `--r0` asks for {}; its formula knows neither triangles \
             nor who is tied to whom, many index cases use up each other's contacts, and few runs are noisy",
            rounded(seen),
            r0
        ));
    }
}
