//! Unordered pairs of places or of regions, and ties that someone counted for them.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::{Result, Tie};

/// Numbers the unordered pairs of places, a place with itself included, row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Pairs {
    pub(crate) places: usize,
}

impl Pairs {
    pub(crate) fn count(self) -> usize {
        self.places * (self.places + 1) / 2
    }

    #[inline]
    pub(crate) fn number(self, a: u32, b: u32) -> usize {
        let (low, high) = (a.min(b), a.max(b));
        low as usize * (2 * self.places as u32 - low - 1) as usize / 2 + high as usize
    }

    /// [`number`](Self::number) in 32 bits, for twice the vector lanes. It holds up to 65,535 places.
    #[inline(always)]
    pub(crate) fn short_number(self, a: u32, b: u32) -> u32 {
        let (low, high) = (a.min(b), a.max(b));
        low * (2 * self.places as u32 - low - 1) / 2 + high
    }

    /// All pairs, in the order of their numbers.
    pub(crate) fn iter(self) -> impl Iterator<Item = Tie> {
        (0..self.places as u32).flat_map(move |a| (a..self.places as u32).map(move |b| [a, b]))
    }
}

/// A table of observed ties (an origin–destination or mixing matrix), checked and summed by pair. Both a law to settle
/// like and the data of `fit` and `compare` are made from this.
pub(crate) struct MixingMatrix {
    /// Each pair that has ties, once and in order. One that is also `missing` has those of the rows that gave a count.
    pub(crate) listed: Vec<(Tie, f64)>,
    /// The pairs that were not counted, in order.
    pub(crate) missing: Vec<Tie>,
}

impl MixingMatrix {
    /// Sums `counts` over both directions of each pair. `None` makes the pair missing, and so are all ties inside places
    /// if none is listed.
    pub(crate) fn new(places: usize, counts: impl IntoIterator<Item = (Tie, Option<f64>)>) -> Result<Self> {
        let (mut rows, mut missing, mut has_diagonal) = (Vec::new(), Vec::new(), false);
        for ([a, b], ties) in counts {
            let pair = [a.min(b), a.max(b)];
            require((pair[1] as usize) < places, "the index of a place", pair[1], "less than the number of places")?;
            has_diagonal |= a == b;
            match ties {
                None => missing.push(pair),
                Some(0.0) => {}
                Some(ties) => {
                    require((0.0..1e30).contains(&ties), "a count of ties", ties, "a finite number, 0 or more")?;
                    rows.push((pair, ties));
                }
            }
        }
        if !has_diagonal {
            missing.extend((0..places as u32).map(|place| [place; 2]));
        }
        missing.par_sort_unstable();
        missing.dedup();
        // Sums of floats depend on their order, and the order of the rows must not show.
        rows.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let summed = |same_pair: &[(Tie, f64)]| (same_pair[0].0, same_pair.iter().map(|row| row.1).sum());
        Ok(Self { listed: rows.chunk_by(|a, b| a.0 == b.0).map(summed).collect(), missing })
    }
}
