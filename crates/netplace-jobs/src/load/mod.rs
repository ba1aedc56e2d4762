//! The inputs of a job, from files, generators or memory. No other part of this crate calls a reader.

mod generated;
mod map;
mod observed;
mod people;
mod population;
mod specs;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use netplace::{Monitor, Tie};
use netplace_io::collect::Budget;
use netplace_io::formats::sheet::Sheet;
use netplace_io::message::{Message, object_name};
use netplace_io::notices::Notices;
use netplace_io::outcome::Record;
use netplace_io::place_map::PlaceMap;
use netplace_io::read::{Origin, Tabled};

pub use map::MapInput;
pub use people::{Particulars, People, PeopleArray, PeopleInput};
pub(crate) use population::{NodeStrata, Population};
pub use specs::is_generator;
pub(crate) use specs::{Recipe, Spec};

use crate::Result;
use crate::error::refuse_warnings;
use crate::options::{PlacingFlags, ReadFlags, RunFlags};
use crate::seed::Seed;

/// Inputs that are in memory already. Each stands in for the file that the options name.
#[derive(Default)]
pub struct Provided {
    pub people: Option<PeopleInput>,
    pub map: Option<MapInput>,
    /// Tables by the name of their option: `places`, `nodes`, `ties`, `like`, `known` or `assignment`.
    pub tables: Vec<(String, Sheet)>,
    /// The records of the jobs that prepared the people and the map, where those are ready.
    pub preparations: Vec<Record>,
}

/// What a job has read, for its record.
#[derive(Default)]
pub(crate) struct Loaded {
    /// Each input, by the name of its option.
    pub(crate) origins: Vec<(&'static str, Origin)>,
    pub(crate) notices: Notices,
    pub(crate) map: Option<Arc<PlaceMap>>,
    /// The map took its labels from elsewhere than the column of `--place-id`.
    pub(crate) ignored_place_id: bool,
}

impl Loaded {
    pub(crate) fn origin(&self, role: &str) -> Option<&Origin> {
        self.origins.iter().find(|(name, _)| *name == role).map(|(_, origin)| origin)
    }
}

/// Reads inputs within the job's memory, and remembers what it read.
pub(crate) struct Loader<'a> {
    provided: Provided,
    memory: u64,
    strict: bool,
    /// For generators without a seed of their own.
    seed: &'a Seed,
    /// The names of the generators that took it, unless the user gave it.
    drawn_anew: Vec<String>,
    /// Of the table of `--ties`, by pair of places.
    shares_of_data: Option<BTreeMap<Tie, f64>>,
    /// The further columns of the list of nodes will be needed.
    keeps_node_list: bool,
    /// Strata will decide the populations.
    has_strata: bool,
    /// By place, whether a home that was given lies there. Empty until homes are read.
    has_given_home: Vec<bool>,
    monitor: &'a Monitor,
    loaded: Loaded,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(provided: Provided, flags: &RunFlags, seed: &'a Seed, monitor: &'a Monitor) -> Result<Self> {
        Ok(Self {
            provided,
            memory: flags.memory()?,
            strict: flags.strict,
            seed,
            drawn_anew: Vec::new(),
            shares_of_data: None,
            keeps_node_list: false,
            has_strata: false,
            has_given_home: Vec::new(),
            monitor,
            loaded: Loaded::default(),
        })
    }

    /// Before the network is read: the further columns of its list of nodes will be needed.
    pub(crate) fn keep_node_list(&mut self) {
        self.keeps_node_list = true;
    }

    /// Before anything is read: people will be placed in this way.
    pub(crate) fn expect(&mut self, placing: &PlacingFlags) {
        self.keeps_node_list |= placing.households.is_some() || placing.strata.is_some();
        self.has_strata = placing.strata.is_some() && placing.like.is_some();
    }

    /// The job's map, once it has been read.
    pub(crate) fn map(&self) -> Option<Arc<PlaceMap>> {
        self.loaded.map.clone()
    }

    /// The bytes that the job may use.
    pub(crate) fn memory(&self) -> u64 {
        self.memory
    }

    /// Puts an input on record. Under `--strict` its warnings end the job here, before any long work.
    pub(crate) fn record(&mut self, role: &'static str, origin: &Origin) -> Result<()> {
        self.loaded.notices.extend(origin.notices.about(&origin.name));
        self.loaded.origins.push((role, origin.clone()));
        self.check_strict()
    }

    pub(crate) fn warn(&mut self, message: impl Into<Message>) -> Result<()> {
        self.loaded.notices.warn(message);
        self.check_strict()
    }

    fn check_strict(&self) -> Result<()> {
        if self.strict { refuse_warnings(&self.loaded.notices) } else { Ok(()) }
    }

    pub(crate) fn finish(self) -> Loaded {
        self.loaded
    }

    /// A generator's own seed, or else the job's.
    fn seed_for(&mut self, spec: &Spec) -> u64 {
        if spec.seed.is_none() && !self.seed.is_given() {
            self.drawn_anew.push(spec.origin.name.clone());
        }
        spec.seed.unwrap_or_else(|| self.seed.get())
    }

    /// A budget under which ties must stay in memory.
    fn budget(&self) -> Budget {
        Budget { bytes: self.memory, overflow: Err("only embed can keep ties on disk".into()), ..Budget::unlimited() }
    }

    /// The table that stands in for an option, or else the one at `path`.
    fn table<const INPUT: usize>(&mut self, path: &Path, flags: &ReadFlags<INPUT>) -> Result<Tabled> {
        let role = ReadFlags::<INPUT>::role();
        let Some(at) = self.provided.tables.iter().position(|(name, _)| name == role) else {
            return Ok(flags.file(path).table()?);
        };
        let (_, sheet) = self.provided.tables.remove(at);
        let origin = Origin::new(object_name(role), "object");
        Ok(Tabled { sheet, origin, options: flags.0.clone(), flag_prefix: ReadFlags::<INPUT>::PREFIX })
    }
}
