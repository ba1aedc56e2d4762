//! An SIR or SEIR epidemic in continuous time on a placed network.
//!
//! Without a cordon, the epidemic among people does not depend on where they live; only where it happens does.

mod arrivals;
mod curves;
mod epidemic;
mod incidence;
mod infect;

pub use arrivals::PlaceOutcome;
use arrivals::{Arrivals, PlaceSums, Yardstick};
pub use curves::States;
use curves::{Curve, bands};
pub use epidemic::{Cordon, Epidemic, FirstCase};
pub use incidence::NewCases;
use incidence::{Counted, Incidence};
use infect::{first_cases, infect};

use super::Band;
use crate::error::require;
use crate::random::{Draws, Purpose};
use crate::runs::in_run_order;
use crate::{Embedding, Error, Monitor, Network, Networks, Placer, Places, Result};

/// One run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Outbreak {
    /// The number of the run.
    pub run: u32,
    /// The first case, or one of them.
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
    /// Spearman's correlation of arrival time with distance from the first cases, over the other places reached.
    pub distance_correlation: Option<f64>,
    /// The same between places of like population. Large places are reached early wherever they lie.
    pub adjusted_correlation: Option<f64>,
    /// Whether it spread, and reached [`Epidemic::outbreak_share`] of the people.
    pub is_large: bool,
    /// The final size on the same draws without the cordon, if there is one.
    pub final_size_without_cordon: Option<u64>,
}

/// The outcome of [`spread`]. With a cordon it describes the runs with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spread {
    /// Each run that had its first cases.
    pub outbreaks: Vec<Outbreak>,
    /// Each place.
    pub places: Vec<PlaceOutcome>,
    /// Times, with the number susceptible, infectious and recovered: a part of `states`.
    pub curve: Vec<(f64, [Band; 3])>,
    /// Over all runs, with those that died out.
    pub states: Vec<States>,
    /// Over the large runs alone. Empty if there are none.
    pub outbreak_states: Vec<States>,
    /// By place and then by time, without the zeros.
    pub new_cases: Vec<NewCases>,
    /// The length of the periods of `new_cases`.
    pub period: f64,
    /// How many others were infected, on average, by someone whom a first case infected.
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

    let study = Study { epidemic, yardstick: Yardstick::new(places), seed: method.seed() };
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
            "{who} lived in the first case's place in any run; choose a larger place"
        )));
    }
    Ok(sums.finish(people as f64))
}

struct Study<'a> {
    epidemic: Epidemic,
    yardstick: Yardstick<'a>,
    seed: u64,
}

struct Run {
    outbreak: Outbreak,
    generations: [u64; 2],
    curve: Curve,
    arrivals: Arrivals,
    new_cases: Counted,
}

impl Study<'_> {
    /// `None` if the run lacks its first cases.
    fn run(&self, network: &Network, homes: &Embedding, run: u32) -> Result<Option<Run>> {
        let epidemic = &self.epidemic;
        let Some(first) = first_cases(network, homes, epidemic, Draws::new(self.seed, run, Purpose::FirstCase)) else {
            return Ok(None);
        };
        let final_size_without_cordon = epidemic.cordon.map(|_| {
            let unhindered = Epidemic { cordon: None, ..*epidemic };
            infect(network, homes, &first, &unhindered, self.seed, run).infections.len() as u64
        });
        let history = infect(network, homes, &first, epidemic, self.seed, run);

        let (final_size, generations) = (history.infections.len(), history.generations);
        let arrivals = Arrivals::new(&history, first.len(), homes, &self.yardstick);
        let new_cases =
            Counted::new(&history, homes, epidemic.period, 1e-3 / epidemic.recovery.max(epidemic.transmission))?;
        let curve = Curve::new(history, epidemic.transmission);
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
            is_large: final_size > first.len()
                && final_size as f64 >= epidemic.outbreak_share * network.node_count() as f64,
            final_size_without_cordon,
        };
        Ok(Some(Run { outbreak, generations, curve, arrivals, new_cases }))
    }
}

struct Sums {
    outbreaks: Vec<Outbreak>,
    generations: [u64; 2],
    curves: Vec<Curve>,
    places: Vec<PlaceSums>,
    incidence: Incidence,
}

impl Sums {
    fn new(places: usize) -> Self {
        Self {
            outbreaks: Vec::new(),
            generations: [0; 2],
            curves: Vec::new(),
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
    }

    fn finish(self, people: f64) -> Spread {
        let all: Vec<&Curve> = self.curves.iter().collect();
        let with_outbreaks = self.curves.iter().zip(&self.outbreaks);
        let large: Vec<&Curve> = with_outbreaks.filter(|(_, run)| run.is_large).map(|(curve, _)| curve).collect();
        let (states, [infectors, infected]) = (bands(&all, people), self.generations);
        Spread {
            places: self.places.iter().map(|sums| sums.outcome(all.len() as f64)).collect(),
            curve: states.iter().map(|at| (at.time, [at.susceptible, at.infectious, at.recovered])).collect(),
            states,
            outbreak_states: bands(&large, people),
            new_cases: self.incidence.means(all.len(), large.len()),
            period: self.incidence.period,
            early_reproduction: (infectors > 0).then(|| infected as f64 / infectors as f64),
            outbreaks: self.outbreaks,
        }
    }
}
