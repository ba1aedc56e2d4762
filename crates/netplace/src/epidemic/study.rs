//! One run with all that is counted of it, and the sums over runs.

use super::arrivals::{Arrivals, PlaceSums};
use super::curves::{RunCurve, bands};
use super::incidence::{Incidence, RunIncidence};
use super::infect::{Conditions, first_cases, infect};
use super::{Epidemic, FirstCase, Infection, Outbreak, Scenario, Spread, details};
use crate::data::geography::DistanceFromNearest;
use crate::numerics::random::{Draws, Purpose};
use crate::{Embedding, Network, Places, Result};

pub(super) struct Study<'a> {
    epidemic: Epidemic,
    scenario: &'a Scenario,
    weights: Vec<f64>,
    is_enclosed: Vec<bool>,
    distances: DistanceFromNearest<'a>,
    seed: u64,
}

pub(super) struct Run {
    outbreak: Outbreak,
    generations: [u64; 2],
    /// The same with no measure.
    free_generations: [u64; 2],
    curve: RunCurve,
    curve_without_cordon: Option<RunCurve>,
    arrivals: Arrivals,
    new_cases: RunIncidence,
    cases_by_stratum: Vec<u64>,
    infections: Vec<Infection>,
}

impl<'a> Study<'a> {
    /// `network` is that of every run, if the scenario has weights.
    pub(super) fn new(
        epidemic: Epidemic,
        scenario: &'a Scenario,
        network: &Network,
        places: &'a Places,
        seed: u64,
    ) -> Self {
        let (weights, is_enclosed) = (scenario.weights_by_neighbor(network), scenario.enclosed(places.count()));
        Self { epidemic, scenario, weights, is_enclosed, distances: DistanceFromNearest::new(places), seed }
    }

    /// `None` if the run lacks its index cases.
    pub(super) fn run(&self, network: &Network, homes: &Embedding, run: u32) -> Result<Option<Run>> {
        let (epidemic, scenario) = (&self.epidemic, self.scenario);
        let mut is_immune = scenario.immune_people(network, homes, self.seed, run);
        if let (FirstCase::Person(node), false) = (epidemic.first_case, is_immune.is_empty()) {
            is_immune[node] = false;
        }
        let lots = Draws::new(self.seed, run, Purpose::FirstCase);
        let Some(first) = first_cases(network, homes, epidemic, &is_immune, lots) else { return Ok(None) };
        let no_measure = Conditions { weights: &self.weights, ..Conditions::default() };

        // Its index cases may be immune under the measures. So it is the very run that a study without them makes.
        let without_measures = || {
            let first = match is_immune.is_empty() {
                true => first.clone(),
                false => first_cases(network, homes, epidemic, &[], lots).expect("there are more to choose from"),
            };
            let history = infect(network, homes, &first, epidemic, no_measure, self.seed, run);
            ((history.infections.len(), history.generations), RunCurve::new(history, epidemic.transmission, 0))
        };
        let has_measures = epidemic.cordon.is_some() || scenario.immune.is_some();
        let (counts, curve_without_cordon) = has_measures.then(without_measures).unzip();
        let (size_without_cordon, free_generations) = counts.unzip();
        let is_outbreak = |cases: usize| epidemic.is_outbreak(cases, network.node_count());
        let conditions = Conditions {
            cordon: epidemic.cordon,
            is_enclosed: &self.is_enclosed,
            is_immune: &is_immune,
            is_traced: scenario.traced_run == Some(run),
            ..no_measure
        };
        let history = infect(network, homes, &first, epidemic, conditions, self.seed, run);

        let immune = is_immune.iter().filter(|&&is_immune| is_immune).count();
        let strata = scenario.strata.as_deref().unwrap_or_default();
        let cases_by_stratum = details::by_stratum(strata, history.infections.iter().map(|case| case.1));
        let infections = if conditions.is_traced { details::infections(&history, homes) } else { Vec::new() };
        let (final_size, generations) = (history.infections.len(), history.generations);
        let arrivals = Arrivals::new(&history, first.len(), homes, &self.distances);
        let new_cases = RunIncidence::new(&history, homes, epidemic)?;
        let curve = RunCurve::new(history, epidemic.transmission, immune);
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
            immune: immune as u64,
        };
        Ok(Some(Run {
            outbreak,
            generations,
            free_generations: free_generations.unwrap_or(generations),
            curve,
            curve_without_cordon,
            arrivals,
            new_cases,
            cases_by_stratum,
            infections,
        }))
    }
}

/// Over the runs so far.
pub(super) struct Sums {
    pub(super) outbreaks: Vec<Outbreak>,
    generations: [u64; 2],
    free_generations: [u64; 2],
    curves: Vec<RunCurve>,
    curves_without_cordon: Vec<RunCurve>,
    places: Vec<PlaceSums>,
    incidence: Incidence,
    cases_by_stratum: Vec<(Vec<u64>, bool)>,
    infections: Vec<Infection>,
}

impl Sums {
    pub(super) fn new(places: usize) -> Self {
        Self {
            outbreaks: Vec::new(),
            generations: [0; 2],
            free_generations: [0; 2],
            curves: Vec::new(),
            curves_without_cordon: Vec::new(),
            places: vec![PlaceSums::default(); places],
            incidence: Incidence::new(places),
            cases_by_stratum: Vec::new(),
            infections: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, run: Option<Run>) {
        let Some(run) = run else { return };
        PlaceSums::add_run(&mut self.places, &run.arrivals, run.outbreak.is_large);
        self.incidence.add(&run.new_cases, run.outbreak.is_large);
        for generation in 0..2 {
            self.generations[generation] += run.generations[generation];
            self.free_generations[generation] += run.free_generations[generation];
        }
        self.cases_by_stratum.push((run.cases_by_stratum, run.outbreak.is_large));
        self.infections.extend(run.infections);
        self.outbreaks.push(run.outbreak);
        self.curves.push(run.curve);
        self.curves_without_cordon.extend(run.curve_without_cordon);
    }

    pub(super) fn finish(self, people: f64, scenario: &Scenario) -> Spread {
        let states_of = |curves: &[RunCurve], is_included: fn(&Outbreak) -> bool| {
            let included = curves.iter().zip(&self.outbreaks).filter(|(_, run)| is_included(run));
            bands(&included.map(|(curve, _)| curve).collect::<Vec<_>>(), people)
        };
        let (runs, large) = (self.outbreaks.len(), self.outbreaks.iter().filter(|run| run.is_large).count());
        let states = states_of(&self.curves, |_| true);
        let reproduction =
            |[infectors, infected]: [u64; 2]| (infectors > 0).then(|| infected as f64 / infectors as f64);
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
            early_reproduction: reproduction(self.generations),
            early_reproduction_without_cordon: reproduction(self.free_generations),
            strata: details::outcomes(scenario.strata.as_deref().unwrap_or_default(), &self.cases_by_stratum),
            infections: self.infections,
            outbreaks: self.outbreaks,
        }
    }
}
