//! The pieces that a map falls into, and the shortest links that make it whole.

use geo::{Distance, Euclidean, Haversine};
use netplace::internal::DisjointSets;
use netplace::{Network, Positions, Tie};

use super::{Outline, Point, Surface, sides};

/// Long sides are sampled so many times in the width of a median place, but at most so many times each.
const SAMPLES_PER_WIDTH: f64 = 8.0;
const MOST_SAMPLES: f64 = 64.0;

struct Sample {
    point: Point,
    piece: u32,
    place: u32,
}

/// Links each piece to the nearest place outside it, and so on until one piece is left, shortest link first. Distances
/// are between outlines where there are any. Places without a position stay as they are.
///
/// This is Kruskal's spanning tree, whose edges are all among those of the Delaunay triangulation.
pub fn shortest(borders: &Network, positions: &Positions, outlines: &[Outline]) -> netplace::Result<Vec<Tie>> {
    let surface = if positions.is_geographic() { Surface::Globe } else { Surface::Plane };
    let mut pieces = DisjointSets::new(borders.node_count(), borders.ties());
    let samples = samples(positions, outlines, surface.median_width(outlines) / SAMPLES_PER_WIDTH, &mut pieces);
    let points = samples.iter().map(|sample| Some(sample.point)).collect();
    let mesh = if surface == Surface::Globe { Positions::geographic(points) } else { Positions::planar(points) }?;

    let mut candidates: Vec<(f64, Tie)> = Vec::new();
    for [a, b] in mesh.delaunay_borders().into_iter().map(|edge| edge.map(|end| &samples[end as usize])) {
        if a.piece != b.piece {
            let (from, to) = (geo::Point::from(a.point), geo::Point::from(b.point));
            let length =
                if surface == Surface::Globe { Haversine.distance(from, to) } else { Euclidean.distance(from, to) };
            // Rounded, so that equal distances go to the earlier label on every platform.
            candidates.push((f64::from(length as f32), [a.place.min(b.place), a.place.max(b.place)]));
        }
    }
    candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut links = Vec::new();
    for (_, link) in candidates {
        if pieces.join(link) {
            links.push(link);
        }
    }
    Ok(links)
}

/// Points along the outlines, about `step` apart or closer, and each only once for a piece.
fn samples(positions: &Positions, outlines: &[Outline], step: f64, pieces: &mut DisjointSets) -> Vec<Sample> {
    let mut samples = Vec::new();
    for (position, place) in positions.points().iter().zip(0..) {
        let (piece, before) = (pieces.first(place), samples.len());
        for [a, b] in outlines.get(place as usize).into_iter().flatten().flatten().flat_map(sides) {
            let count = (libm::hypot(b[0] - a[0], b[1] - a[1]) / step).ceil().min(MOST_SAMPLES);
            let along = |at: u32| [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * f64::from(at) / count);
            samples.extend((0..count as u32).map(|at| Sample { point: along(at), piece, place }));
        }
        if samples.len() == before {
            samples.extend(position.map(|point| Sample { point, piece, place }));
        }
    }
    let key = |sample: &Sample| (sample.point.map(f64::to_bits), sample.piece);
    samples.sort_by_key(key);
    samples.dedup_by_key(|sample| key(sample));
    samples
}
