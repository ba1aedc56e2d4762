//! Which polygons adjoin.

use netplace::Tie;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Outline, sides};

/// When two polygons adjoin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Contiguity {
    /// They share a vertex.
    #[default]
    Queen,
    /// They share a side.
    Rook,
}

/// Pairs of outlines that share a vertex or a side, exactly, as GeoDa and PySAL judge it. `None` where so many
/// polygons meet that the pairs would not fit in memory.
pub fn contiguous(outlines: &[&Outline], contiguity: Contiguity) -> Option<Vec<Tie>> {
    // Adding zero makes -0 and 0 the same bits.
    let bits = |point: [f64; 2]| point.map(|value| (value + 0.0).to_bits());
    let mut touches: Vec<([[u64; 2]; 2], u32)> = Vec::new();
    for (outline, place) in outlines.iter().zip(0..) {
        for (a, b) in outline.iter().flatten().flat_map(sides).map(|(a, b)| (bits(a), bits(b))) {
            match contiguity {
                Contiguity::Queen => touches.push(([a, a], place)),
                Contiguity::Rook => touches.extend((a != b).then_some(([a.min(b), a.max(b)], place))),
            }
        }
    }
    touches.par_sort_unstable();
    touches.dedup();
    let meetings = || touches.chunk_by(|a, b| a.0 == b.0);
    if meetings().map(|meeting| meeting.len().pow(2)).sum::<usize>() > 100 * touches.len() + 1_000_000 {
        return None;
    }
    let mut borders: Vec<Tie> = Vec::new();
    for meeting in meetings() {
        (1..meeting.len())
            .for_each(|later| borders.extend(meeting[..later].iter().map(|earlier| [earlier.1, meeting[later].1])));
    }
    borders.par_sort_unstable();
    borders.dedup();
    Some(borders)
}
