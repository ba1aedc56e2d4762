//! What is told of people, and not of places: who infected whom, and the cases in each stratum.

use super::infect::History;
use crate::Embedding;

/// One case of one run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Infection {
    /// The index of the person.
    pub node: u32,
    /// The index of their place.
    pub place: u32,
    /// Who infected them, and where that person lives. An index case has nobody.
    pub infector: Option<(u32, u32)>,
    /// How many infections lie between them and an index case, whose own generation is 0.
    pub generation: u32,
    /// When they were infected.
    pub time: f64,
    /// When they became infectious.
    pub onset: f64,
    /// When they recovered.
    pub recovery: f64,
}

/// `history` must have been traced.
pub(super) fn infections(history: &History, homes: &Embedding) -> Vec<Infection> {
    let place = |node: u32| homes.people[node as usize].place;
    let infection = |(order, &(time, node)): (usize, &(f64, u32))| {
        let (infector, generation) = history.infectors[node as usize];
        Infection {
            node,
            place: place(node),
            infector: (generation > 0).then(|| (infector, place(infector))),
            generation,
            time,
            onset: history.onsets[order],
            recovery: history.recoveries[order],
        }
    };
    history.infections.iter().enumerate().map(infection).collect()
}

/// One stratum over all runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StratumOutcome {
    /// Its people, immune or not.
    pub population: u64,
    /// Its mean cases in all runs.
    pub cases: f64,
    /// The same in outbreaks, if there are any.
    pub outbreak_cases: Option<f64>,
}

/// How many of `people` are in each stratum. Empty without strata.
pub(super) fn by_stratum(strata: &[u32], people: impl Iterator<Item = u32>) -> Vec<u64> {
    let Some(&last) = strata.iter().max() else { return Vec::new() };
    let mut counts = vec![0; last as usize + 1];
    for node in people {
        counts[strata[node as usize] as usize] += 1;
    }
    counts
}

/// `runs` has each run's cases by stratum, and whether it was an outbreak.
pub(super) fn outcomes(strata: &[u32], runs: &[(Vec<u64>, bool)]) -> Vec<StratumOutcome> {
    let outcome = |(stratum, population): (usize, u64)| {
        let mean = |only_outbreaks: bool| {
            let counted = || runs.iter().filter(|(_, is_outbreak)| *is_outbreak || !only_outbreaks);
            let cases: u64 = counted().map(|(cases, _)| cases[stratum]).sum();
            counted().next().map(|_| cases as f64 / counted().count() as f64)
        };
        StratumOutcome { population, cases: mean(false).unwrap_or(0.0), outbreak_cases: mean(true) }
    };
    by_stratum(strata, 0..strata.len() as u32).into_iter().enumerate().map(outcome).collect()
}
