//! Rings that step across the antimeridian, from 179 to -179, and so seem to go the long way round the globe.

use super::{Outline, Ring, signed_area};

/// A longer step in longitude is taken the other way round.
const LONGEST_STEP: f64 = 270.0;

/// Lets such rings go on past 180 instead.
pub fn unwrap(outline: &mut Outline) {
    for rings in outline {
        let Some(outer) = rings.first().and_then(unwrapped) else { continue };
        let west = outer.iter().map(|point| point[0]).fold(f64::MAX, f64::min);
        rings[0] = outer;
        for point in rings[1..].iter_mut().flatten().filter(|point| point[0] < west) {
            point[0] += 360.0;
        }
    }
}

/// `None` if the ring does not cross, or is meant to go all the way round, as those of polar caps and bands do.
fn unwrapped(ring: &Ring) -> Option<Ring> {
    if !ring.windows(2).any(|side| (side[1][0] - side[0][0]).abs() > LONGEST_STEP) {
        return None;
    }
    let moved: Ring = ring.iter().map(|&[x, y]| [if x < 0.0 { x + 360.0 } else { x }, y]).collect();
    let is_in_one_piece = super::sides(&moved).all(|[a, b]| (b[0] - a[0]).abs() < 180.0);
    (is_in_one_piece && signed_area(&moved) != 0.0).then_some(moved)
}
