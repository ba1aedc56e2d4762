//! The ways of placing people, behind one trait. `embed`, `compare` and `spread` know no more of them than that.

pub(crate) mod calibration;
mod empty_places;
mod given;
mod households;
mod kept_run;
mod papers_rule;
mod settling;

use std::sync::Arc;

use netplace::internal::{Method, Strings};
use netplace::{Embedding, Ensemble, Labels, Monitor, Network, Networks, Places};
use netplace_io::message;
use netplace_io::notices::{Level, Notice};
use netplace_io::place_map::PlaceMap;
use netplace_io::table::Table;
use netplace_io::wording::quoted;

pub(crate) use given::Given;
pub(crate) use kept_run::KeepingOneRun;
use papers_rule::PapersRule;
use settling::Settled;

use crate::cluster::Plan;
use crate::error::usage;
use crate::load::{Loader, Population};
use crate::options::{self, PlacingFlags};
use crate::results::Results;
use crate::{Result, tables};

/// A way of placing people, made ready for one map.
pub(crate) trait Placing: Sync {
    fn method(&self) -> &dyn Method;

    /// What a worker needs to make the same method.
    fn plan(&self) -> Plan;

    /// The map, with its attractiveness as this way uses it.
    fn places(&self) -> &Places;

    /// Ends a sentence: "at q = 0.5".
    fn phrase(&self) -> String;

    /// Puts the parameters in the summary, and the assumptions in a sentence.
    fn introduce(&self, results: &mut Results);

    /// Says how near one run came to what was asked for, and warns where it fell short. `all` are the runs that the
    /// tables describe, whose mean is nearer than any one of them.
    fn assess(&self, one: &Ensemble, all: &Ensemble, network: Option<&Network>, results: &mut Results);

    fn assignment(&self, embedding: &Embedding, nodes: &Arc<Labels>) -> Table {
        tables::homes(embedding, nodes, self.places())
    }

    /// Adds what only this way has to `embed`'s table of populations and to its summary.
    fn complete(&self, populations: Table, _runs: &Ensemble, _results: &mut Results) -> Table {
        populations
    }

    /// Tables that only the report of an ensemble uses.
    fn figure_data(&self, _networks: Networks, _runs: &Ensemble, _monitor: &Monitor) -> Result<Vec<Table>> {
        Ok(Vec::new())
    }
}

/// Whom a job places, and where.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) map: &'a Arc<PlaceMap>,
    /// `None` where the ties are not in memory, which only the plain rule of the paper allows.
    pub(crate) networks: Option<Networks<'a>>,
    pub(crate) population: &'a Population,
    pub(crate) runs: u32,
    /// The run that the summary describes.
    pub(crate) assessed_run: u32,
    pub(crate) seed: u64,
}

/// `flags` must have passed their check.
pub(crate) fn prepare(
    flags: &PlacingFlags,
    inputs: &options::Networks,
    context: Context,
    load: &mut Loader,
    results: &mut Results,
    monitor: &Monitor,
) -> Result<Box<dyn Placing>> {
    let placing: Box<dyn Placing> = match flags.q {
        Some(q) => {
            if q < 1.0 {
                load.warn_of_pieces(context.map)?;
            }
            Box::new(PapersRule::new(
                q,
                flags.calibrate,
                inputs.social.rule()?,
                context,
                monitor,
                &mut results.notices,
            )?)
        }
        None => Box::new(Settled::new(flags, inputs.map.unmatched, context, load, results, monitor)?),
    };
    if let Some(networks) = context.networks {
        // The paper's rule leaves places empty by chance in any case.
        let level = if flags.q.is_some() { Level::Note } else { Level::Warning };
        let households = context.population.households.as_ref();
        let units = households.map_or((networks.size().0, "people"), |found| (found.sizes().len(), "households"));
        let message = empty_places::check(placing.places(), units, context.map);
        results.notices.extend(message.map(|message| Notice { level, message }));
    }
    Ok(placing)
}

/// For an analysis that has placed its runs with `method`: says how people were placed, and how near run 0 came.
pub(crate) fn assess_first_run(
    placing: &dyn Placing,
    method: &dyn Method,
    networks: Networks,
    results: &mut Results,
    monitor: &Monitor,
) -> Result<()> {
    let network = networks.get(0);
    let embedding = method.place_alone(&network, 0, monitor)?;
    let run = embedding.tally(&network);
    placing.introduce(results);
    placing.assess(&run, &run, Some(&network), results);
    Ok(())
}

/// The values in the `column` of `--regions`, which every inhabited place must have.
pub(crate) fn regions_of<'a>(map: &'a PlaceMap, column: &str, load: &mut Loader) -> Result<&'a Strings> {
    let values = map.require_column(column, message!("`--regions`")).or_else(usage)?;
    let is_inhabited = load.inhabited(map);
    if let Some(place) = (0..values.len()).find(|&place| values.get(place).is_empty() && is_inhabited[place]) {
        return usage(message!(
            "{} has no value in {}; fill it in, or leave `--regions` out",
            map.describe(place),
            quoted(column)
        ));
    }
    if let Some(doubt) = map.doubt_of_groups(column, values) {
        load.warn(doubt)?;
    }
    Ok(values)
}
