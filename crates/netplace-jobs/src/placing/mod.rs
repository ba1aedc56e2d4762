//! The ways of placing people, behind one trait. `embed`, `compare` and `spread` know no more of them than that.

pub(crate) mod calibration;
mod given;
mod papers_rule;
mod settling;

use std::sync::Arc;

use netplace::internal::Method;
use netplace::{Embedding, Ensemble, Labels, Monitor, Network, Networks, Places};
use netplace_io::atlas::Atlas;
use netplace_io::table::Table;

pub(crate) use given::Given;
use papers_rule::PapersRule;
use settling::Settled;

use crate::cluster::Plan;
use crate::findings::Findings;
use crate::load::Loader;
use crate::options::{self, PlacingFlags};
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
    fn introduce(&self, findings: &mut Findings);

    /// Says how near one run came to what was asked for, and warns where it fell short. `all` are the runs that the
    /// tables describe, whose mean is nearer than any one of them.
    fn assess(&self, one: &Ensemble, all: &Ensemble, network: Option<&Network>, findings: &mut Findings);

    fn assignment(&self, embedding: &Embedding, nodes: &Arc<Labels>) -> Table {
        tables::homes(embedding, nodes, self.places())
    }

    /// Adds what only this way has to `embed`'s table of populations and to its summary.
    fn complete(&self, populations: Table, _runs: &Ensemble, _findings: &mut Findings) -> Table {
        populations
    }

    /// Tables that only the report of an ensemble uses.
    fn figure_data(&self, _networks: Networks, _runs: &Ensemble, _monitor: &Monitor) -> Result<Vec<Table>> {
        Ok(Vec::new())
    }
}

/// Whom a job places, and where.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) atlas: &'a Arc<Atlas>,
    /// `None` where the ties are not in memory, which only the plain rule of the paper allows.
    pub(crate) networks: Option<Networks<'a>>,
    pub(crate) runs: u32,
    pub(crate) seed: u64,
}

/// `flags` must have passed their check.
pub(crate) fn prepare(
    flags: &PlacingFlags,
    inputs: &options::Networks,
    scene: Scene,
    load: &mut Loader,
    findings: &mut Findings,
    monitor: &Monitor,
) -> Result<Box<dyn Placing>> {
    Ok(match flags.q {
        Some(q) => {
            if q < 1.0 {
                load.warn_of_pieces(scene.atlas)?;
            }
            Box::new(PapersRule::new(q, flags.calibrate, inputs.social.rule()?, scene, monitor, &mut findings.notices)?)
        }
        None => Box::new(Settled::new(flags, inputs.map.unmatched, scene, load, findings, monitor)?),
    })
}

/// For an analysis that keeps no placement of its own: how near its first run comes.
pub(crate) fn assess_first_run(
    placing: &dyn Placing,
    networks: Networks,
    findings: &mut Findings,
    monitor: &Monitor,
) -> Result<()> {
    let network = networks.get(0);
    let embedding = placing.method().place_alone(&network, 0, monitor)?;
    let run = embedding.tally(&network);
    placing.assess(&run, &run, Some(&network), findings);
    Ok(())
}
