//! The way into the stages: a file, a folder of parts, standard input or an object, with a record of what was read.

mod object;
mod settings;

use std::path::{Path, PathBuf};

pub use object::MapObject;
pub use settings::names_a_layout;

use crate::bytes::{self, Meter};
use crate::collect::Collector;
use crate::formats::sheet::Sheet;
use crate::formats::{self, Found, Parsed, Request};
pub use crate::meaning::Tabled;
use crate::meaning::ties;
use crate::message;
use crate::notices::Notices;
use crate::options::ReadOptions;
pub use crate::origin::Origin;
use crate::origin::Reading;
use crate::wording::some;
use crate::{Error, Result};

/// A path, with what the user said of it and the prefix of the flags that say so.
#[derive(Clone, Debug)]
pub struct File {
    pub path: PathBuf,
    pub options: ReadOptions,
    pub flag_prefix: &'static str,
}

fn display(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

impl File {
    pub fn name(&self) -> String {
        display(&self.path)
    }

    fn origin(&self, format: &str, meter: &Meter, notices: Notices, reading: Reading) -> Origin {
        Origin {
            name: self.name(),
            format: format.into(),
            bytes: Some(meter.bytes()),
            blake3: Some(meter.digest()),
            notices: notices.with_flags(self.flag_prefix),
            reading: Some(reading),
        }
    }

    /// The file itself, or the files in the folder and below it, in order. Names that begin with `.` or `_` are not data.
    pub fn parts(&self) -> Result<Vec<PathBuf>> {
        let (mut parts, mut waiting) = (Vec::new(), vec![self.path.clone()]);
        while let Some(path) = waiting.pop() {
            if !path.is_dir() {
                parts.push(path);
                continue;
            }
            let unreadable =
                |error| Error::new(format!("cannot be listed: {error}")).in_file(&display(&path), self.flag_prefix);
            for entry in std::fs::read_dir(&path).map_err(unreadable)? {
                let entry = entry.map_err(unreadable)?;
                if !entry.file_name().to_string_lossy().starts_with(['.', '_']) {
                    waiting.push(entry.path());
                }
            }
        }
        parts.sort();
        let refuse = |cause: String| Err(Error::new(cause).in_file(&self.name(), self.flag_prefix));
        // A shapefile comes as a folder of files that belong together.
        let shapefiles: Vec<&PathBuf> = parts.iter().filter(|part| formats::extension(part) == "shp").collect();
        match shapefiles[..] {
            _ if parts.is_empty() => refuse("is a folder with no files in it".into()),
            [] => Ok(parts),
            [only] => Ok(vec![only.clone()]),
            _ => refuse(format!(
                "holds several shapefiles; name one of {}",
                some(shapefiles.iter().map(|path| path.display()))
            )),
        }
    }

    /// The size on disk, where there is one.
    pub fn bytes(&self) -> Option<u64> {
        self.parts()
            .ok()?
            .iter()
            .map(|part| part.metadata().ok().filter(|found| found.is_file()).map(|found| found.len()))
            .sum()
    }

    /// Feeds the ties to `collector`. `weight` and `attributes` are as in [`Request`].
    pub fn network(&self, collector: &Collector, weight: Option<&str>, attributes: bool) -> Result<(Found, Origin)> {
        let (meter, mut all, parts) = (Meter::default(), Found::default(), self.parts()?);
        let is_packed =
            parts.iter().any(|part| part.extension().is_some_and(|extension| extension == "gz" || extension == "zst"));
        collector.monitor.begin(&format!("reading {}", self.name()), self.bytes().filter(|_| !is_packed).unwrap_or(0));
        let mut reading = Reading::default();
        for part in &parts {
            let request = Request { options: &self.options, weight, attributes, meter: &meter };
            let blame = |error: Error| error.in_file(&display(part), self.flag_prefix);
            let content = bytes::open(part, &meter).map_err(blame)?;
            // Parallel writers leave empty parts.
            if parts.len() > 1 && content.is_empty() {
                continue;
            }
            let opened = formats::open(content, &formats::extension(part), &self.options).map_err(blame)?;
            let (format, has_records) = (opened.format, matches!(opened.parsed, Parsed::Records(_)));
            let mut found = ties::read(opened, request, collector).map_err(blame)?;
            reading.add_network(format, has_records, &found, request);
            if let (Some((earlier, was_named)), Some((ends, is_named))) = (all.ends, found.ends)
                && earlier != ends
                && !(was_named && is_named)
            {
                let advice = message!(
                    "has its ties in other columns than the part before, and one of the two has no header; give \
                     `--*columns` by position, as in 2,3"
                );
                return Err(blame(Error::new(advice)));
            }
            if parts.len() > 1 && (found.features.is_some() || found.attributes.is_some()) {
                return Err(Error::new("is a folder, and only ties can come in parts; name one file")
                    .in_file(&self.name(), self.flag_prefix));
            }
            if all.notices.len() < 8 {
                all.notices.append(&mut found.notices);
            }
            all.weights.append(std::mem::take(&mut found.weights));
            all = Found {
                notices: all.notices,
                weights: all.weights,
                likely_weight: all.likely_weight.or(found.likely_weight),
                directed: all.directed || found.directed,
                weighted: all.weighted || found.weighted,
                ..found
            };
        }
        if all.directed {
            all.notices.note("the network is directed, and was made undirected");
        }
        if all.weighted && weight.is_none() {
            all.notices.note("the ties have weights, which were ignored");
        }
        let origin = self.origin(all.format, &meter, std::mem::take(&mut all.notices), reading);
        Ok((all, origin))
    }

    pub fn table(&self) -> Result<Tabled> {
        let meter = Meter::default();
        let (mut sheet, mut reading) = (Sheet::default(), Reading::default());
        for part in self.parts()? {
            let more = bytes::open(&part, &meter).and_then(|content| formats::table(content, &self.options));
            if let Some(format) = more.as_ref().ok().and_then(|more| formats::called(more.format)) {
                reading.add_table(format, &self.options);
            }
            more.and_then(|more| sheet.append(more))
                .map_err(|error| error.in_file(&display(&part), self.flag_prefix))?;
        }
        let origin = self.origin("table", &meter, std::mem::take(&mut sheet.notices), reading);
        Ok(Tabled { sheet, origin, options: self.options.clone(), flag_prefix: self.flag_prefix })
    }
}
