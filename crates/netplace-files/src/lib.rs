//! Files for the [`netplace`] crate, read and written as the `netplace` command does.
//!
//! ```
//! use netplace::{Embedder, Model};
//! use netplace_files::{MapFile, NetworkFile, write_assignment};
//!
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! # std::fs::write("friends.csv", "from,to\nann,bo\nbo,cy\n")?;
//! # std::fs::write("borders.csv", "from,to\nx,y\n")?;
//! # std::fs::write("towns.csv", "id,residents\nx,0\ny,50\nz,7\n")?;
//! let friends = NetworkFile::new("friends.csv").read()?;
//! let map = MapFile::new("borders.csv").places("towns.csv").attractiveness("residents").drop_unmatched().read()?;
//! for warning in friends.warnings.iter().chain(&map.warnings) {
//!     eprintln!("warning: {warning}");
//! }
//! let embedding = Embedder::new(&map.value, Model::new(1.0, 7))?.embed(&friends.value, 0);
//! write_assignment("assignment.csv", &embedding, &friends.value, &map.value)?;
//! # let written = std::fs::read_to_string("assignment.csv")?;
//! # assert!(written.starts_with("node,place,source\nann,y,") && written.lines().count() == 4);
//! # assert!(map.notes.iter().chain(&map.warnings).any(|notice| notice.contains("dropped")));
//! # assert!(NetworkFile::new("none.csv").read().unwrap_err().to_string().contains("none.csv"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A path may also be a generator, such as `er:n=1000,k=10,seed=1`. Messages name the command's flags; each method here
//! says which flag it stands for.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

use std::path::{Path, PathBuf};

use netplace::{Embedding, Monitor, Network, Places};
use netplace_io::message::Shell;
use netplace_io::options::Unmatched;
use netplace_io::outcome::Record;
use netplace_io::output::{csv, staging};
use netplace_jobs::commands::PrepareOptions;
use netplace_jobs::{Finished, Job, Provided};

/// Why a file could not be read or written. The message names the file, the line, the cause and the way out.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(netplace_jobs::Error);

/// What a file held, and what had to be decided to read it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Read<T> {
    /// The network or the map.
    pub value: T,
    /// Routine decisions, such as a header that was found.
    pub notes: Vec<String>,
    /// Decisions that bear on the answer, such as places that were dropped. Show these to your user.
    pub warnings: Vec<String>,
}

impl<T> Read<T> {
    fn new(value: T, record: &Record) -> Self {
        Self { value, notes: record.notes().cloned().collect(), warnings: record.warnings.clone() }
    }
}

/// A social network in any format that netplace reads.
#[derive(Clone, Debug)]
pub struct NetworkFile(PrepareOptions);

impl NetworkFile {
    /// A file, or a folder of parts.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(PrepareOptions { a: Some(path.into()), ..PrepareOptions::default() })
    }

    /// `--a-columns`: the two ends of a tie, by name or by position from 1, as in `"from,to"`.
    pub fn columns(mut self, columns: &str) -> Self {
        self.0.social.a_file.0.columns = Some(columns.into());
        self
    }

    /// `--nodes`: a list of all the people, so that those without ties are placed too.
    pub fn nodes(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.social.nodes = Some(path.into());
        self
    }

    /// Reads it into memory.
    pub fn read(self) -> Result<Read<Network>, Error> {
        let Finished { outcome, people, .. } = prepare(self.0)?;
        Ok(Read::new(people.expect("a network was asked for").network().clone(), &outcome.record))
    }
}

/// A map in any format that netplace reads: borders, polygons or points.
#[derive(Clone, Debug)]
pub struct MapFile(PrepareOptions);

impl MapFile {
    /// The file with the borders, polygons or points.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(PrepareOptions { b: Some(path.into()), ..PrepareOptions::default() })
    }

    /// `--places`: a table of places, which is joined to the map by id.
    pub fn places(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.map.places = Some(path.into());
        self
    }

    /// `--place-id`: the column or property that holds the ids, where that cannot be told.
    pub fn place_id(mut self, column: &str) -> Self {
        self.0.map.shapes.place_id = Some(column.into());
        self
    }

    /// `--attractiveness`: a column, `"uniform"` or `"degree"`.
    pub fn attractiveness(mut self, column: &str) -> Self {
        self.0.map.attractiveness = Some(column.into());
        self
    }

    /// `--unmatched keep`: the places of either the map or the table.
    pub fn keep_unmatched(mut self) -> Self {
        self.0.map.unmatched = Some(Unmatched::Keep);
        self
    }

    /// `--unmatched drop`: only the places of both the map and the table.
    pub fn drop_unmatched(mut self) -> Self {
        self.0.map.unmatched = Some(Unmatched::Drop);
        self
    }

    /// Reads it, and joins its table.
    pub fn read(self) -> Result<Read<Places>, Error> {
        let Finished { outcome, .. } = prepare(self.0)?;
        Ok(Read::new(outcome.map.expect("a map was asked for").places.clone(), &outcome.record))
    }
}

fn prepare(options: PrepareOptions) -> Result<Finished, Error> {
    netplace_jobs::run(&Job::Prepare(options), Provided::default(), None, &Shell, &Monitor::default()).map_err(Error)
}

/// Writes the command's `assignment.csv`. The file appears whole or not at all, and replaces any of that name.
///
/// # Panics
///
/// If `embedding` is not of `network` on `places`.
pub fn write_assignment(
    path: impl AsRef<Path>,
    embedding: &Embedding,
    network: &Network,
    places: &Places,
) -> Result<(), Error> {
    assert_eq!(embedding.populations().len(), places.count(), "the embedding is on another map");
    let table = netplace_jobs::assignment_table(embedding, network.labels(), places);
    let style = csv::Style { delimiter: b',', header: true, raw_labels: false };
    staging::write_file(path.as_ref(), |out| csv::write(&table, style, out).map(drop))
        .map_err(|error| Error(error.into()))
}
