//! Which polygons adjoin.
//!
//! Boundary files are seldom exact: a vertex of one place lies on a side of the next, or two places were drawn apart and
//! leave a hairline gap or overlap. So there are three searches. [`shared`] finds the vertices and sides that are equal,
//! [`near`] measures the sides that are left over against each other, and [`nested`] finds places inside others.
//! Each takes O(n log n) time for n vertices, and the first about 50 bytes for each.

mod near;
mod nested;
mod shared;

use netplace::Tie;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use nested::Nested;

use super::{Outline, Surface};

/// The default tolerance, as a share of the median place's width and at most in metres or map units.
const TOLERANCE_SHARE: f64 = 1e-3;
const MOST_TOLERANCE: f64 = 10.0;
/// Places within so many tolerances of each other are reported as near misses.
pub const NEAR_MISS: f64 = 10.0;
/// A side is longer than so many tolerances. Around a corner, two outlines stay within one for about two.
const SHORTEST_SIDE: f64 = 4.0;

/// When two polygons adjoin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Contiguity {
    /// They meet anywhere.
    #[default]
    Queen,
    /// They meet along a side.
    Rook,
}

#[derive(Debug)]
pub struct Adjoining {
    /// In order, each once.
    pub borders: Vec<Tie>,
    /// How many of the borders have no vertex or side in common.
    pub inexact: usize,
    /// Pairs whose gap is over the tolerance, but within [`NEAR_MISS`] times it.
    pub near_misses: Vec<Tie>,
    pub nested: Vec<Nested>,
}

/// In metres for degrees, and otherwise in the map's unit. It has one significant digit, so that it can be said exactly.
pub fn default_tolerance(outlines: &[Outline], surface: Surface) -> f64 {
    let tolerance = (TOLERANCE_SHARE * surface.median_width(outlines) * surface.scale()).min(MOST_TOLERANCE);
    format!("{tolerance:.0e}").parse().expect("a number reads back")
}

/// With a tolerance of 0, only equal vertices and sides count, as in GeoDa and PySAL. `None` where so many polygons meet that the pairs would not fit in memory.
pub fn adjoining(outlines: &[Outline], surface: Surface, contiguity: Contiguity, tolerance: f64) -> Option<Adjoining> {
    let tolerance = tolerance / surface.scale();
    let sides = shared::sides(outlines)?;
    let exact = match contiguity {
        Contiguity::Queen => shared::vertices(outlines)?,
        Contiguity::Rook => sides.pairs,
    };
    if tolerance == 0.0 {
        return Some(Adjoining { borders: exact, inexact: 0, near_misses: Vec::new(), nested: Vec::new() });
    }
    let contacts = near::contacts(outlines, &sides.sealed, surface, tolerance)?;
    let nested = nested::find(outlines);

    let is_border = |contact: &&near::Contact| match contiguity {
        Contiguity::Queen => contact.gap <= tolerance,
        Contiguity::Rook => contact.overlaps || contact.length > SHORTEST_SIDE * tolerance,
    };
    let exact_count = exact.len();
    let mut borders = exact;
    borders.extend(contacts.iter().filter(is_border).map(|contact| contact.pair));
    borders.extend(nested.iter().map(|&Nested { inner, outer }| [inner.min(outer), inner.max(outer)]));
    borders.par_sort_unstable();
    borders.dedup();

    let is_missed = |contact: &&near::Contact| contact.gap > tolerance && borders.binary_search(&contact.pair).is_err();
    let near_misses = contacts.iter().filter(is_missed).map(|contact| contact.pair).collect();
    Some(Adjoining { inexact: borders.len() - exact_count, borders, near_misses, nested })
}

/// How many pairs may be looked at among `count` things, before they count as piled on top of each other.
fn most_pairs(count: usize) -> usize {
    100 * count + 1_000_000
}
