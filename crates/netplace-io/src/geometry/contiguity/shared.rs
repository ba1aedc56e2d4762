//! Vertices and sides that two places have exactly in common, found by sorting.

use netplace::Tie;
use rayon::prelude::*;

use super::most_pairs;
use crate::geometry::{self, Outline, Point, signed_area};

/// Adding zero makes -0 and 0 the same bits.
fn bits(point: Point) -> [u64; 2] {
    point.map(|value| (value + 0.0).to_bits())
}

/// The pairs of places that share a vertex.
pub(super) fn vertices(outlines: &[Outline]) -> Option<Vec<Tie>> {
    let mut all: Vec<([u64; 2], u32)> = Vec::new();
    for (outline, place) in outlines.iter().zip(0..) {
        all.extend(outline.iter().flatten().flatten().map(|&point| (bits(point), place)));
    }
    all.par_sort_unstable();
    all.dedup();
    pairs(all.chunk_by(|a, b| a.0 == b.0), |entry| entry.1)
}

pub(super) struct Sides {
    /// The places that share a side.
    pub pairs: Vec<Tie>,
    /// For each side of each ring in turn, whether there is nothing more to find along it: it has no length, or it has
    /// one polygon on either hand. So a map that is drawn exactly gains no border from the tolerance.
    pub sealed: Vec<bool>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    /// The lower end first.
    ends: [[u64; 2]; 2],
    place: u32,
    /// Whether the place lies to the left, going from the first end to the second.
    is_left: bool,
    number: usize,
}

pub(super) fn sides(outlines: &[Outline]) -> Option<Sides> {
    let (mut all, mut sealed) = (Vec::new(), Vec::new());
    for (outline, place) in outlines.iter().zip(0..) {
        for (position, ring) in outline.iter().flat_map(|polygon| polygon.iter().enumerate()) {
            let is_hole = position > 0;
            let has_inside_left = (signed_area(ring) > 0.0) != is_hole;
            for [a, b] in geometry::sides(ring).map(|side| side.map(bits)) {
                if a != b {
                    let is_left = has_inside_left == (a < b);
                    all.push(Side { ends: [a.min(b), a.max(b)], place, is_left, number: sealed.len() });
                }
                sealed.push(a == b);
            }
        }
    }
    all.par_sort_unstable();
    let equal_sides = all.chunk_by(|a, b| a.ends == b.ends);
    for equal in equal_sides.clone() {
        if let [one, other] = equal
            && one.is_left != other.is_left
        {
            sealed[one.number] = true;
            sealed[other.number] = true;
        }
    }
    Some(Sides { pairs: pairs(equal_sides, |side| side.place)?, sealed })
}

/// All pairs of places within each meeting, where they come in order.
fn pairs<'a, T: 'a>(meetings: impl Iterator<Item = &'a [T]> + Clone, place: impl Fn(&T) -> u32) -> Option<Vec<Tie>> {
    let entries = meetings.clone().map(<[T]>::len).sum();
    if meetings.clone().map(|meeting| meeting.len().pow(2)).sum::<usize>() > most_pairs(entries) {
        return None;
    }
    let mut pairs: Vec<Tie> = Vec::new();
    for meeting in meetings {
        for (count, later) in meeting.iter().map(&place).enumerate() {
            let earlier = meeting[..count].iter().map(&place).filter(|&earlier| earlier != later);
            pairs.extend(earlier.map(|earlier| [earlier, later]));
        }
    }
    pairs.par_sort_unstable();
    pairs.dedup();
    Some(pairs)
}
