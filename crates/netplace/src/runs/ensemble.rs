//! Populations and ties over many runs, in memory that does not grow with their number.

use std::ops::{AddAssign, Range};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::numerics::moments::{Estimate, Moments};
use crate::runs::fold::fold_runs;
use crate::runs::placer::Method;
use crate::runs::store::TieStore;
use crate::runs::tally::{Counter, PairTotals, TieCounts};
use crate::{Embedding, Monitor, Network, Networks, Result, Tie};

/// What can be counted of some runs without their ties.
#[derive(Debug, Serialize, Deserialize)]
struct Census {
    runs: u64,
    sources: u64,
    populations: Vec<Moments>,
    /// As an [`Embedding`] has these two.
    #[serde(default)]
    household_ties: Vec<u64>,
    #[serde(default)]
    strata: Vec<Moments>,
}

impl Census {
    fn new(places: usize) -> Self {
        Self {
            runs: 0,
            sources: 0,
            populations: vec![Moments::default(); places],
            household_ties: Vec::new(),
            strata: Vec::new(),
        }
    }

    fn of(embedding: &Embedding) -> Self {
        let sources = embedding.sources().zip(0..).filter(|(source, node)| source == node).count() as u64;
        Self {
            runs: 1,
            sources,
            populations: embedding.populations().into_iter().map(Moments::of).collect(),
            household_ties: embedding.household_ties.clone(),
            strata: embedding.strata.iter().map(|&people| Moments::of(people.into())).collect(),
        }
    }

    fn merge(&mut self, other: &Self) {
        self.runs += other.runs;
        self.sources += other.sources;
        add_each(&mut self.populations, &other.populations);
        add_each(&mut self.household_ties, &other.household_ties);
        add_each(&mut self.strata, &other.strata);
    }
}

fn add_each<T: Copy + Default + AddAssign>(sums: &mut Vec<T>, more: &[T]) {
    sums.resize(sums.len().max(more.len()), T::default());
    for (sum, &more) in sums.iter_mut().zip(more) {
        *sum += more;
    }
}

/// The populations and the ties between places, over one run or many.
#[derive(Debug, Serialize, Deserialize)]
pub struct Ensemble {
    census: Census,
    counts: TieCounts,
    pub(crate) totals: PairTotals,
}

impl Embedding {
    /// The populations and ties of this run, as an ensemble of one. `network` must be the one that was embedded.
    pub fn tally(&self, network: &Network) -> Ensemble {
        Ensemble::of_run(self, network).expect("memory is readable")
    }
}

impl Ensemble {
    /// Places once for each of `runs`, on all threads.
    #[doc(hidden)]
    pub fn gather(method: &dyn Method, networks: Networks, runs: Range<u32>, monitor: &Monitor) -> Result<Self> {
        require(!runs.is_empty(), "the number of runs", runs.len(), "1 or more")?;
        monitor.begin("embedding", runs.len() as u64);
        let places = method.place_count();
        let totals = PairTotals::new(places);
        let (nodes, ties) = networks.size();
        let start = || (Census::new(places), Counter::new(places, nodes, ties));
        let mut threads = fold_runs(runs, monitor, start, |(census, counter), run| {
            let network = networks.get(run);
            let embedding = method.place(&network, run, monitor)?;
            census.merge(&Census::of(&embedding));
            counter.add_run(network.ties(), &embedding.people, &totals);
            Ok(())
        })?;
        let counts: Vec<TieCounts> = threads.par_iter_mut().map(|(_, counter)| counter.finish(&totals)).collect();
        let mut ensemble = Ensemble { census: Census::new(places), counts: TieCounts::default(), totals };
        for ((census, _), counts) in threads.iter().zip(counts) {
            ensemble.census.merge(census);
            ensemble.counts += counts;
        }
        Ok(ensemble)
    }

    #[doc(hidden)]
    pub fn of_run(embedding: &Embedding, ties: &dyn TieStore) -> Result<Self> {
        let (tally, census) = rayon::join(|| ties.tally(embedding), || Census::of(embedding));
        tally.map(|tally| Self { census, counts: tally.counts, totals: tally.totals })
    }

    /// Adds other runs on the same map. The result is exactly that of one ensemble over all of them.
    pub fn merge(&mut self, other: Self) {
        assert_eq!(self.census.populations.len(), other.census.populations.len(), "the maps differ");
        // A single run may have been counted in parts, so its squares are taken only now.
        let squared = |moments: Moments| Moments::of(moments.sum);
        if self.runs() == 1 {
            let single = std::mem::replace(&mut self.totals, PairTotals::new(self.census.populations.len()));
            self.totals.merge(single, squared);
        }
        let single = other.runs() == 1;
        self.totals.merge(other.totals, |moments| if single { squared(moments) } else { moments });
        self.census.merge(&other.census);
        self.counts += other.counts;
    }

    /// The number of runs.
    pub fn runs(&self) -> u64 {
        self.census.runs
    }

    /// The people at each place.
    pub fn populations(&self) -> Vec<Estimate> {
        self.census.populations.iter().map(|moments| moments.estimate(self.runs())).collect()
    }

    /// By stratum and place, the people who live there. Empty unless they were settled by [`Strata`](crate::Strata).
    pub fn strata(&self) -> Vec<Vec<Estimate>> {
        let estimates = |row: &[Moments]| row.iter().map(|moments| moments.estimate(self.runs())).collect();
        self.census.strata.chunks(self.census.populations.len()).map(estimates).collect()
    }

    /// The mean number of ties inside the households of a place.
    pub(crate) fn household_ties_at(&self, place: u32) -> f64 {
        self.census.household_ties.get(place as usize).map_or(0.0, |&ties| ties as f64 / self.runs() as f64)
    }

    /// The mean number of ties that are not inside a household.
    #[doc(hidden)]
    pub fn ties_between_households(&self) -> f64 {
        (self.counts.all - self.census.household_ties.iter().sum::<u64>()) as f64 / self.runs() as f64
    }

    /// Visits each pair of places that ever had a tie, in order and the lower index first, with its ties.
    pub fn for_each_pair(&self, mut visit: impl FnMut(Tie, Estimate)) {
        self.totals.for_each(|pair, moments| visit(pair, moments.estimate(self.runs())));
    }

    /// The mean number of sources.
    pub fn sources(&self) -> f64 {
        self.census.sources as f64 / self.runs() as f64
    }

    /// The mean number of ties.
    pub fn ties(&self) -> f64 {
        self.counts.all as f64 / self.runs() as f64
    }

    /// The share of ties inside one star; 0 where there are no ties.
    pub fn local_share(&self) -> f64 {
        self.counts.local as f64 / self.counts.all.max(1) as f64
    }

    /// The share of ties inside one place; 0 where there are no ties.
    pub fn within_share(&self) -> f64 {
        self.counts.within as f64 / self.counts.all.max(1) as f64
    }
}
