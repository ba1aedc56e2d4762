//! Where an epidemic is not what its inputs, its R₀ or its outbreaks suggest.

use std::collections::BTreeSet;

use netplace::analysis::{Band, Outbreak};
use netplace::internal::Strings;
use netplace_io::meaning::weights::COUNT;
use netplace_io::notices::Notices;
use netplace_io::wording::{count, plural, rounded};
use netplace_io::{Message, message};

use super::study::Study;
use crate::load::{People, Population};
use crate::results::Results;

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
/// Fewer regions than this leave most of a law's pairs to chance.
const FEW_REGIONS: usize = 10;

/// What the epidemic will lack although the user may expect it.
pub(super) fn of_inputs(people: &People, population: &Population) -> Vec<Message> {
    let (mut warnings, network) = (Vec::new(), &people.origins[0].name);
    if let Some(name) = &people.particulars.unused_weights {
        let sign = if name == COUNT { "to count how often people meet" } else { "to have weights" };
        warnings.push(message!(
            "{} seems {}, but every tie transmits at the same rate; give `--tie-weight {}` to use that, or \
             `--tie-weight uniform` to confirm",
            network,
            sign,
            name
        ));
    }
    if let Some(households) = &population.households {
        // It takes this many ties to connect each household.
        let needed = (households.of_nodes().len() - households.sizes().len()) as u64;
        if 2 * households.ties_inside() < needed {
            warnings.push(message!(
                "{} has only {} inside households, so most people cannot infect those whom they live with; \
                 `--households` adds no ties, so add them to the network",
                network,
                plural(households.ties_inside(), "tie")
            ));
        }
    }
    warnings
}

/// For `regions` that serve a cordon, and so may not have been meant for settling.
pub(super) fn check_regions_of_settling(regions: &Strings, notices: &mut Notices) {
    let distinct = regions.iter().collect::<BTreeSet<_>>().len();
    if distinct < FEW_REGIONS && 2 * distinct < regions.len() {
        notices.warn(message!(
            "settling too goes by `--regions`, and so matches only the pairs of {}; for a closer match, list the \
             places in `--cordon-around` and leave out `--regions`",
            plural(distinct, "region")
        ));
    }
}

/// `runs` and `r0` are as they were asked for.
pub(super) fn of_runs(study: &Study, runs: u32, r0: Option<f64>, results: &mut Results) {
    let notices = &mut results.notices;
    check_skipped(study, runs, notices);
    check_growth(study, notices);
    check_cordon(study, notices);
    check_traced_run(study, notices);
    if let Some(r0) = r0 {
        check_r0(r0, study, results);
    }
}

fn check_skipped(Study { spread, epidemic, scenario, .. }: &Study, runs: u32, notices: &mut Notices) {
    if let skipped @ 1.. = runs as usize - spread.outbreaks.len() {
        let who = if epidemic.first_cases == 1 { "nobody" } else { "too few" };
        let lack = if scenario.immune.is_some() {
            "could be an index case, since the immune cannot"
        } else {
            "lived at the first place"
        };
        notices.warn(format!("skipped {} in which {who} {lack}", plural(skipped, "run")));
    }
}

fn check_traced_run(Study { spread, scenario, .. }: &Study, notices: &mut Notices) {
    let Some(traced) = scenario.traced_run else { return };
    let outbreak = spread.outbreaks.iter().find(|run| run.is_large);
    match (spread.outbreaks.iter().find(|run| run.run == traced), outbreak) {
        (None, _) => notices.warn(message!(
            "run {} was skipped, so it has no infections to list; `--run {}` was made",
            traced,
            outbreak.unwrap_or(&spread.outbreaks[0]).run
        )),
        (Some(run), Some(outbreak)) if !run.is_large => notices.note(message!(
            "the infections are those of run {}, which died out after {}; `--run {}` is the first outbreak",
            traced,
            plural(run.final_size, "case"),
            outbreak.run
        )),
        _ => {}
    }
}

/// Many index cases can pass the bar of an outbreak with chains that each die out.
fn check_growth(study: &Study, notices: &mut Notices) {
    let Study { spread, epidemic, network, .. } = study;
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
    let r0 = study.r0_without_hubs(0);
    let evidence = match spread.early_reproduction {
        Some(seen) if seen < 1.0 && is_flat => {
            format!("early cases infected only {} others on average, so runs", rounded(seen))
        }
        _ if r0 < 1.0 && spread.outbreaks.iter().any(|run| run.is_large_without_cordon == Some(true)) => {
            format!(
                "without {} R₀ is only {}, so the runs without it",
                study.measures.map_or("", |found| found.absent()),
                rounded(r0)
            )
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

fn check_cordon(study: &Study, notices: &mut Notices) {
    let Some(measures) = study.measures else { return };
    measures.check_edge(&study.populations(), notices);
    // A cordon that comes too late changes no run, but immunity may.
    let states = if measures.has_immunity { &study.spread.states } else { &study.spread.states_without_cordon };
    if let (Some(cordon), Some(last)) = (measures.cordon, states.last())
        && cordon.from >= last.time
    {
        notices.warn(message!(
            "every epidemic had ended by time {}, before the cordon began; give an earlier `--cordon-from`",
            rounded(last.time)
        ));
    }
}

fn check_r0(r0: f64, study: &Study, results: &mut Results) {
    let Study { spread, epidemic, network, measures, .. } = study;
    let hubs = network.node_count().div_ceil(PEOPLE_PER_HUB);
    let without_hubs = study.r0_without_hubs(hubs);

    let runs = spread.outbreaks.len();
    let has_outbreaks = spread.outbreaks.iter().any(|run| run.is_large_without_cordon.unwrap_or(run.is_large));
    let early_cases = r0 * runs as f64 * f64::from(epidemic.first_cases);
    let early_reproduction = spread.early_reproduction_without_cordon.filter(|_| early_cases >= FEWEST_EARLY_CASES);

    if without_hubs < LEAST_WITHOUT_HUBS * r0 {
        results.notices.warn(message!(
            "R₀ = {} rests on {} with {}: among everybody else it is {}, so the epidemic is weaker than that number \
             suggests; to set the rate along a tie yourself, give `--beta`",
            r0,
            if hubs == 1 { "one person".into() } else { format!("{} people", count(hubs)) },
            match study.scenario.tie_weights {
                Some(_) => "the most or the heaviest ties".into(),
                None => format!("up to {}", plural(network.degrees().into_iter().max().unwrap_or(0), "tie")),
            },
            rounded(without_hubs)
        ));
    } else if r0 > 1.0 && !has_outbreaks {
        results.notices.warn(message!(
            "none of {} was an outbreak{}, although R₀ = {}; its formula assumes a connected network without \
             triangles, and an outbreak can be rare; try more `--runs` or `--first-cases`, or a lower \
             `--outbreak-share`",
            plural(runs, "run"),
            measures.map(|found| format!(" even without {}", found.absent())).unwrap_or_default(),
            r0
        ));
    } else if let Some(seen) = early_reproduction.filter(|seen| (seen / r0 - 1.0).abs() > NOTABLE_MISS) {
        results.say(message!(
            "Early cases infected {} others on average{}, where `--r0` asks for {}. Its formula knows neither \
             triangles nor who is tied to whom, many index cases use up each other's contacts, and few runs are noisy.",
            rounded(seen),
            measures.map(|found| format!(" without {}", found.absent())).unwrap_or_default(),
            r0
        ));
    }
}
