//! The names of nodes, in label order. A node's index is its position here.
//!
//! Bytes per node: 8 where all labels are integers, else 16 and the text.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::numerics::prefetch::{asking_ahead, prefetch};

/// The name of a node. `7` is the same label whether it came as text or as an integer; `007` is another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Label<'a> {
    /// A plain integer.
    Integer(i64),
    /// Anything else.
    Text(&'a str),
}

impl<'a> From<&'a str> for Label<'a> {
    fn from(text: &'a str) -> Self {
        match is_plain_integer(text.as_bytes()).then(|| text.parse()) {
            Some(Ok(integer)) => Label::Integer(integer),
            _ => Label::Text(text),
        }
    }
}

impl From<i64> for Label<'_> {
    fn from(integer: i64) -> Self {
        Label::Integer(integer)
    }
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Label::Integer(integer) => integer.fmt(f),
            Label::Text(text) => text.fmt(f),
        }
    }
}

impl Label<'_> {
    /// What this label's random draws are keyed by.
    pub(crate) fn key(self) -> u64 {
        match self {
            Label::Integer(integer) => integer as u64,
            Label::Text(text) => xxhash_rust::xxh3::xxh3_64(text.as_bytes()),
        }
    }
}

/// Whether `text` is the one way to write some integer, of any size.
pub(crate) fn is_plain_integer(text: &[u8]) -> bool {
    match text {
        [b'0'] => true,
        [b'1'..=b'9', rest @ ..] | [b'-', b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

/// Orders plain integers of any size by value.
pub(crate) fn by_value(left: &str, right: &str) -> Ordering {
    match (left.starts_with('-'), right.starts_with('-')) {
        (false, false) => (left.len(), left).cmp(&(right.len(), right)),
        (true, true) => (right.len(), right).cmp(&(left.len(), left)),
        (left_negative, right_negative) => right_negative.cmp(&left_negative),
    }
}

/// Many strings in one allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    pub fn push(&mut self, string: &str) {
        self.text.push_str(string);
        self.ends.push(self.text.len());
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// [`get`](Self::get) for many, in steps whose cache misses overlap.
    pub fn pick(&self, indices: impl Iterator<Item = usize>) -> Vec<&str> {
        let spans: Vec<_> =
            indices.map(|index| (self.ends[index.saturating_sub(1)] * index.min(1), self.ends[index])).collect();
        let spans = asking_ahead(&spans, |span| prefetch(self.text.as_bytes(), span.0));
        spans.map(|&(start, end)| &self.text[start..end]).collect()
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + self.ends.len() * size_of::<usize>()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn append(&mut self, other: &Strings) {
        self.ends.extend(other.ends.iter().map(|end| end + self.text.len()));
        self.text.push_str(&other.text);
    }
}

impl<S: AsRef<str>> FromIterator<S> for Strings {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        let mut all = Self::default();
        for string in strings {
            all.push(string.as_ref());
        }
        all
    }
}

/// Distinct labels in order: by value where all are plain integers, else by code point.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Labels {
    /// The integers themselves where there is no text.
    keys: Vec<u64>,
    text: Option<Strings>,
    numeric: bool,
}

impl Labels {
    pub(crate) fn of_integers(sorted: Vec<u64>) -> Self {
        Self { keys: sorted, text: None, numeric: true }
    }

    pub(crate) fn of_text(sorted: Strings, keys: Vec<u64>, numeric: bool) -> Self {
        Self { keys, text: Some(sorted), numeric }
    }

    /// The labels 1 to `count`.
    pub(crate) fn counting(count: usize) -> Self {
        Self::of_integers((1..=count as u64).collect())
    }

    /// Those at some `indices`, which must rise.
    pub(crate) fn subset(&self, indices: &[u32]) -> Self {
        let indices = || indices.iter().map(|&index| index as usize);
        Self {
            keys: indices().map(|index| self.keys[index]).collect(),
            text: self.text.as_ref().map(|text| indices().map(|index| text.get(index)).collect()),
            numeric: self.numeric,
        }
    }

    /// How many labels there are.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// The label at `index`. Panics past the end.
    #[inline]
    pub fn get(&self, index: usize) -> Label<'_> {
        match &self.text {
            None => Label::Integer(self.keys[index] as i64),
            Some(text) => text.get(index).into(),
        }
    }

    /// All labels, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Label<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The index of `label`.
    pub fn find<'a>(&self, label: impl Into<Label<'a>>) -> Option<usize> {
        let label = label.into();
        let Some(text) = &self.text else {
            let Label::Integer(integer) = label else { return None };
            return self.integers()?.binary_search(&integer).ok();
        };
        let wanted = label.to_string();
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            match if self.numeric { by_value(text.get(middle), &wanted) } else { text.get(middle).cmp(&wanted) } {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Some(middle),
                Ordering::Greater => high = middle,
            }
        }
        None
    }

    /// The labels as integers, if all of them are.
    pub fn integers(&self) -> Option<&[i64]> {
        self.text.is_none().then(|| bytemuck::cast_slice(&self.keys))
    }

    #[doc(hidden)]
    pub fn texts(&self) -> Option<&Strings> {
        self.text.as_ref()
    }

    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        self.keys.len() * size_of::<u64>() + self.text.as_ref().map_or(0, Strings::bytes)
    }

    pub(crate) fn keys(&self) -> &[u64] {
        &self.keys
    }
}
