//! An SIR or SEIR epidemic in continuous time on a placed network.
//!
//! Without a measure, which is a cordon or immunity, the epidemic among people does not depend on where they live; only
//! where it happens does. What is named "without cordon" is without any measure.

mod arrivals;
mod curves;
mod details;
mod disease;
mod incidence;
mod infect;
mod reproduction;
mod scenario;
mod study;

pub use arrivals::PlaceOutcome;
pub use curves::States;
pub use details::{Infection, StratumOutcome};
pub use disease::{Cordon, Epidemic, FirstCase};
pub use incidence::NewCases;
pub use scenario::Scenario;
use study::{Study, Sums};

use crate::error::require;
use crate::numerics::Band;
use crate::runs::fold::in_run_order;
use crate::{Error, Monitor, Networks, Placer, Places, Result};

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
    /// The final size on the same draws with neither cordon nor immunity, if the run has either.
    pub final_size_without_cordon: Option<u64>,
    /// Whether that run was an outbreak.
    pub is_large_without_cordon: Option<bool>,
    /// How many were immune from the start.
    pub immune: u64,
}

/// The outcome of [`spread`]. With a cordon or immunity it describes the runs with them.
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
    /// `states` with neither cordon nor immunity. Empty if the runs have neither.
    pub states_without_cordon: Vec<States>,
    /// The same over the runs that are large without them.
    pub outbreak_states_without_cordon: Vec<States>,
    /// By place and then by time, without the zeros.
    pub new_cases: Vec<NewCases>,
    /// The length of the periods of `new_cases`.
    pub period: f64,
    /// How many others were infected, on average, by someone whom an index case infected.
    pub early_reproduction: Option<f64>,
    /// The same with no measure, which is what R₀ describes.
    #[doc(hidden)]
    pub early_reproduction_without_cordon: Option<f64>,
    /// Each of [`Scenario::strata`], if there are any.
    pub strata: Vec<StratumOutcome>,
    /// The cases of [`Scenario::traced_run`], in order of time. Empty if there is none, or it was skipped.
    pub infections: Vec<Infection>,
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
    spread_in(&Scenario::default(), placer, networks, places, epidemic, runs, monitor)
}

/// As [`spread`], with weights of ties, a cordon around some places, immunity or strata.
///
/// ```
/// use netplace::analysis::{Cordon, Epidemic, FirstCase, Scenario, spread_in};
/// use netplace::generate::{Map, Social};
/// use netplace::{Embedder, Model, Monitor};
///
/// let (friends, map) = (Social::watts_strogatz(500, 6, 0.1)?.generate(1, 0), Map::ring(4)?.generate(1));
/// let (mut epidemic, mut scenario) = (Epidemic::new(2.0, 1.0), Scenario::default());
/// (epidemic.first_case, epidemic.cordon) = (FirstCase::InPlace(0), Some(Cordon::new(0.0, 0.0)));
/// scenario.cordon_around = Some(vec![0, 1]);
/// let embedder = Embedder::new(&map, Model::new(0.5, 1))?;
/// let found = spread_in(&scenario, &embedder, &friends, &map, epidemic, 10, &Monitor::default())?;
/// assert!(found.places[1].reached_share > 0.0 && found.places[2].reached_share == 0.0);
/// # Ok::<(), netplace::Error>(())
/// ```
pub fn spread_in<'a>(
    scenario: &Scenario,
    placer: &impl Placer,
    networks: impl Into<Networks<'a>>,
    places: &Places,
    epidemic: Epidemic,
    runs: u32,
    monitor: &Monitor,
) -> Result<Spread> {
    let (method, networks) = (placer.method(), networks.into());
    let people = networks.size().0;
    require(runs > 0, "the number of runs", runs, "1 or more")?;
    require(places.count() == method.place_count(), "the number of places", places.count(), "the embedder's")?;
    epidemic.check(people)?;
    scenario.check(&epidemic, networks, places.count(), runs)?;

    let study = Study::new(epidemic, scenario, &networks.get(0), places, method.seed());
    let one_run = |run| {
        let network = networks.get(run);
        study.run(&network, &method.place(&network, run, monitor)?, run)
    };
    let mut sums = Sums::new(places.count());
    monitor.begin("spreading", runs.into());
    in_run_order(0..runs, monitor, one_run, |run| sums.add(run))?;
    if sums.outbreaks.is_empty() {
        let who = if epidemic.first_cases == 1 { "nobody" } else { "too few people" };
        return Err(Error::Unanswerable(match scenario.immune {
            Some(_) => format!(
                "{who} could be an index case in any run, since the immune cannot; lower the immunity, or start \
                 elsewhere"
            ),
            None => format!("{who} lived in the index case's place in any run; choose a larger place"),
        }));
    }
    Ok(sums.finish(people as f64, scenario))
}
