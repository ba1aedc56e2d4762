//! Settling: people are dealt into exact quotas, and then swap homes until their ties follow a [`Law`].
//!
//! It is netplace's own way of placing, not the paper's. [`target`] sums the law by class of distance and by pair of
//! [`regions`], and [`energy`] measures how far a placement is from those sums. A run finds the network's
//! [`communities`], and seats them into the [`quotas`] as its [`start`]. The [`chain`] then swaps people between
//! [`seats`] at a fixed temperature, until the [`stopping`] rule ends it. The result is the last placement. It is not an
//! exact draw, and is not meant to be: it keeps the large communities of its start, which a shuffle would never find.
//!
//! With households it is they that are seated and swapped, and the law describes the ties between them.
//!
//! Inside a run people are numbered by community, so that a sweep reads nearby memory. A sweep takes time in proportion
//! to the ties. Finding the communities takes the most memory, and nothing holds a table of all pairs of a large map.

mod agreement;
mod chain;
mod communities;
mod energy;
pub(crate) mod law;
mod quotas;
mod regions;
mod run;
mod seats;
mod start;
mod stopping;
mod swap;
mod target;
mod tilt;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

pub use agreement::Agreement;
use quotas::{Compositions, Quotas};
use regions::Regions;
use run::Run;
use seats::MOST_PLACES;
use target::Target;

use crate::data::geography::{DistanceClasses, Geography};
use crate::error::require;
use crate::runs::homes::check_on_map;
use crate::runs::placer::{Method, Placer};
use crate::{Embedding, Ensemble, Error, Households, Law, Monitor, Network, Networks, Places, Result, Strata};

const MOST_SWEEPS: u32 = 1_000_000;
const FEW_ALIKE: u32 = 10;

/// The parameters of settling.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settling {
    /// What the ties should be like.
    pub law: Law,
    /// Decides every draw.
    pub seed: u64,
    /// How many swaps are proposed for each person, or [`UNTIL_STEADY`](Self::UNTIL_STEADY). With 0, people are only
    /// shuffled into the quotas.
    pub sweeps: u32,
    /// For each node, the index of the place where it must stay, if any. Empty if no home is known.
    pub known: Vec<Option<u32>>,
    /// For each place, a number that it shares with the rest of its region. Without these, the map is cut into 128
    /// regions of like population.
    pub regions: Option<Vec<u32>>,
    /// Whether an observed table is a sample, whose noise is to be smoothed away. By default it is if it looks like one.
    #[serde(default)]
    pub smooth: Option<bool>,
    /// People who live together. The law then describes the ties between households, and a known home of one member is
    /// that of all.
    #[serde(default)]
    pub households: Option<Households>,
    /// Groups of people that are each placed by their own census, in place of the map's attractiveness.
    #[serde(default)]
    pub strata: Option<Strata>,
}

impl Settling {
    /// As [`sweeps`](Self::sweeps): each run stops when its energy has stopped falling. The command line does this.
    pub const UNTIL_STEADY: u32 = u32::MAX;

    /// With 100 sweeps, no known home and automatic regions.
    pub fn new(law: Law, seed: u64) -> Self {
        Self { law, seed, sweeps: 100, known: Vec::new(), regions: None, smooth: None, households: None, strata: None }
    }

    /// About the most memory for the law on `places`, and for so many runs at once on a network of so many `nodes` and
    /// `ties`.
    #[doc(hidden)]
    pub fn bytes(&self, places: &Places, nodes: usize, ties: usize, runs_at_once: usize) -> u64 {
        let regions = Regions::count_of(self.regions.as_deref());
        let for_the_law = Geography::bytes(places) + target::bytes(regions);
        let compositions = self.check_lengths(Some(nodes)).ok().and_then(|()| self.compositions());
        let for_quotas = compositions
            .map_or(0, |found| Quotas::bytes(found.all.len() * places.count(), runs_at_once) + 16 * nodes + 16 * ties);
        (for_the_law + for_quotas + runs_at_once * (30 * nodes + 20 * ties + 16 * regions * regions)) as u64
    }

    /// Of the lists that have an entry for each node.
    fn lengths(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let known = Some(self.known.len()).filter(|&length| length > 0);
        let households = self.households.as_ref().map(|households| households.of_nodes().len());
        let strata = self.strata.as_ref().map(|strata| strata.of_nodes().len());
        let lengths = [
            ("the length of the households", households),
            ("the length of the strata", strata),
            ("the length of the known homes", known),
        ];
        lengths.into_iter().filter_map(|(name, length)| Some((name, length?)))
    }

    /// Those lists must be for so many `nodes`, or without that, for as many as each other.
    fn check_lengths(&self, nodes: Option<usize>) -> Result<()> {
        let nodes = nodes.or(self.lengths().next().map(|first| first.1));
        self.lengths()
            .try_for_each(|(name, length)| require(Some(length) == nodes, name, length, "the number of nodes"))
    }

    fn compositions(&self) -> Option<Compositions> {
        Compositions::of(self.households.as_ref(), self.strata.as_ref())
    }

    /// For so many `people`, who are shared among the places as `shares` say unless there are strata.
    fn quotas(&self, compositions: Compositions, people: usize, shares: &[f64]) -> Result<Quotas> {
        let in_one_stratum = || vec![shares.iter().map(|share| share * people as f64).collect()];
        let known = match &self.households {
            Some(households) => households.homes(&self.known).map_err(|[one, other]| {
                Error::Unanswerable(format!("nodes {one} and {other} share a household, but not their known homes"))
            })?,
            None => self.known.clone(),
        };
        Quotas::new(compositions, self.strata.as_ref().map_or_else(in_one_stratum, Strata::targets), known)
    }
}

/// Settling made ready for one map. Make it once and run it many times.
///
/// ```
/// use netplace::generate::{Map, Social};
/// use netplace::{Law, Monitor, Settler, Settling};
///
/// let (friends, map) = (Social::watts_strogatz(500, 6, 0.1)?.generate(1, 0), Map::voronoi(10)?.generate(1));
/// let settler = Settler::new(&map, Settling::new(Law::default(), 1))?;
/// let homes = settler.settle(&friends, 0, &Monitor::default())?;
/// assert!(settler.agreement(&homes.tally(&friends)).by_distance > 0.95);
/// # Ok::<(), netplace::Error>(())
/// ```
pub struct Settler {
    settling: Settling,
    people: Vec<f64>,
    /// Without households or strata the number of people is not known yet, and each run makes its own.
    quotas: Option<Quotas>,
    geography: Geography,
    classes: DistanceClasses,
    regions: Regions,
    target: Target,
    /// By run.
    sweeps_taken: Mutex<BTreeMap<u32, u32>>,
}

impl Settler {
    /// Checks the parameters and sums the law.
    pub fn new(places: &Places, settling: Settling) -> Result<Self> {
        let sweeps = settling.sweeps;
        require(
            sweeps <= MOST_SWEEPS || sweeps == Settling::UNTIL_STEADY,
            "the number of sweeps",
            sweeps,
            "at most a million",
        )?;
        require(places.count() <= MOST_PLACES, "the number of places", places.count(), "at most 524,288 for settling")?;
        check_on_map(settling.known.iter().flatten().copied(), places.count())?;
        settling.check_lengths(None)?;
        let by_strata = settling.strata.as_ref().map(|strata| places.clone().with_attractiveness(strata.populations()));
        let by_strata = by_strata.transpose()?;
        let places = by_strata.as_ref().unwrap_or(places);
        let people = settling.lengths().next().map_or(0, |first| first.1);
        let quotas = settling.compositions().map(|found| settling.quotas(found, people, places.attractiveness()));
        let quotas = quotas.transpose()?;

        let geography = Geography::new(places)?;
        let classes = DistanceClasses::new(&geography);
        let regions = match &settling.regions {
            Some(numbers) => Regions::given(numbers, places.count())?,
            None => Regions::by_halving(&geography.metric, places.attractiveness()),
        };
        let target =
            target::target(&settling.law, settling.smooth, places, &geography, &classes.lookup(&geography), &regions)?;
        Ok(Self {
            settling,
            quotas,
            people: places.attractiveness().to_vec(),
            geography,
            classes,
            regions,
            target,
            sweeps_taken: Mutex::default(),
        })
    }

    /// Settles `network` on the map. Each `run` is an independent draw; the command line's single run is number 0.
    pub fn settle(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding> {
        let sweeps = self.settling.sweeps;
        monitor.begin("settling", if sweeps == Settling::UNTIL_STEADY { 0 } else { sweeps.into() });
        self.run(network, run, monitor, 1)
    }

    /// Settles once for each of `runs`, on all threads.
    pub fn ensemble<'a>(
        &self,
        networks: impl Into<Networks<'a>>,
        runs: Range<u32>,
        monitor: &Monitor,
    ) -> Result<Ensemble> {
        Ensemble::gather(self, networks.into(), runs, monitor)
    }

    /// The law against the ties of a run on this map. Of many runs it scores the mean table, which is nearer to the
    /// law than any one of them. Ties inside households are left out.
    pub fn agreement(&self, ensemble: &Ensemble) -> Agreement {
        Agreement::new(ensemble, &self.target, &self.geography, &self.classes, &self.regions)
    }

    /// The sweeps that this `run` took when it was last settled, if it has been.
    pub fn sweeps_taken(&self, run: u32) -> Option<u32> {
        self.sweeps_taken.lock().expect("nothing panics under this lock").get(&run).copied()
    }

    /// The parameters that it was made with.
    #[doc(hidden)]
    pub fn settling(&self) -> &Settling {
        &self.settling
    }

    /// The share of households that have too few of their own composition to find a good partner for a swap.
    #[doc(hidden)]
    pub fn share_of_rare_compositions(&self) -> f64 {
        self.quotas.as_ref().map_or(0.0, |quotas| quotas.compositions.share_rarer_than(FEW_ALIKE))
    }

    /// The share by which distances fall short of the true ones, on a large map without positions. Elsewhere it is 0.
    #[doc(hidden)]
    pub fn distance_shortfall(&self) -> f64 {
        self.geography.shortfall
    }

    /// Each sweep advances the monitor by `progress`.
    fn run(&self, network: &Network, run: u32, monitor: &Monitor, progress: u64) -> Result<Embedding> {
        let Settling { households, strata, .. } = &self.settling;
        self.settling.check_lengths(Some(network.node_count()))?;
        let (nodes, ties) = match households {
            Some(households) => households.check(network).map(|()| (households.count(), households.ties_between()))?,
            None => (network.node_count(), network.ties()),
        };
        require(ties.len() < 1 << 31, "the number of ties", ties.len(), "under 2,147,483,648 for settling")?;
        let quotas = match &self.quotas {
            Some(quotas) => quotas,
            None => &self.settling.quotas(Compositions::alike(nodes), nodes, &self.people)?,
        };
        let (homes, sweeps) = Run { settler: self, nodes, ties, quotas, number: run, monitor, progress }.settle()?;
        self.sweeps_taken.lock().expect("nothing panics under this lock").insert(run, sweeps);

        let mut embedding = Embedding::without_stars(homes.into_iter(), self.people.len());
        if let Some(households) = households {
            embedding = embedding.of_members(households, false);
        }
        if let Some(strata) = strata {
            embedding.count_strata(strata);
        }
        Ok(embedding)
    }
}

impl Placer for Settler {
    fn method(&self) -> &dyn Method {
        self
    }
}

impl Method for Settler {
    fn place_count(&self) -> usize {
        self.people.len()
    }

    fn seed(&self) -> u64 {
        self.settling.seed
    }

    fn place(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding> {
        self.run(network, run, monitor, 0)
    }

    fn place_alone(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding> {
        self.settle(network, run, monitor)
    }
}
