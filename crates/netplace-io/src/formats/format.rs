//! What a format tells about itself, and what it makes of a file.

use super::graph::Sink;
use super::{Features, Records};
use crate::Result;
use crate::bytes::{Content, Text};
use crate::notices::Notices;
use crate::options::{ReadOptions, Setting};

pub struct Format {
    /// As `--format` takes it and `inspect` shows it.
    pub name: &'static str,
    /// Other names, and extensions.
    pub also: &'static [&'static str],
    /// Which of header, encoding, delimiter and sheet its reader follows. A user who gives another is warned.
    pub settings: &'static [Setting],
    pub(super) reader: Reader,
}

pub(super) enum Reader {
    Binary { recognises: fn(&Content) -> bool, read: fn(Content, &ReadOptions) -> Result<Parsed> },
    Text { recognises: fn(&Head) -> bool, read: fn(Text, &ReadOptions) -> Result<Parsed> },
    Graph { recognises: fn(&Head) -> bool, read: ReadGraph },
}

pub type ReadGraph = fn(&mut Text, &mut Sink) -> Result<()>;

impl Format {
    pub fn is_called(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name) || self.also.iter().any(|other| other.eq_ignore_ascii_case(name))
    }
}

/// What a format of text is told from. The content decides, and the name settles what the content leaves open.
pub(super) struct Head<'a> {
    /// The first lines, from the first sign on.
    pub text: &'a str,
    /// Whether they are all there is.
    pub is_whole: bool,
    pub extension: &'a str,
}

impl Head<'_> {
    /// The lines that are neither blank nor comments.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['%', '#']))
    }

    /// The first few words of the first of those.
    pub fn first_words(&self) -> Vec<&str> {
        self.lines().next().unwrap_or("").split_whitespace().take(6).collect()
    }
}

pub enum Parsed {
    Records(Records),
    /// A graph may not fit in memory, so it is read once there is a sink for it.
    Graph(Text, ReadGraph),
    Features(Features),
}

impl Parsed {
    /// Reads a text whole, and keeps what was said of its encoding.
    pub(super) fn features_in(text: Text, read: impl FnOnce(&str) -> Result<Features>) -> Result<Self> {
        let mut notices = Notices::default();
        let mut features = text.read(&mut notices, |text| read(&text.whole()?))?;
        features.table.notices.append(&mut notices);
        Ok(Self::Features(features))
    }
}
