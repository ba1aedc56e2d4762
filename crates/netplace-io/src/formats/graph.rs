//! What the formats of graphs share: the sink that they write to, and the numbers in their headers.

use netplace::Label;
use netplace::internal::Strings;

use super::Features;
use super::sheet::Sheet;
use crate::bytes::Meter;
use crate::collect::{Collector, Feeder};
use crate::message;
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::wording::quoted;
use crate::{Error, Message, Result, limits};

/// What is wanted of a file besides its ties.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub options: &'a ReadOptions,
    /// The column or attribute that holds the weights.
    pub weight: Option<&'a str>,
    /// Whether to keep the attributes of nodes.
    pub attributes: bool,
    pub meter: &'a Meter,
}

/// What a file held besides its ties.
#[derive(Default)]
pub struct Found {
    pub format: &'static str,
    pub notices: Notices,
    pub directed: bool,
    pub weighted: bool,
    pub is_matrix: bool,
    /// The columns of an edge list's ends, and whether it has a header.
    pub ends: Option<([usize; 2], bool)>,
    /// An edge list has a header that names no ends, and the user named none.
    pub has_unrelated_header: bool,
    /// Why it is no list of borders, unless it turns out to be a table of places.
    pub objection: Option<Message>,
    /// An edge list has columns besides its ends.
    pub has_more_columns: bool,
    /// The weights, if they were asked for.
    pub weights: ListedWeights,
    /// The column or attribute that seems to hold weights.
    pub likely_weight: Option<String>,
    /// The id of each node in the first column, and its attributes in the others.
    pub attributes: Option<Sheet>,
    /// Shapes or points, from which borders are yet to be worked out.
    pub features: Option<Features>,
}

impl Found {
    /// What to ask for, if the ties seem to have weights.
    pub fn weights_to_ask_for(&self) -> Option<String> {
        self.likely_weight.clone().or_else(|| self.weighted.then(|| "weight".into()))
    }
}

/// Each tie as it is listed, with its weight as it is written.
#[derive(Default)]
pub struct ListedWeights {
    ends: Strings,
    lines: Vec<u64>,
    texts: Strings,
    /// The format has names for the values of a tie, so these are the ones that were asked for.
    pub are_named: bool,
}

impl ListedWeights {
    pub fn push(&mut self, ends: [Label; 2], line: u64, text: &str) {
        for end in ends {
            match end {
                Label::Text(text) => self.ends.push(text),
                other => self.ends.push(&other.to_string()),
            }
        }
        self.lines.push(line);
        self.texts.push(text);
    }

    /// Adds the next part of a network.
    pub fn append(&mut self, part: Self) {
        if self.lines.is_empty() {
            return *self = part;
        }
        self.ends.append(&part.ends);
        self.lines.extend(part.lines);
        self.texts.append(&part.texts);
    }

    pub fn ends(&self, row: usize) -> [&str; 2] {
        [self.ends.get(2 * row), self.ends.get(2 * row + 1)]
    }

    /// The line and the text of each weight.
    pub fn cells(&self) -> impl Iterator<Item = (u64, &str)> + Clone {
        self.lines.iter().enumerate().map(|(row, &line)| (line, self.texts.get(row)))
    }
}

/// What the formats that are read on one thread write to.
pub struct Sink<'a, 'f> {
    feeder: &'a mut Feeder<'f>,
    pub found: &'a mut Found,
    pub request: Request<'a>,
}

impl Sink<'_, '_> {
    pub fn node(&mut self, label: &str) -> Result<()> {
        self.feeder.node(label)
    }

    #[inline]
    pub fn tie(&mut self, ends: [Label; 2], weight: Option<&str>, line: u64) -> Result<()> {
        self.found.weighted |= weight.is_some_and(|weight| !matches!(weight, "1" | "1.0"));
        if self.request.weight.is_some() {
            self.found.weights.push(ends, line, weight.unwrap_or(""));
        }
        self.feeder.tie(ends[0], ends[1])
    }

    /// Adds the nodes 1 to `count`, once the whole file has been read and can vouch for so many.
    pub fn numbered_nodes(&mut self, count: u64) -> Result<()> {
        limits::check_declared(count, self.request.meter.bytes())?;
        for node in 1..=count as i64 {
            self.feeder.node(node)?;
        }
        Ok(())
    }
}

/// Runs a reader that works on one thread.
pub fn with_sink(
    collector: &Collector,
    request: Request,
    found: &mut Found,
    read: impl FnOnce(&mut Sink) -> Result<()>,
) -> Result<()> {
    collector.feed(|feeder| read(&mut Sink { feeder, found, request }))
}

/// A whole number in a header or a body line.
pub(super) fn whole_number(word: Option<&str>, line: u64, what: &str) -> Result<u64> {
    let word = word.unwrap_or("");
    word.parse().map_err(|_| {
        Error::at(
            line,
            message!("{} should be a whole number, not {}; mend the line, or give `--*format`", what, quoted(word)),
        )
    })
}

/// The number of a node, from 1 to `count`.
pub(super) fn node_number(word: Option<&str>, count: u64, line: u64) -> Result<i64> {
    match whole_number(word, line, "a node")? {
        node if (1..=count.min(i32::MAX as u64)).contains(&node) => Ok(node as i64),
        node => Err(Error::at(
            line,
            format!("node {node} is outside 1 to {count}, the declared range; mend the line or the count"),
        )),
    }
}

pub(super) fn cut_off(declared: u64, read: u64, what: &str) -> Error {
    Error::new(format!("declares {declared} {what} but has {read}; if it is cut off, fetch it again"))
}
