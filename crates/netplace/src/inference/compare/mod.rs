//! Observed ties against the model as a null: the table as a whole, and then pair by pair.
//!
//! The null is a run's table of ties. Settled runs are driven onto their target, and vary far less than any data
//! does, so there the null is a multinomial sample of a run's ties.
//!
//! The runs are gone through twice. The first pass gathers each pair's counts, and the second scores each run
//! against the rest, as the data is scored. 45 bytes per pair of places, and 4 more per thread.

mod cells;
mod pairs;
mod whole;

use std::sync::OnceLock;

pub use pairs::PairTest;
pub use whole::{DistanceShare, TableTest};

use super::Observed;
use super::observed::overlap_of_table;
use super::recount::{Recount, Sampling, map_runs};
use crate::data::pairs::Pairs;
use crate::error::require;
use crate::numerics::moments::{Estimate, Moments};
use crate::runs::placer::Method;
use crate::{Embedding, Error, Monitor, Networks, Placer, Places, Result};
use cells::Cells;
use pairs::PermutationFdr;

/// A total within this many standard deviations of the runs' is taken as the same network's.
const SAME_TOTAL: f64 = 4.0;
const RUNS_FOR_THE_TOTAL: u32 = 32;
/// Runs are kept between the passes up to 256 MB, and the rest are made again.
const MOST_REMEMBERED_PEOPLE: usize = 1 << 25;

/// The outcome of [`compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The share of ties within a place, tested on both sides. Absent if such ties were not counted.
    pub within: Option<TableTest>,
    /// The share of ties that would have to change their class of distance to match the mean table.
    pub by_distance: TableTest,
    /// The share of ties that would have to change their pair of places to match the mean table.
    pub overall: TableTest,
    /// The shares in each class of [`Observed::distance_bounds`].
    pub profile: Vec<DistanceShare>,
    /// Each counted pair that has ties in the data or in any run.
    pub pairs: Vec<PairTest>,
    /// The observed total over `expected_ties`, or 1 where the data may hold the network's own ties. Below 1, each run
    /// keeps that share of its ties; above 1, the data is divided by it.
    pub scale: f64,
    /// The mean ties of a whole run in the counted pairs.
    pub expected_ties: f64,
    /// Whether the data has more ties in the counted pairs than chance gives a run.
    pub has_surplus: bool,
}

impl Comparison {
    /// About the most memory that reading observed ties and comparing them takes.
    #[doc(hidden)]
    pub fn bytes(places: &Places, nodes: usize, ties: usize, runs: u32) -> u64 {
        let (people, draws) = (places.attractiveness(), ties as f64 * f64::from(runs));
        let row = |a: usize| people[a..].iter().map(|other| (2.0 * draws * people[a] * other).min(1.0)).sum::<f64>();
        let pairs_with_ties = (0..people.len()).map(row).sum::<f64>() as usize;
        let (pairs, threads) = (Pairs { places: people.len() }.count(), rayon::current_num_threads());
        let remembered = 8 * MOST_REMEMBERED_PEOPLE.min(nodes * runs as usize);
        // For each pair, 45 bytes are the comparison's own, and the rest allows for reading the table.
        ((52 + 4 * threads) * pairs + 200 * pairs_with_ties + 24 * threads * ties.min(pairs) + remembered) as u64
    }
}

/// Tests `observed` against `runs` runs. A table of shares needs [`Observed::with_total`] first.
pub fn compare<'a>(
    placer: &impl Placer,
    networks: impl Into<Networks<'a>>,
    observed: &Observed,
    runs: u32,
    monitor: &Monitor,
) -> Result<Comparison> {
    require(runs >= 2, "the number of runs", runs, "2 or more")?;
    let (method, networks) = (placer.method(), networks.into());
    require(observed.pairs.places == method.place_count(), "the observed places", observed.pairs.places, "the map's")?;
    if observed.holds_shares() {
        return Err(Error::Unanswerable("the observed table holds shares, so a test needs its number of ties".into()));
    }
    let room = MOST_REMEMBERED_PEOPLE / networks.get(0).node_count().max(1);
    let remembered = (0..room.min(runs as usize)).map(|_| OnceLock::new()).collect();
    let mut null = Null { method, networks, observed, kept: 1.0, remembered, monitor };
    let total = null.total(runs.min(RUNS_FOR_THE_TOTAL))?;
    let is_same = (observed.total() - total.mean).abs() < SAME_TOTAL * total.sd + 0.5;
    let has_surplus = !is_same && observed.total() > total.mean;
    // Where some pairs were not counted, a surplus that the network could supply is a finding, not a change of scale.
    let is_own = is_same || has_surplus && observed.total() <= networks.size().1 as f64;
    let scale =
        if is_own { 1.0 } else { observed.total() / total.mean.max(1.0 / f64::from(runs.min(RUNS_FOR_THE_TOTAL))) };
    null.kept = scale.min(1.0);

    let cells = Cells::new(observed, scale.max(1.0), runs);
    let profiles = null.each_run("embedding", runs, |table| {
        cells.add(table);
        observed.by_distance(table.iter().copied())
    })?;

    let (fdr, mean_shares) = (PermutationFdr::new(&cells), cells.mean_shares());
    let discrepancies = null.each_run("scoring the runs", runs, |table| {
        fdr.add(table);
        1.0 - overlap_of_table(table.iter().copied(), &mean_shares)
    })?;

    let profile = observed.by_distance(observed.with_ties());
    Ok(Comparison {
        within: observed.has_diagonal().then(|| whole::within(&profile, &profiles)),
        by_distance: whole::by_distance(&profile, &profiles),
        overall: TableTest::of_excess(1.0 - overlap_of_table(observed.with_ties(), &mean_shares), &discrepancies),
        profile: whole::shares(&profile, &profiles),
        pairs: fdr.tests(),
        scale,
        expected_ties: total.mean,
        has_surplus,
    })
}

struct Null<'a> {
    method: &'a dyn Method,
    networks: Networks<'a>,
    observed: &'a Observed,
    /// The size of the data, as a share of a run's ties.
    kept: f64,
    remembered: Vec<OnceLock<Embedding>>,
    monitor: &'a Monitor,
}

impl Null<'_> {
    /// The ties of a run in the counted pairs.
    fn total(&self, runs: u32) -> Result<Estimate> {
        let mut moments = Moments::default();
        for total in self.each_run("sizing up", runs, |table| table.iter().map(|&(_, ties)| ties as u64).sum())? {
            moments += Moments::of(total);
        }
        Ok(moments.estimate(runs.into()))
    }

    /// What `take` makes of each run's table: the number and the ties of each counted pair that has some.
    fn each_run<T: Send>(&self, stage: &str, runs: u32, take: impl Fn(&[(usize, f64)]) -> T + Sync) -> Result<Vec<T>> {
        self.monitor.begin(stage, runs.into());
        let sampling = match self.method.has_sampling_noise() {
            true => Sampling::Thinning(self.kept),
            false => Sampling::WithReplacement(self.kept),
        };
        let start = || Recount::new(self.observed, sampling, self.method.seed());
        map_runs(0..runs, self.monitor, start, |recount, run| {
            let network = self.networks.get(run);
            let memory = self.remembered.get(run as usize);
            if let Some(embedding) = memory.and_then(OnceLock::get) {
                return Ok(take(&recount.table(network.ties(), &embedding.people, run)));
            }
            let embedding = self.method.place(&network, run, self.monitor)?;
            let table = recount.table(network.ties(), &embedding.people, run);
            if let Some(memory) = memory {
                memory.get_or_init(|| embedding);
            }
            Ok(take(&table))
        })
    }
}
