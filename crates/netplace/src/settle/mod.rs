//! Settling: people are dealt into exact quotas, and then swap homes until their ties follow a [`Law`].
//!
//! It is simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), and is netplace's own way of placing, not the
//! paper's. [`target`] sums the law by class of distance and by pair of [`regions`]. [`energy`] measures how far a
//! placement is from those sums. The [`chain`] swaps people between [`seats`], of which each place has its quota, while
//! κ, which acts as an inverse temperature in the weights, rises geometrically from 1 to 100. The result is the last
//! placement, and not an exact draw.
//!
//! A sweep takes time in proportion to the ties. A run takes 20 bytes per node beside the neighbour lists, and nothing
//! holds a table of all pairs of a large map.

mod agreement;
mod chain;
mod energy;
pub(crate) mod law;
mod regions;
mod seats;
mod swap;
mod target;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use agreement::Agreement;
use chain::Chain;
use regions::Regions;
use seats::{MOST_PLACES, Seats};
use target::Target;

use crate::data::geography::{Classifier, DistanceClasses, Geography, Lookup};
use crate::error::require;
use crate::numerics::random::{Draws, Purpose};
use crate::runs::homes::check_on_map;
use crate::runs::placer::{Method, Placer};
use crate::{Embedding, Ensemble, Law, Monitor, Network, Networks, Places, Result};

/// The inverse temperature κ rises geometrically from 1 to this.
const LAST_INVERSE_TEMPERATURE: f64 = 100.0;
const MOST_SWEEPS: u32 = 1_000_000;

/// The parameters of settling.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settling {
    /// What the ties should be like.
    pub law: Law,
    /// Decides every draw.
    pub seed: u64,
    /// How many swaps are proposed for each person.
    pub sweeps: u32,
    /// For each node, the index of the place where it must stay, if any. Empty if no home is known.
    pub known: Vec<Option<u32>>,
    /// For each place, a number that it shares with the rest of its region. Without these, the map is cut into 128
    /// regions of like population.
    pub regions: Option<Vec<u32>>,
    /// Whether an observed table is a sample, whose noise is to be smoothed away. By default it is if it looks like one.
    #[serde(default)]
    pub smooth: Option<bool>,
}

impl Settling {
    /// With 100 sweeps, no known home and automatic regions.
    pub fn new(law: Law, seed: u64) -> Self {
        Self { law, seed, sweeps: 100, known: Vec::new(), regions: None, smooth: None }
    }

    /// About the most memory for the law on `places`, and for so many runs at once on a network of so many `nodes`.
    #[doc(hidden)]
    pub fn bytes(&self, places: &Places, nodes: usize, runs_at_once: usize) -> u64 {
        let regions = Regions::count_of(self.regions.as_deref());
        let for_the_law = Geography::bytes(places) + target::bytes(regions);
        (for_the_law + runs_at_once * (28 * nodes + 16 * regions * regions)) as u64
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
    seed: u64,
    sweeps: u32,
    known: Vec<Option<u32>>,
    people: Vec<f64>,
    geography: Geography,
    classes: DistanceClasses,
    regions: Regions,
    target: Target,
}

impl Settler {
    /// Checks the parameters and sums the law.
    pub fn new(places: &Places, settling: Settling) -> Result<Self> {
        let Settling { law, seed, sweeps, known, regions, smooth } = settling;
        require(sweeps <= MOST_SWEEPS, "the number of sweeps", sweeps, "at most a million")?;
        require(places.count() <= MOST_PLACES, "the number of places", places.count(), "at most 524,288 for settling")?;
        check_on_map(known.iter().flatten().copied(), places.count())?;
        let geography = Geography::new(places)?;
        let classes = DistanceClasses::new(&geography);
        let regions = match regions {
            Some(numbers) => Regions::given(&numbers, places.count())?,
            None => Regions::by_halving(&geography.metric, places.attractiveness()),
        };
        let target = target::target(&law, smooth, places, &geography, &classes.lookup(&geography), &regions)?;
        Ok(Self { seed, sweeps, known, people: places.attractiveness().to_vec(), geography, classes, regions, target })
    }

    /// Settles `network` on the map. Each `run` is an independent draw; the command line's single run is number 0.
    pub fn settle(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding> {
        monitor.begin("settling", self.sweeps.into());
        self.run(network, run, &|| monitor.advance(1))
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
    /// law than any one of them.
    pub fn agreement(&self, ensemble: &Ensemble) -> Agreement {
        Agreement::new(ensemble, &self.target, &self.geography, &self.classes, &self.regions)
    }

    /// The share by which distances fall short of the true ones, on a large map without positions. Elsewhere it is 0.
    #[doc(hidden)]
    pub fn distance_shortfall(&self) -> f64 {
        self.geography.shortfall
    }

    fn run(&self, network: &Network, run: u32, after_sweep: &dyn Fn() -> Result<()>) -> Result<Embedding> {
        let fits = self.known.is_empty() || self.known.len() == network.node_count();
        require(fits, "the length of the known homes", self.known.len(), "the number of nodes")?;
        let seats = match self.classes.lookup(&self.geography) {
            Lookup::Points(points) => self.anneal(points, network, run, after_sweep)?,
            Lookup::Hops(hops) => self.anneal(&hops, network, run, after_sweep)?,
        };
        Ok(Embedding::without_stars(seats.homes.iter().map(|home| home.place()), self.people.len()))
    }

    fn anneal<C: Classifier>(
        &self,
        classes: &C,
        network: &Network,
        run: u32,
        after_sweep: &dyn Fn() -> Result<()>,
    ) -> Result<Seats> {
        let seats =
            Seats::new(network, &self.people, &self.regions, &self.known, Draws::new(self.seed, run, Purpose::Quotas));
        let mut chain = Chain::new(network, seats, classes, &self.regions, &self.target.aim);
        for sweep in 0..self.sweeps {
            let to_go = f64::from(self.sweeps - 1 - sweep) / f64::from((self.sweeps - 1).max(1));
            chain.sweep(
                Draws::new(self.seed, run, Purpose::Swap),
                sweep,
                libm::pow(LAST_INVERSE_TEMPERATURE, 1.0 - to_go),
            );
            after_sweep()?;
        }
        Ok(chain.seats)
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
        self.seed
    }

    fn place(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding> {
        self.run(network, run, &|| monitor.check())
    }

    fn place_alone(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding> {
        self.settle(network, run, monitor)
    }
}
