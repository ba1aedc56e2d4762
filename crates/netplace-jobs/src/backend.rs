//! Where the work runs: in memory, on disk or on a cluster. It is chosen here alone, and no table depends on it.

use std::path::PathBuf;
use std::sync::Arc;

use netplace::internal::{Method, Ruler, Sweep, SweepRuns, TieStore};
use netplace::{Embedding, Ensemble, Labels, Monitor, Networks, StarRule};
use netplace_io::collect::{Budget, Stored};
use netplace_io::{Message, message};

use crate::Result;
use crate::cluster::{Cluster, Parcel, Remote, spread_runs};
use crate::error::usage;
use crate::load::{Loader, People};
use crate::options::{self, DiskFlags, PlacingFlags};
use crate::placing::Placing;

/// The backends that are open to a job, known before anything is read.
pub(crate) struct BackendChoice<'a> {
    cluster: Option<&'a dyn Cluster>,
    /// The folder for ties that do not fit, or why they must fit.
    overflow: Result<PathBuf, Message>,
    always_overflow: bool,
}

/// The social network, in the place where it is worked on.
pub(crate) enum Backend<'a> {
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

/// Why these options need the ties in memory, if they do.
fn needs_memory(networks: &options::Networks, placing: &PlacingFlags, hands_off: bool) -> Result<Option<Message>> {
    Ok(if networks.social.rule()? != StarRule::default() {
        Some(message!("`--sources` and `--radius` need every node's neighbours in memory"))
    } else if networks.redraw {
        Some(message!("`--redraw` needs each network in memory"))
    } else if networks.social.weight().is_some() {
        Some(message!("`--tie-weight` needs the ties in memory"))
    } else if hands_off {
        Some(message!("`--export people` needs the ties in memory"))
    } else {
        placing.needs_memory()
    })
}

impl<'a> BackendChoice<'a> {
    pub(crate) fn new(
        disk: &DiskFlags,
        networks: &options::Networks,
        placing: &PlacingFlags,
        hands_off: bool,
        cluster: Option<&'a dyn Cluster>,
    ) -> Result<Self> {
        let overflow = match needs_memory(networks, placing, hands_off)? {
            Some(reason) if disk.out_of_core || cluster.is_some_and(Cluster::holds_network) => {
                return usage(message!("{}, so the ties can be neither on disk nor in parts on a cluster", reason));
            }
            Some(reason) => Err(reason),
            None => Ok(disk.scratch.clone().unwrap_or_else(std::env::temp_dir)),
        };
        if let Some(scratch) = disk.scratch.as_ref().filter(|scratch| !scratch.is_dir()) {
            return usage(message!("`--scratch {}` is not a folder; make it first", scratch.display()));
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
    ) -> Result<Backend<'a>> {
        if let Some(cluster) = self.cluster.filter(|cluster| cluster.holds_network()) {
            return Ok(Backend::Parts(load.remote_people(cluster, &networks.a, &networks.social)?));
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
            Stored::Memory(_) => Backend::Memory { people, redraw: networks.redraw, cluster: self.cluster },
            Stored::Disk(_) => Backend::Disk(people),
        })
    }
}

impl Backend<'_> {
    pub(crate) fn labels(&self) -> &Arc<Labels> {
        match self {
            Backend::Memory { people, .. } | Backend::Disk(people) => people.stored.labels(),
            Backend::Parts(remote) => &remote.labels,
        }
    }

    /// The network of each run, if the ties are in memory.
    pub(crate) fn networks(&self) -> Result<Option<Networks<'_>>> {
        match self {
            Backend::Memory { people, redraw, .. } => people.networks(*redraw).map(Some),
            Backend::Disk(_) | Backend::Parts(_) => Ok(None),
        }
    }

    /// The social network of one run, if the ties are in memory.
    pub(crate) fn people_of(&self, run: u32) -> Option<Arc<People>> {
        let Backend::Memory { people, redraw, .. } = self else { return None };
        let Some((social, seed)) = people.generator.as_ref().filter(|_| *redraw && run > 0) else {
            return Some(people.clone());
        };
        let stored = Stored::Memory(social.generate(*seed, run));
        Some(Arc::new(People::new(stored, people.dropped, people.origins.clone())))
    }

    /// One run, with all threads or workers.
    pub(crate) fn place(&self, method: &dyn Method, run: u32, monitor: &Monitor) -> Result<(Embedding, Ensemble)> {
        let stored = |ties: &dyn TieStore| {
            let embedding = method.place_stored(ties, run, monitor)?;
            Ensemble::of_run(&embedding, ties).map(|tally| (embedding, tally))
        };
        Ok(match self {
            Backend::Memory { people, redraw, .. } => {
                let network = people.networks(*redraw)?.get(run);
                let embedding = method.place_alone(&network, run, monitor)?;
                monitor.check()?;
                let tally = embedding.tally(&network);
                (embedding, tally)
            }
            Backend::Disk(people) => stored(people.store())?,
            Backend::Parts(remote) => {
                remote.begin_run(run);
                stored(remote)?
            }
        })
    }

    /// The runs from 0: side by side in memory, and otherwise one by one.
    pub(crate) fn ensemble(
        &self,
        placing: &dyn Placing,
        method: &dyn Method,
        runs: u32,
        monitor: &Monitor,
    ) -> Result<Ensemble> {
        if let Backend::Memory { people, redraw, cluster } = self {
            let networks = people.networks(*redraw)?;
            return Ok(match cluster {
                Some(cluster) => {
                    spread_runs(*cluster, networks, Parcel::Embed(placing.places().clone(), placing.plan()), runs)?
                }
                None => Ensemble::gather(method, networks, 0..runs, monitor)?,
            });
        }
        monitor.begin("embedding", runs.into());
        let (_, mut all) = self.place(method, 0, monitor)?;
        for run in 1..runs {
            monitor.advance(1)?;
            all.merge(self.place(method, run, monitor)?.1);
        }
        Ok(all)
    }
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
