//! `-q`: stars and walks.

use std::sync::Arc;

use netplace::internal::Method;
use netplace::theory::{Classes, Expectation};
use netplace::{
    Embedder, Embedding, Ensemble, Households, Labels, Model, Monitor, Network, Networks, Places, StarRule,
};
use netplace_io::message;
use netplace_io::notices::Notices;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, percent, show_q};
use serde_json::json;

use super::{Context, Placing, calibration, households};
use crate::cluster::{Plan, papers_rule};
use crate::results::Results;
use crate::{Result, tables};

/// Rows of the tie matrix that the report's check against theory looks at.
const CHECKED_ROWS: usize = 128;
/// The share of people in the wrong place that is worth a word, beyond what rounding to whole people misplaces.
const MANY_MISPLACED: f64 = 0.03;
/// In a toy example any share is a handful of people.
const FEWEST_MISPLACED: f64 = 30.0;

pub(super) struct PapersRule {
    map: Arc<PlaceMap>,
    /// Calibrated, if that was asked for.
    places: Places,
    is_calibrated: bool,
    model: Model,
    households: Option<Households>,
    embedder: Embedder,
}

impl PapersRule {
    pub(super) fn new(
        q: f64,
        calibrate: bool,
        rule: StarRule,
        context: Context,
        monitor: &Monitor,
        notices: &mut Notices,
    ) -> Result<Self> {
        let mut model = Model::new(q, context.seed);
        model.stars = rule;
        let places = match context.networks {
            Some(networks) if calibrate => {
                let classes = Classes::sample(networks, rule, context.seed, None, monitor)?;
                calibration::solve(context.map, &classes, q, monitor, notices)?.places
            }
            _ => context.map.places.clone(),
        };
        let households = context.population.households.clone();
        let embedder = papers_rule(&places, model, households.clone())?;
        Ok(Self { map: context.map.clone(), places, is_calibrated: calibrate, model, households, embedder })
    }
}

impl Placing for PapersRule {
    fn method(&self) -> &dyn Method {
        &self.embedder
    }

    fn plan(&self) -> Plan {
        Plan::PapersRule(self.model, self.households.clone())
    }

    fn places(&self) -> &Places {
        &self.places
    }

    fn phrase(&self) -> String {
        format!("at q = {}", show_q(self.model.q))
    }

    fn introduce(&self, results: &mut Results) {
        results.summarise(json!({ "q": self.model.q }));
        results.say(tables::assumptions(&self.map, self.model.stars, self.is_calibrated));
    }

    fn assess(&self, one: &Ensemble, runs: &Ensemble, _: Option<&Network>, results: &mut Results) {
        let consequence = "The rule places whole households, of which two are tied if any of their members are.";
        households::describe(self.households.as_ref(), runs.ties(), consequence, results);
        let [in_one_run, populations] =
            [one, runs].map(|runs| runs.populations().iter().map(|people| people.mean).collect::<Vec<f64>>());
        let (people, misplaced) = (populations.iter().sum::<f64>(), tables::misplaced(&populations, &self.map));
        results.summarise(json!({ "misplaced_share": tables::misplaced(&in_one_run, &self.map) }));
        if runs.runs() > 1 {
            results.summarise(json!({ "misplaced_share_of_mean": misplaced }));
        }

        let fractions = self.map.places.attractiveness().iter().map(|share| (share * people).fract());
        let by_rounding = fractions.map(|fraction| fraction * (1.0 - fraction)).sum::<f64>() / people;
        let avoidable = if runs.runs() == 1 { misplaced - by_rounding } else { misplaced };
        if avoidable <= MANY_MISPLACED || avoidable * people < FEWEST_MISPLACED {
            return;
        }
        let remedy = match self.is_calibrated {
            _ if self.households.is_some() => message!("`--like rank` keeps every population within one household"),
            true => message!(
                "`--calibrate` cannot remove the noise of a run, and `--like rank` keeps every population exact"
            ),
            false => message!("`--calibrate` corrects the mean populations, and `--like rank` keeps every one exact"),
        };
        let finding = message!(
            "puts {} of people ({}) in another place than the attractiveness asks for{}; {}",
            percent(misplaced),
            count((misplaced * people).round()),
            if runs.runs() > 1 { ", even in the mean of the runs" } else { "" },
            remedy
        );
        // Uniform or generated attractiveness is nobody's census.
        if self.map.has_counted_attractiveness() {
            results.notices.warn(message!("the paper's rule {}", finding));
        } else {
            results.say(message!("The paper's rule {}.", finding));
        }
    }

    fn assignment(&self, embedding: &Embedding, nodes: &Arc<Labels>) -> Table {
        tables::assignment(embedding, nodes, &self.places)
    }

    fn complete(&self, populations: Table, runs: &Ensemble, results: &mut Results) -> Table {
        results.summarise(json!({ "sources": tables::whole(runs.sources()), "local_share": runs.local_share() }));
        results.say(tables::shares(runs.sources(), runs.local_share(), Some(runs.within_share())));
        if !self.is_calibrated {
            return populations;
        }
        let people: f64 = runs.populations().iter().map(|people| people.mean).sum();
        populations.with("target", tables::targets(&self.map, people.round()))
    }

    /// The `network` theory beside the means, for all populations and some rows of ties.
    fn figure_data(&self, networks: Networks, ensemble: &Ensemble, monitor: &Monitor) -> Result<Vec<Table>> {
        // The theory counts people one by one.
        let Self { places, model, households: None, .. } = self else { return Ok(Vec::new()) };
        let samples = (ensemble.runs() as u32 / 4).clamp(4, 200);
        let classes = Classes::sample(networks, model.stars, model.seed, Some(samples), monitor)?;
        let expectation = Expectation::new(&classes, places, model.q)?;
        let stride = places.count().div_ceil(CHECKED_ROWS);
        let origins: Vec<u32> = (0..places.count() as u32).step_by(stride).collect();
        let rows = expectation.rows(&origins, monitor, |_, row| row.to_vec())?;

        let (mut pairs, mut simulated, mut theory) = (Vec::new(), Vec::new(), Vec::new());
        ensemble.for_each_pair(|[a, b], ties| {
            if (a as usize).is_multiple_of(stride) {
                pairs.push([a, b]);
                simulated.push(ties.mean);
                theory.push(rows[a as usize / stride][b as usize]);
            }
        });
        Ok(vec![
            Table::new("theory_populations").with("theory", Column::Floats(expectation.populations())),
            tables::with_pairs(Table::new("theory_ties"), places, pairs.into_iter())
                .with("simulated", Column::Floats(simulated))
                .with("theory", Column::Floats(theory)),
        ])
    }
}
