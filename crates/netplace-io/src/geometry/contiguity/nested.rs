//! Places that lie inside others: regions drawn over their districts, or a town with no hole cut for it.

use geo::{Contains, Coord, LineString, Polygon};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree, RTreeObject};

use crate::geometry::{Outline, Point, Ring, largest_polygon, sides};

/// An inner polygon may stick out of the outer one's box by this share of its own, as where the two are drawn apart.
const SLACK: f64 = 0.1;
/// Bounds the work where very many polygons are concentric.
const MOST_AROUND: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Nested {
    pub inner: u32,
    pub outer: u32,
}

struct Part<'a> {
    place: u32,
    rings: &'a [Ring],
    /// Of the place's polygons.
    is_largest: bool,
}

type Boxed<'a> = GeomWithData<Rectangle<Point>, Part<'a>>;

/// A place is inside a polygon that holds the middle of its largest part, and whose box holds that part's.
pub(super) fn find(outlines: &[Outline]) -> Vec<Nested> {
    let mut parts: Vec<Boxed> = Vec::new();
    for (outline, place) in outlines.iter().zip(0..) {
        let largest = largest_polygon(outline);
        for rings in outline.iter().filter(|rings| rings.first().is_some_and(|outer| outer.len() >= 3)) {
            let is_largest = largest.is_some_and(|largest| std::ptr::eq(largest, &rings[..]));
            parts.push(GeomWithData::new(AABB::from_points(&rings[0]).into(), Part { place, rings, is_largest }));
        }
    }
    let tree = RTree::bulk_load(parts);
    let largest: Vec<&Boxed> = tree.iter().filter(|part| part.data.is_largest).collect();
    let mut nested: Vec<Nested> = largest.into_par_iter().flat_map_iter(|part| around(part, &tree)).collect();
    nested.sort_unstable();
    nested.dedup();
    nested
}

fn around(inner: &Boxed, tree: &RTree<Boxed>) -> Vec<Nested> {
    let (low, high) = (inner.envelope().lower(), inner.envelope().upper());
    let inset = |from: Point, to: Point| [0, 1].map(|axis| from[axis] + SLACK * (to[axis] - from[axis]));
    let core = AABB::from_corners(inset(low, high), inset(high, low));
    let outers: Vec<&Boxed> = tree
        .locate_in_envelope_intersecting(AABB::from_point(core.center()))
        .filter(|outer| outer.data.place != inner.data.place && outer.envelope().contains_envelope(&core))
        .take(MOST_AROUND)
        .collect();
    if outers.is_empty() {
        return Vec::new();
    }
    let Some(middle) = middle_at(core.center()[1], inner.data.rings) else { return Vec::new() };
    let holding = outers.into_iter().filter(|outer| polygon(outer.data.rings).contains(&middle));
    holding.map(|outer| Nested { inner: inner.data.place, outer: outer.data.place }).collect()
}

/// The middle of the polygon's widest stretch at the height `y`. The library's `interior_point` panics on some rings
/// that cross themselves, which real files have.
fn middle_at(y: f64, rings: &[Ring]) -> Option<Coord> {
    let crossing = rings.iter().flat_map(sides).filter(|[a, b]| (a[1] > y) != (b[1] > y));
    let mut xs: Vec<f64> = crossing.map(|[a, b]| a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])).collect();
    xs.sort_unstable_by(f64::total_cmp);
    let [west, east] = xs.as_chunks().0.iter().max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)))?;
    Some(Coord { x: west.midpoint(*east), y })
}

fn polygon(rings: &[Ring]) -> Polygon {
    let line = |ring: &Ring| LineString::from(ring.clone());
    Polygon::new(line(&rings[0]), rings[1..].iter().filter(|hole| hole.len() >= 3).map(line).collect())
}
