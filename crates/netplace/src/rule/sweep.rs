//! What changes with q. Each run draws its stars once and walks them at every q, so the curves differ by q alone.
//!
//! That is the method of common random numbers. A run costs one search for stars, and a walk and a tally for each q.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::calibrate::misplaced_share;
use super::distance::{Profile, Ruler};
use crate::error::require;
use crate::numerics::Band;
use crate::rule::stars::Stars;
use crate::rule::theory::{Classes, Expectation};
use crate::runs::fold::in_run_order;
use crate::{Embedder, Embedding, Model, Monitor, Network, Networks, Places, Result, StarRule, Tie};

const STRONGEST_PAIRS: usize = 150;

/// One quantity, simulated and from the `network` theory.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SweepStatistic {
    /// Over the runs.
    pub simulated: Band,
    /// From the theory.
    pub theory: f64,
}

/// The outcome at one q.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The chance of stopping.
    pub q: f64,
    /// The share of ties inside one place.
    pub within_share: SweepStatistic,
    /// The mean hops between the places of a tie.
    pub mean_hops: Option<SweepStatistic>,
    /// The mean length of a tie, if the map has positions.
    pub mean_length: Option<SweepStatistic>,
    /// How far populations stray from the attractiveness. A run also strays by chance, which the theory leaves out.
    pub misplaced_share: SweepStatistic,
    /// The share of ties at 0, 1, 2, … hops.
    pub by_hops: Vec<SweepStatistic>,
    /// The upper end of each class of length, and the share of ties in it.
    pub by_length: Vec<(f64, SweepStatistic)>,
    /// The mean population of each place.
    pub populations: Vec<f64>,
    /// For each place, the share of its residents' tie ends that lead to the same place.
    pub within_by_place: Vec<Option<f64>>,
    /// The pairs of different places whose expected ties most exceed random mixing, and those ties.
    pub strongest: Vec<(Tie, f64)>,
    /// Whether distances were measured from a sample of the places.
    pub sampled: bool,
}

/// One run at one q, or the sum of several.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Outcomes {
    profiles: Vec<Profile>,
    within: Vec<f64>,
    misplaced: Vec<f64>,
    /// For each place: its people, their tie ends, and those of the ends that stay.
    by_place: Vec<[u64; 3]>,
}

/// Some runs of a sweep, at each q.
#[derive(Default, Serialize, Deserialize)]
pub struct SweepRuns(Vec<Outcomes>);

impl SweepRuns {
    /// Appends later runs.
    pub fn merge(&mut self, later: Self) {
        self.0.resize(later.0.len(), Outcomes::default());
        for (total, more) in self.0.iter_mut().zip(later.0) {
            total.profiles.extend(more.profiles);
            total.within.extend(more.within);
            total.misplaced.extend(more.misplaced);
            total.by_place.resize(more.by_place.len(), [0; 3]);
            for (a, b) in total.by_place.as_flattened_mut().iter_mut().zip(more.by_place.as_flattened()) {
                *a += b;
            }
        }
    }
}

/// Embeds `runs` times at each of `values` of q.
pub fn sweep<'a>(
    networks: impl Into<Networks<'a>>,
    places: &Places,
    values: &[f64],
    rule: StarRule,
    seed: u64,
    runs: u32,
    monitor: &Monitor,
) -> Result<Vec<SweepPoint>> {
    let (networks, ruler) = (networks.into(), Ruler::new(places));
    let sweep = Sweep { places: places.clone(), values: values.iter().map(|&q| (q, None)).collect(), rule, seed };
    let runs = sweep.simulate(networks, &ruler, 0..runs, monitor)?;
    sweep.summarise(runs, &Classes::sample(networks, rule, seed, None, monitor)?, &ruler, monitor)
}

/// A sweep in two halves, so that its runs can be made elsewhere.
#[derive(Clone, Serialize, Deserialize)]
pub struct Sweep {
    /// Its attractiveness is what populations are measured against.
    pub places: Places,
    /// Each q, and the map to embed on if that was calibrated for it.
    pub values: Vec<(f64, Option<Places>)>,
    pub rule: StarRule,
    pub seed: u64,
}

impl Sweep {
    fn settings(&self) -> impl Iterator<Item = (f64, &Places)> {
        self.values.iter().map(|(q, calibrated)| (*q, calibrated.as_ref().unwrap_or(&self.places)))
    }

    pub fn simulate(
        &self,
        networks: Networks,
        ruler: &Ruler,
        runs: Range<u32>,
        monitor: &Monitor,
    ) -> Result<SweepRuns> {
        require(!runs.is_empty(), "the number of runs", runs.len(), "1 or more")?;
        let embedders =
            self.settings().map(|(q, places)| Embedder::new(places, Model { q, seed: self.seed, stars: self.rule }));
        let embedders: Vec<Embedder> = embedders.collect::<Result<_>>()?;
        let one_run = |run| {
            let network = networks.get(run);
            let stars = Stars::draw(&network, self.rule, self.seed, run);
            let at_q = |embedder: &Embedder| {
                measure(&network, &embedder.place_stars(network.labels(), &stars, run), &self.places, ruler)
            };
            Ok(SweepRuns(embedders.iter().map(at_q).collect()))
        };
        let mut all = SweepRuns::default();
        monitor.begin("sweeping", runs.len() as u64);
        in_run_order(runs, monitor, one_run, |run| all.merge(run)).map(|()| all)
    }

    pub fn summarise(
        &self,
        runs: SweepRuns,
        classes: &Classes,
        ruler: &Ruler,
        monitor: &Monitor,
    ) -> Result<Vec<SweepPoint>> {
        monitor.begin("working out the theory", (self.values.len() * ruler.origins().len()) as u64);
        let at_q = |((q, places), runs)| point(q, &runs, classes, [places, &self.places], ruler, monitor);
        self.settings().zip(runs.0).map(at_q).collect()
    }
}

fn measure(network: &Network, embedding: &Embedding, places: &Places, ruler: &Ruler) -> Outcomes {
    let populations = embedding.populations();
    let mut by_place: Vec<[u64; 3]> = populations.iter().map(|&people| [people, 0, 0]).collect();
    let mut profile = Profile::default();
    for tie in network.ties() {
        let [a, b] = tie.map(|end| embedding.people[end as usize].place);
        ruler.add(&mut profile, [a, b], 1.0);
        by_place[a as usize][1] += 1;
        by_place[b as usize][1] += 1;
        by_place[a as usize][2] += 2 * u64::from(a == b);
    }
    let within = by_place.iter().map(|place| place[2]).sum::<u64>() as f64 / (2 * network.ties().len()).max(1) as f64;
    let populations: Vec<f64> = populations.into_iter().map(|people| people as f64).collect();
    let misplaced = misplaced_share(&populations, places.attractiveness());
    Outcomes { profiles: vec![profile], within: vec![within], misplaced: vec![misplaced], by_place }
}

fn point(
    q: f64,
    runs: &Outcomes,
    classes: &Classes,
    [places, target]: [&Places; 2],
    ruler: &Ruler,
    monitor: &Monitor,
) -> Result<SweepPoint> {
    let expectation = Expectation::new(classes, places, q)?;
    let populations = expectation.populations();
    let mixing = 2.0 * classes.tie_count() * (1.0 - classes.counts().local_share) / classes.nodes().powi(2);
    let rows = expectation.rows(ruler.origins(), monitor, |origin, row| {
        let excess = |to: usize| row[to] - mixing * populations[origin as usize] * populations[to];
        let mut pairs: Vec<_> =
            (origin as usize + 1..row.len()).map(|to| (excess(to), [origin, to as u32], row[to])).collect();
        keep_strongest(&mut pairs);
        (ruler.of_row(origin, row.iter().copied()), pairs)
    })?;
    let theory = rows.iter().map(|row| &row.0).fold(Profile::default(), Profile::merged);
    let mut strongest: Vec<_> = rows.into_iter().flat_map(|row| row.1).filter(|pair| pair.2 > 0.0).collect();
    keep_strongest(&mut strongest);

    let pair = |values: &[f64], theory: f64| SweepStatistic {
        simulated: Band::of(values.iter().copied()).unwrap_or_default(),
        theory,
    };
    let mean = |of: fn(&Profile) -> Option<f64>| {
        Some(SweepStatistic { simulated: Band::of(runs.profiles.iter().filter_map(of))?, theory: of(&theory)? })
    };
    let shares = |of: fn(&Profile) -> Vec<f64>| -> Vec<SweepStatistic> {
        let simulated: Vec<Vec<f64>> = runs.profiles.iter().map(of).collect();
        let class = |at: usize| simulated.iter().map(|run| run.get(at).copied().unwrap_or(0.0)).collect::<Vec<_>>();
        of(&theory).into_iter().enumerate().map(|(at, share)| pair(&class(at), share)).collect()
    };
    let bounds = ruler.length_bounds().unwrap_or_default().iter().copied();
    Ok(SweepPoint {
        q,
        within_share: pair(&runs.within, theory.shares_by_hops()[0]),
        mean_hops: mean(Profile::mean_hops),
        mean_length: mean(Profile::mean_length),
        misplaced_share: pair(&runs.misplaced, misplaced_share(&populations, target.attractiveness())),
        by_hops: shares(Profile::shares_by_hops),
        by_length: bounds.zip(shares(Profile::shares_by_length)).collect(),
        populations: runs.by_place.iter().map(|place| place[0] as f64 / runs.within.len() as f64).collect(),
        within_by_place: runs
            .by_place
            .iter()
            .map(|&[_, ends, stay]| (ends > 0).then(|| stay as f64 / ends as f64))
            .collect(),
        strongest: strongest.into_iter().map(|(_, pair, ties)| (pair, ties)).collect(),
        sampled: ruler.origins().len() < places.count(),
    })
}

fn keep_strongest(pairs: &mut Vec<(f64, Tie, f64)>) {
    let strongest_first = |a: &(f64, Tie, f64), b: &(f64, Tie, f64)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
    if pairs.len() > STRONGEST_PAIRS {
        pairs.select_nth_unstable_by(STRONGEST_PAIRS, strongest_first);
        pairs.truncate(STRONGEST_PAIRS);
        pairs.shrink_to_fit();
    }
    pairs.sort_by(strongest_first);
}
