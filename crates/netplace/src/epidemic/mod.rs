//! An SIR or SEIR epidemic in continuous time on a placed network.
//!
//! Without a cordon, the epidemic among people does not depend on where they live; only where it happens does.

mod arrivals;
mod curves;
mod disease;
mod incidence;
mod infect;

pub use arrivals::PlaceOutcome;
use arrivals::{Arrivals, PlaceSums};
pub use curves::States;
use curves::{RunCurve, bands};
pub use disease::{Cordon, Epidemic, FirstCase};
pub use incidence::NewCases;
use incidence::{Incidence, RunIncidence};
use infect::{first_cases, infect};

use crate::data::geography::DistanceFromNearest;
use crate::error::require;
use crate::numerics::Band;
use crate::numerics::random::{Draws, Purpose};
use crate::runs::fold::in_run_order;
use crate::{Embedding, Error, Monitor, Network, Networks, Placer, Places, Result};

/// One run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Outbreak {
    /// The number of the run.
    pub run: u32,
    /// The index case, or one of them.
    pub first_case: u32,
    /// Where that case lives.
    pub first_place: u32,
    /// How many were ever infected.
    pub final_size: u64,
    /// The most infectious at once.
    pub peak_size: u64,
    /// When that was first reached.
    pub peak_time: f64,
    /// How many places had a case.
    pub places_reached: u64,
    /// Spearman's correlation of arrival time with distance from the index cases, over the other places reached.
    pub distance_correlation: Option<f64>,
    /// The same between places of like population. Large places are reached early wherever they lie.
    pub adjusted_correlation: Option<f64>,
    /// Whether it spread, and reached [`Epidemic::outbreak_share`] of the people.
    pub is_large: bool,
    /// The final size on the same draws without the cordon, if there is one.
    pub final_size_without_cordon: Option<u64>,
    /// Whether that run was an outbreak.
    pub is_large_without_cordon: Option<bool>,
}

/// The outcome of [`spread`]. With a cordon it describes the runs with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spread {
    /// Each run that had its index cases.
    pub outbreaks: Vec<Outbreak>,
    /// Each place.
    pub places: Vec<PlaceOutcome>,
    /// Times, with the number susceptible, infectious and recovered: a part of `states`.
    pub curve: Vec<(f64, [Band; 3])>,
    /// Over all runs, with those that died out.
    pub states: Vec<States>,
    /// Over the large runs alone. Empty if there are none.
    pub outbreak_states: Vec<States>,
    /// `states` without the cordon. Empty if there is none.
    pub states_without_cordon: Vec<States>,
    /// The same over the runs that are large without it.
    pub outbreak_states_without_cordon: Vec<States>,
    /// By place and then by time, without the zeros.
    pub new_cases: Vec<NewCases>,
    /// The length of the periods of `new_cases`.
    pub period: f64,
    /// How many others were infected, on average, by someone whom an index case infected.
    pub early_reproduction: Option<f64>,
}

/// Places and infects `runs` times. `placer` must have been made for `places`.
pub fn spread<'a>(
    placer: &impl Placer,
    networks: impl Into<Networks<'a>>,
    places: &Places,
    epidemic: Epidemic,
    runs: u32,
    monitor: &Monitor,
) -> Result<Spread> {
    let (method, networks) = (placer.method(), networks.into());
    let people = networks.get(0).node_count();
    require(runs > 0, "the number of runs", runs, "1 or more")?;
    require(places.count() == method.place_count(), "the number of places", places.count(), "the embedder's")?;
    epidemic.check(people)?;

    let study = Study { epidemic, distances: DistanceFromNearest::new(places), seed: method.seed() };
    let one_run = |run| {
        let network = networks.get(run);
        study.run(&network, &method.place(&network, run, monitor)?, run)
    };
    let mut sums = Sums::new(places.count());
    monitor.begin("spreading", runs.into());
    in_run_order(0..runs, monitor, one_run, |run| sums.add(run))?;
    if sums.outbreaks.is_empty() {
        let who = if epidemic.first_cases == 1 { "nobody" } else { "too few people" };
        return Err(Error::Unanswerable(format!(
            "{who} lived in the index case's place in any run; choose a larger place"
        )));
    }
    Ok(sums.finish(people as f64))
}

struct Study<'a> {
    epidemic: Epidemic,
    distances: DistanceFromNearest<'a>,
    seed: u64,
}

struct Run {
    outbreak: Outbreak,
    generations: [u64; 2],
    curve: RunCurve,
    curve_without_cordon: Option<RunCurve>,
    arrivals: Arrivals,
    new_cases: RunIncidence,
}

impl Study<'_> {
    /// `None` if the run lacks its index cases.
    fn run(&self, network: &Network, homes: &Embedding, run: u32) -> Result<Option<Run>> {
        let epidemic = &self.epidemic;
        let Some(first) = first_cases(network, homes, epidemic, Draws::new(self.seed, run, Purpose::FirstCase)) else {
            return Ok(None);
        };
        let without_cordon = |_| {
            let history = infect(network, homes, &first, &Epidemic { cordon: None, ..*epidemic }, self.seed, run);
            (history.infections.len(), RunCurve::new(history, epidemic.transmission))
        };
        let (size_without_cordon, curve_without_cordon) = epidemic.cordon.map(without_cordon).unzip();
        let is_outbreak = |cases: usize| epidemic.is_outbreak(cases, network.node_count());
        let history = infect(network, homes, &first, epidemic, self.seed, run);

        let (final_size, generations) = (history.infections.len(), history.generations);
        let arrivals = Arrivals::new(&history, first.len(), homes, &self.distances);
        let new_cases = RunIncidence::new(&history, homes, epidemic)?;
        let curve = RunCurve::new(history, epidemic.transmission);
        let [distance_correlation, adjusted_correlation] = arrivals.correlations();
        let outbreak = Outbreak {
            run,
            first_case: first[0],
            first_place: homes.people[first[0] as usize].place,
            final_size: final_size as u64,
            peak_size: curve.peak_size,
            peak_time: curve.peak_time,
            places_reached: arrivals.places_reached(),
            distance_correlation,
            adjusted_correlation,
            is_large: is_outbreak(final_size),
            final_size_without_cordon: size_without_cordon.map(|cases| cases as u64),
            is_large_without_cordon: size_without_cordon.map(is_outbreak),
        };
        Ok(Some(Run { outbreak, generations, curve, curve_without_cordon, arrivals, new_cases }))
    }
}

struct Sums {
    outbreaks: Vec<Outbreak>,
    generations: [u64; 2],
    curves: Vec<RunCurve>,
    curves_without_cordon: Vec<RunCurve>,
    places: Vec<PlaceSums>,
    incidence: Incidence,
}

impl Sums {
    fn new(places: usize) -> Self {
        Self {
            outbreaks: Vec::new(),
            generations: [0; 2],
            curves: Vec::new(),
            curves_without_cordon: Vec::new(),
            places: vec![PlaceSums::default(); places],
            incidence: Incidence::new(places),
        }
    }

    fn add(&mut self, run: Option<Run>) {
        let Some(run) = run else { return };
        PlaceSums::add_run(&mut self.places, &run.arrivals, run.outbreak.is_large);
        self.incidence.add(&run.new_cases, run.outbreak.is_large);
        self.generations = [0, 1].map(|generation| self.generations[generation] + run.generations[generation]);
        self.outbreaks.push(run.outbreak);
        self.curves.push(run.curve);
        self.curves_without_cordon.extend(run.curve_without_cordon);
    }

    fn finish(self, people: f64) -> Spread {
        let states_of = |curves: &[RunCurve], is_included: fn(&Outbreak) -> bool| {
            let included = curves.iter().zip(&self.outbreaks).filter(|(_, run)| is_included(run));
            bands(&included.map(|(curve, _)| curve).collect::<Vec<_>>(), people)
        };
        let (runs, large) = (self.outbreaks.len(), self.outbreaks.iter().filter(|run| run.is_large).count());
        let (states, [infectors, infected]) = (states_of(&self.curves, |_| true), self.generations);
        Spread {
            places: self.places.iter().map(|sums| sums.outcome(runs as f64)).collect(),
            curve: states.iter().map(|at| (at.time, [at.susceptible, at.infectious, at.recovered])).collect(),
            states,
            outbreak_states: states_of(&self.curves, |run| run.is_large),
            states_without_cordon: states_of(&self.curves_without_cordon, |_| true),
            outbreak_states_without_cordon: states_of(&self.curves_without_cordon, |run| {
                run.is_large_without_cordon == Some(true)
            }),
            new_cases: self.incidence.means(runs, large),
            period: self.incidence.period,
            early_reproduction: (infectors > 0).then(|| infected as f64 / infectors as f64),
            outbreaks: self.outbreaks,
        }
    }
}
