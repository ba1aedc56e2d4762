//! Where the work runs: in memory, on disk or on a cluster. It is chosen here alone, and no table depends on it.

use std::path::PathBuf;
use std::sync::Arc;

use netplace::internal::{Ruler, Sweep, SweepRuns, TieStore};
use netplace::{Embedder, Embedding, Ensemble, Labels, Monitor, Networks, StarRule};
use netplace_io::collect::{Budget, Stored};

use crate::Result;
use crate::cluster::{Cluster, Parcel, Remote, spread_runs};
use crate::error::usage;
use crate::load::{Loader, People};
use crate::options::{self, DiskFlags, Locality};
use crate::placing::Placing;

/// The venues that are open to a job, known before anything is read.
pub(crate) struct Choice<'a> {
    cluster: Option<&'a dyn Cluster>,
    /// The folder for ties that do not fit, or why they must fit.
    overflow: Result<PathBuf, String>,
    always_overflow: bool,
}

/// The social network, in the place where it is worked on.
pub(crate) enum Venue<'a> {
    /// With a cluster, the runs of an ensemble are dealt to its workers.
    Memory {
        people: Arc<People>,
        redraw: bool,
        cluster: Option<&'a dyn Cluster>,
    },
    Disk(Arc<People>),
    /// In parts, on the workers of a cluster.
    Parts(Remote<'a>),
}

pub(crate) struct Embedded {
    pub(crate) ensemble: Ensemble,
    /// Who lives where, if there was only one run.
    pub(crate) single: Option<Embedding>,
}

/// Why these options need the ties in memory, if they do.
fn needs_memory(networks: &options::Networks, locality: &Locality) -> Result<Option<&'static str>> {
    Ok(if networks.social.rule()? != StarRule::default() {
        Some("--sources and --radius need every node's neighbours in memory")
    } else if locality.calibrate {
        Some("--calibrate needs every node's neighbours in memory")
    } else if networks.redraw {
        Some("--redraw needs each network in memory")
    } else {
        None
    })
}

impl<'a> Choice<'a> {
    pub(crate) fn new(
        disk: &DiskFlags,
        networks: &options::Networks,
        locality: &Locality,
        cluster: Option<&'a dyn Cluster>,
    ) -> Result<Self> {
        let overflow = match needs_memory(networks, locality)? {
            Some(reason) if disk.out_of_core || cluster.is_some_and(Cluster::holds_network) => {
                return usage(format!("{reason}, so the ties can be neither on disk nor in parts on a cluster"));
            }
            Some(reason) => Err(reason.into()),
            None => Ok(disk.scratch.clone().unwrap_or_else(std::env::temp_dir)),
        };
        if let Some(scratch) = disk.scratch.as_ref().filter(|scratch| !scratch.is_dir()) {
            return usage(format!("--scratch {} is not a folder; make it first", scratch.display()));
        }
        Ok(Self { cluster, overflow, always_overflow: disk.out_of_core })
    }

    /// Loads the social network, with room left for `runs` runs on `places` places.
    pub(crate) fn load(
        self,
        load: &mut Loader,
        networks: &options::Networks,
        places: usize,
        runs: u32,
    ) -> Result<Venue<'a>> {
        if let Some(cluster) = self.cluster.filter(|cluster| cluster.holds_network()) {
            return Ok(Venue::Parts(load.remote_people(cluster, &networks.a, &networks.social)?));
        }
        let budget = Budget {
            bytes: load.memory(),
            overflow: self.overflow,
            always_overflow: self.always_overflow,
            places,
            runs_at_once: if runs > 1 { rayon::current_num_threads().min(runs as usize) as u64 } else { 0 },
        };
        let people = load.people_within(&networks.a, &networks.social, &budget)?;
        Ok(match people.stored {
            Stored::Memory(_) => Venue::Memory { people, redraw: networks.redraw, cluster: self.cluster },
            Stored::Disk(_) => Venue::Disk(people),
        })
    }
}

impl Venue<'_> {
    pub(crate) fn labels(&self) -> &Arc<Labels> {
        match self {
            Venue::Memory { people, .. } | Venue::Disk(people) => people.stored.labels(),
            Venue::Parts(remote) => &remote.labels,
        }
    }

    /// The network of each run, if the ties are in memory.
    pub(crate) fn networks(&self) -> Result<Option<Networks<'_>>> {
        match self {
            Venue::Memory { people, redraw, .. } => people.networks(*redraw).map(Some),
            Venue::Disk(_) | Venue::Parts(_) => Ok(None),
        }
    }

    pub(crate) fn embed(&self, placing: &Placing, runs: u32, monitor: &Monitor) -> Result<Embedded> {
        monitor.begin("embedding", 0);
        match self {
            Venue::Memory { people, .. } if runs == 1 => {
                let embedding = placing.embedder.embed(people.network(), 0);
                monitor.check()?;
                Ok(Embedded { ensemble: embedding.tally(people.network()), single: Some(embedding) })
            }
            Venue::Memory { people, redraw, cluster } => {
                let networks = people.networks(*redraw)?;
                let ensemble = match cluster {
                    Some(cluster) => {
                        spread_runs(*cluster, networks, Parcel::Embed(placing.places.clone(), placing.model), runs)?
                    }
                    None => placing.embedder.ensemble(networks, 0..runs, monitor)?,
                };
                Ok(Embedded { ensemble, single: None })
            }
            Venue::Disk(people) => one_by_one(&placing.embedder, people.store(), runs, monitor, |_| ()),
            Venue::Parts(remote) => one_by_one(&placing.embedder, remote, runs, monitor, |run| remote.begin_run(run)),
        }
    }
}

/// Runs on ties that are not in memory, each with all threads or workers.
fn one_by_one(
    embedder: &Embedder,
    ties: &dyn TieStore,
    runs: u32,
    monitor: &Monitor,
    begin_run: impl Fn(u32),
) -> Result<Embedded> {
    monitor.begin("embedding", runs.into());
    let embed = |run| -> Result<Embedded> {
        begin_run(run);
        let embedding = embedder.embed_store(ties, run, monitor)?;
        monitor.advance(1)?;
        Ok(Embedded { ensemble: Ensemble::of_run(&embedding, ties)?, single: (runs == 1).then_some(embedding) })
    };
    let mut all = embed(0)?;
    for run in 1..runs {
        all.ensemble.merge(embed(run)?.ensemble);
    }
    Ok(all)
}

/// The runs of a sweep, whose ties are always in memory.
pub(crate) fn simulate_sweep(
    sweep: &Sweep,
    networks: Networks,
    ruler: &Ruler,
    runs: u32,
    cluster: Option<&dyn Cluster>,
    monitor: &Monitor,
) -> Result<SweepRuns> {
    Ok(match cluster {
        Some(cluster) => spread_runs(cluster, networks, Parcel::Sweep(sweep.clone(), Default::default()), runs)?,
        None => sweep.simulate(networks, ruler, 0..runs, monitor)?,
    })
}
