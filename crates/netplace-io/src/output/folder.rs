//! The result folder. It appears whole or not at all, and replacing it never removes a file that netplace did not write.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fs, path};

use serde_json::{Map, Value, json};

use super::staging::{Staging, create};
use super::{csv, parquet, saved};
use crate::outcome::Record;
use crate::table::{Table, Values};
use crate::{Error, Result};
use crate::{Message, message};

/// Rows in each file of a table that is written in parts.
const PART_ROWS: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq)]
pub enum TableFormat {
    Csv {
        raw_labels: bool,
    },
    Parquet,
    /// A folder of Parquet files.
    ParquetParts,
}

pub struct Folder {
    /// As the user gave it.
    name: PathBuf,
    destination: PathBuf,
    force: bool,
    staging: Staging,
    files: Vec<String>,
    tables: Map<String, Value>,
    /// Whether any label got an apostrophe.
    pub protected: bool,
}

impl Folder {
    /// Refuses now, before any work, a destination that could not be used.
    pub fn prepare(name: &Path, force: bool) -> Result<Self> {
        let destination =
            fs::canonicalize(name).or_else(|_| path::absolute(name)).map_err(|error| Error::writing(name, error))?;
        let staging = Staging::beside(&destination).map_err(|_| {
            Error::writing(name, message!("the folder that would hold it is not writable; choose another `--out`"))
        })?;
        let folder = Self {
            name: name.into(),
            destination,
            force,
            staging,
            files: Vec::new(),
            tables: Map::new(),
            protected: false,
        };
        folder.replaceable()?;
        Ok(folder)
    }

    /// The files of the earlier result that may go.
    fn replaceable(&self) -> Result<Vec<String>> {
        let refuse = |cause: Message| Err(Error::Output(message!("{} {}", self.name.display(), cause)));
        let Ok(mut entries) = fs::read_dir(&self.destination) else {
            return if self.destination.exists() {
                refuse(message!("exists and is not a folder; choose another `--out`"))
            } else {
                Ok(Vec::new())
            };
        };
        if std::env::current_dir().is_ok_and(|current| current.starts_with(&self.destination)) {
            return refuse(message!(
                "holds the current folder, which cannot be replaced; give `--out` a folder inside it"
            ));
        }
        if is_mount_point(&self.destination) {
            return refuse(message!(
                "is the top of a volume, which cannot be replaced; give `--out` a folder inside it"
            ));
        }
        match (entries.next(), saved::record(&self.destination), self.force) {
            (None, ..) => Ok(Vec::new()),
            (_, Ok(earlier), true) => Ok(earlier.files),
            (_, Ok(_), false) => {
                refuse(message!("already holds a result; give `--force` to replace it, or choose another `--out`"))
            }
            (_, Err(_), _) => refuse(message!(
                "is in use, and holds no netplace result that `--force` could replace; choose another `--out`"
            )),
        }
    }

    pub fn add<T>(&mut self, file: &str, write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>) -> Result<T> {
        self.files.push(file.into());
        create(&self.staging.draft.join(file), write)
            .map_err(|error| Error::writing(&self.name.join(file), format!("{error}; nothing was changed")))
    }

    pub fn add_table(&mut self, table: &Table, format: TableFormat) -> Result<()> {
        let file = format!("{}.{}", table.name, if let TableFormat::Csv { .. } = format { "csv" } else { "parquet" });
        match format {
            TableFormat::Csv { raw_labels } => {
                self.protected |= self.add(&file, |out| {
                    csv::write(table, csv::Style { delimiter: b',', header: true, raw_labels }, out)
                })?
            }
            TableFormat::Parquet => self.add(&file, |out| parquet::write(table, 0..table.rows(), out))?,
            TableFormat::ParquetParts => {
                for (part, first) in (0..table.rows().max(1)).step_by(PART_ROWS).enumerate() {
                    self.add(&format!("{file}/part-{part:05}.parquet"), |out| {
                        parquet::write(table, first..table.rows().min(first + PART_ROWS), out)
                    })?;
                }
            }
        }
        let kind = |values| match values {
            Values::Integers(_) => "integer",
            Values::Floats(_) => "float",
            Values::Texts(_) => "text",
        };
        let columns: Map<String, Value> =
            table.columns.iter().map(|(name, column)| (name.clone(), kind(column.values(0..0)).into())).collect();
        self.tables.insert(table.name.clone(), json!({ "file": file, "rows": table.rows(), "columns": columns }));
        Ok(())
    }

    /// Adds `run.json` and gives the folder its name.
    pub fn commit(mut self, record: &mut Record) -> Result<()> {
        record.tables = std::mem::take(&mut self.tables);
        record.files = self.files.iter().cloned().chain(["run.json".into()]).collect();
        self.add("run.json", |out| {
            serde_json::to_writer_pretty(&mut *out, record).map_err(io::Error::from).and_then(|()| writeln!(out))
        })?;
        let earlier = self.replaceable()?;
        let kept = if self.destination.is_dir() { self.carry_over("", &earlier) } else { Ok(()) };
        kept.and_then(|()| self.staging.commit(&self.destination))
            .map_err(|error| Error::writing(&self.name, format!("{error}; nothing was changed")))
    }

    /// Links the user's own files, from the earlier folder, into the new one.
    fn carry_over(&self, prefix: &str, earlier: &[String]) -> io::Result<()> {
        for entry in fs::read_dir(self.destination.join(prefix))? {
            let entry = entry?;
            let (from, kind) = (entry.path(), entry.file_type()?);
            let (name, to) = (
                format!("{prefix}{}", entry.file_name().to_string_lossy()),
                self.staging.draft.join(prefix).join(entry.file_name()),
            );
            if kind.is_dir() {
                let inside = format!("{name}/");
                if !earlier.iter().any(|file| file.starts_with(&inside)) {
                    fs::create_dir_all(&to)?;
                }
                self.carry_over(&inside, earlier)?;
            } else if !earlier.contains(&name) {
                if to.exists() {
                    return Err(io::Error::other(format!(
                        "{name} is not netplace's own file, and is in the way; move it"
                    )));
                }
                to.parent().map(fs::create_dir_all).transpose()?;
                fs::hard_link(&from, &to).or_else(|_| fs::copy(&from, &to).map(drop))?;
            }
        }
        let copy = self.staging.draft.join(prefix);
        // A private folder stays private.
        if copy.exists() {
            fs::set_permissions(copy, self.destination.join(prefix).metadata()?.permissions())
        } else {
            Ok(())
        }
    }
}

fn is_mount_point(folder: &Path) -> bool {
    #[cfg(unix)]
    let device = |path: &Path| path.metadata().ok().map(|found| std::os::unix::fs::MetadataExt::dev(&found));
    #[cfg(not(unix))]
    let device = |_: &Path| Some(0);
    folder.parent().and_then(device) != device(folder)
}
