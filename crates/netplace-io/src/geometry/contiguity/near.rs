//! How near the sides of different places come, and for how long. Short stretches of outline go into an R-tree, and
//! only the sides of stretches whose boxes meet are measured.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use geo::{Distance, Euclidean, Intersects, Line, LineLocatePoint};
use netplace::Tie;
use rayon::prelude::*;
use rstar::{AABB, Envelope, RTree, RTreeObject};

use super::{NEAR_MISS, most_pairs};
use crate::geometry::{self, Outline, Point, Surface};

const STRETCH_SIDES: usize = 8;

type Side = [Point; 2];

/// How two places meet. Lengths are in the unit of the y axis.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    pub pair: Tie,
    pub gap: f64,
    /// How much of the first place's outline runs within the tolerance of the second's.
    pub length: f64,
    /// Their outlines cross by more than the tolerance.
    pub overlaps: bool,
}

/// Sides that follow each other in one ring.
struct Stretch {
    place: u32,
    sides: Range<usize>,
    bounds: AABB<Point>,
    /// It is repeated a turn further west, to meet what lies across the antimeridian.
    is_copy: bool,
}

impl RTreeObject for Stretch {
    type Envelope = AABB<Point>;

    fn envelope(&self) -> AABB<Point> {
        self.bounds
    }
}

struct Search {
    sides: Vec<Side>,
    surface: Surface,
    tolerance: f64,
}

/// The pairs of places that come within [`NEAR_MISS`] tolerances along sides that are not `sealed`, in order.
pub(super) fn contacts(
    outlines: &[Outline],
    sealed: &[bool],
    surface: Surface,
    tolerance: f64,
) -> Option<Vec<Contact>> {
    let mut search = Search { sides: Vec::new(), surface, tolerance };
    let mut stretches = search.add_outlines(outlines, sealed);
    if surface == Surface::Globe {
        search.repeat_eastern_edge(&mut stretches);
    }
    let (allowed, looked_at) = (most_pairs(stretches.len()), AtomicUsize::new(0));
    let tree = RTree::bulk_load(stretches);
    let around = |stretch: &Stretch| {
        let is_partner = |other: &&Stretch| other.place > stretch.place && !(other.is_copy && stretch.is_copy);
        let others: Vec<&Stretch> =
            tree.locate_in_envelope_intersecting(search.reach(stretch.bounds)).filter(is_partner).collect();
        let is_allowed = looked_at.fetch_add(others.len(), Ordering::Relaxed) + others.len() <= allowed;
        is_allowed.then(|| search.measure(stretch, others))
    };
    // In the tree's order, neighbours follow each other and stay in the cache.
    let in_order: Vec<&Stretch> = tree.iter().collect();
    let mut contacts: Vec<Contact> = in_order.into_par_iter().map(around).while_some().flatten_iter().collect();
    if looked_at.into_inner() > allowed {
        return None;
    }
    contacts.par_sort_unstable_by(|a, b| a.pair.cmp(&b.pair).then(a.length.total_cmp(&b.length)));
    contacts.dedup_by(|later, earlier| {
        let is_same = later.pair == earlier.pair;
        if is_same {
            earlier.gap = earlier.gap.min(later.gap);
            earlier.length += later.length;
            earlier.overlaps |= later.overlaps;
        }
        is_same
    });
    Some(contacts)
}

impl Search {
    fn add_outlines(&mut self, outlines: &[Outline], sealed: &[bool]) -> Vec<Stretch> {
        let (mut stretches, mut sealed) = (Vec::new(), sealed.iter());
        for (outline, place) in outlines.iter().zip(0..) {
            for ring in outline.iter().flatten() {
                let open: Vec<Side> = geometry::sides(ring).filter(|_| sealed.next() == Some(&false)).collect();
                for sides in open.chunk_by(|a, b| a[1] == b[0]).flat_map(|run| run.chunks(STRETCH_SIDES)) {
                    stretches.push(self.add(place, sides, false));
                }
            }
        }
        stretches
    }

    fn add(&mut self, place: u32, sides: &[Side], is_copy: bool) -> Stretch {
        let start = self.sides.len();
        self.sides.extend(sides);
        Stretch { place, sides: start..self.sides.len(), bounds: AABB::from_points(sides.as_flattened()), is_copy }
    }

    fn repeat_eastern_edge(&mut self, stretches: &mut Vec<Stretch>) {
        let west = stretches.iter().map(|stretch| stretch.bounds.lower()[0]).fold(f64::MAX, f64::min);
        let mut copies = Vec::new();
        for stretch in stretches.iter() {
            if self.reach(stretch.bounds).upper()[0] - 360.0 >= west {
                let sides = self.sides[stretch.sides.clone()].iter();
                let moved: Vec<Side> = sides.map(|side| side.map(|[x, y]| [x - 360.0, y])).collect();
                copies.push(self.add(stretch.place, &moved, true));
            }
        }
        stretches.append(&mut copies);
    }

    /// The box that holds all that is near enough to be measured.
    fn reach(&self, bounds: AABB<Point>) -> AABB<Point> {
        let ([west, south], [east, north]) = (bounds.lower(), bounds.upper());
        let up = NEAR_MISS * self.tolerance;
        let across = up / self.surface.narrowing(south.abs().max(north.abs()));
        AABB::from_corners([west - across, south - up], [east + across, north + up])
    }

    /// A contact for each side of `stretch` with each place that is near it.
    fn measure(&self, stretch: &Stretch, mut others: Vec<&Stretch>) -> Vec<Contact> {
        others.sort_unstable_by_key(|other| other.place);
        let mut contacts = Vec::new();
        for &side in &self.sides[stretch.sides.clone()] {
            let reach = self.reach(AABB::from_corners(side[0], side[1]));
            for of_one_place in others.chunk_by(|a, b| a.place == b.place) {
                let near = of_one_place
                    .iter()
                    .filter(|other| reach.intersects(&other.bounds))
                    .flat_map(|other| &self.sides[other.sides.clone()])
                    .filter(|other| reach.intersects(&AABB::from_corners(other[0], other[1])));
                let contact = self.contact([stretch.place, of_one_place[0].place], side, near);
                if contact.gap <= NEAR_MISS * self.tolerance {
                    contacts.push(contact);
                }
            }
        }
        contacts
    }

    fn contact<'a>(&self, pair: Tie, side: Side, others: impl Iterator<Item = &'a Side>) -> Contact {
        let mut contact = Contact { pair, gap: f64::INFINITY, length: 0.0, overlaps: false };
        // The parts of `side` that run along one of the others, from 0 at its start to 1 at its end.
        let mut spans: Vec<[f64; 2]> = Vec::new();
        for &other in others {
            let (mut from, mut to) = (f64::INFINITY, f64::NEG_INFINITY);
            for (end, opposite) in [(side[0], other), (side[1], other), (other[0], side), (other[1], side)] {
                let gap = Euclidean.distance(&geo::Point::new(0.0, 0.0), &self.seen_from(end, opposite));
                contact.gap = contact.gap.min(gap);
                if gap <= self.tolerance {
                    let along = self.seen_from(end, side).line_locate_point(&geo::Point::new(0.0, 0.0)).unwrap_or(0.0);
                    (from, to) = (from.min(along), to.max(along));
                }
            }
            if from <= to {
                spans.push([from, to]);
            } else if Line::new(side[0], side[1]).intersects(&Line::new(other[0], other[1])) {
                (contact.gap, contact.overlaps) = (0.0, true);
            }
        }
        if !spans.is_empty() {
            let end = self.seen_from(side[0], side).end;
            contact.length = covered(spans) * libm::hypot(end.x, end.y);
        }
        contact
    }

    /// `side` in a plane that has its origin at `origin`, and true lengths around it.
    fn seen_from(&self, origin: Point, side: Side) -> Line {
        let narrowing = self.surface.narrowing(origin[1]);
        let [start, end] = side.map(|[x, y]| [(x - origin[0]) * narrowing, y - origin[1]]);
        Line::new(start, end)
    }
}

/// The length of the union of spans that lie between 0 and 1.
fn covered(mut spans: Vec<[f64; 2]>) -> f64 {
    spans.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let (mut length, mut reached) = (0.0, 0.0);
    for [from, to] in spans {
        if to > reached {
            length += to - from.max(reached);
            reached = to;
        }
    }
    length
}
