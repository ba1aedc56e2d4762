//! What the first rows say of one column.

use std::collections::BTreeMap;

use super::{FEWEST_ROWS, Sample};
use crate::formats::cell::{is_flag, is_missing, is_number, is_time, parse, without_point_zero};
use crate::meaning::names;

/// Seconds since 1970, from 1985 to 2040.
const EPOCH_SECONDS: std::ops::Range<f64> = 5e8..2.2e9;

/// What a column is, the likeliest to be an end first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Labels,
    /// By its name alone, a quantity or the number of the tie.
    Measure,
    Fractions,
    /// Whole numbers that could all be times since 1970.
    Epochs,
    Flags,
    Times,
}

pub(super) struct Column {
    pub(super) index: usize,
    pub(super) kind: Kind,
    /// Each row's value, by a numbering that all columns share.
    pub(super) values: Vec<u32>,
    pub(super) counts: BTreeMap<u32, f64>,
    /// The share of cells of each length, for numbers and for text.
    pub(super) shapes: BTreeMap<(usize, bool), f64>,
    pub(super) is_sorted: bool,
    pub(super) has_blanks: bool,
}

impl Column {
    pub(super) fn new<'a>(sample: Sample<'a>, index: usize, numbering: &mut BTreeMap<&'a str, u32>) -> Self {
        let cells = || sample.rows.iter().map(move |row| without_point_zero(row.get(index)));
        let (mut values, mut counts, mut shapes) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
        for cell in cells() {
            let unused = numbering.len() as u32;
            values.push(*numbering.entry(cell).or_insert(unused));
            *counts.entry(values[values.len() - 1]).or_default() += 1.0;
            *shapes.entry((cell.len(), cell.starts_with(|c: char| c.is_ascii_digit()))).or_default() +=
                1.0 / sample.rows.len() as f64;
        }
        let is_sorted = cells().is_sorted() || cells().map(|cell| (cell.len(), cell)).is_sorted();
        let filled = || cells().filter(|cell| !is_missing(cell));
        let all = |holds: &dyn Fn(&str) -> bool| filled().next().is_some() && filled().all(holds);
        let is_epoch = |value: f64| [1.0, 1e3, 1e6, 1e9].iter().any(|unit| EPOCH_SECONDS.contains(&(value / unit)));
        let name = sample.names.get(index).map_or("", String::as_str);
        let kind = match () {
            _ if sample.times.contains(&index) || all(&is_time) => Kind::Times,
            // A list may begin with the ties of the people 0 and 1.
            _ if all(&is_flag) && values.len() >= FEWEST_ROWS && !is_sorted => Kind::Flags,
            _ if all(&is_number)
                && filled()
                    .any(|cell| cell.contains('.') && parse(cell, '.').is_some_and(|value| value.fract() != 0.0)) =>
            {
                Kind::Fractions
            }
            _ if all(&|cell| cell.parse().is_ok_and(is_epoch)) => Kind::Epochs,
            _ if names::is_a_measure(name) && all(&is_number) => Kind::Measure,
            _ if names::numbers_ties(name) && counts.len() == values.len() => Kind::Measure,
            _ => Kind::Labels,
        };
        Self { index, kind, values, counts, shapes, is_sorted, has_blanks: cells().any(str::is_empty) }
    }

    /// Each pair of values in a row, with the number of its rows.
    pub(super) fn pairs_with(&self, other: &Self) -> Vec<f64> {
        let mut pairs: Vec<(u32, u32)> = self.values.iter().copied().zip(other.values.iter().copied()).collect();
        pairs.sort_unstable();
        pairs.chunk_by(|a, b| a == b).map(|same| same.len() as f64).collect()
    }

    pub(super) fn is_distinct(&self) -> bool {
        self.counts.len() == self.values.len()
    }

    /// Whether `other` is a name or an attribute of what this column holds.
    pub(super) fn determines(&self, other: &Self) -> bool {
        self.values.len() >= self.counts.len() + FEWEST_ROWS / 2 && self.pairs_with(other).len() == self.counts.len()
    }

    pub(super) fn is_twin_of(&self, other: &Self) -> bool {
        self.determines(other) && other.determines(self)
    }
}
