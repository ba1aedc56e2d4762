//! Points and polygons: where each is, and which adjoin. It knows no file.

mod contiguity;

pub use contiguity::{Contiguity, contiguous};

pub type Ring = Vec<[f64; 2]>;
/// Polygons, each an outer ring and then its holes.
pub type Outline = Vec<Vec<Ring>>;

#[derive(Clone, Debug)]
pub enum Shape {
    None,
    Point([f64; 2]),
    Area(Outline),
}

fn sides(ring: &Ring) -> impl Iterator<Item = ([f64; 2], [f64; 2])> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Twice the signed area of the triangle that a side makes with `origin`.
fn cross(origin: [f64; 2], (a, b): ([f64; 2], [f64; 2])) -> f64 {
    (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0])
}

/// Positive for a ring that runs anticlockwise.
pub fn signed_area(ring: &Ring) -> f64 {
    sides(ring).map(|side| cross(ring[0], side)).sum::<f64>() / 2.0
}

impl Shape {
    /// The point, or the centroid of the largest polygon, which stays on land when islands straddle the date line.
    pub fn centre(&self) -> Option<[f64; 2]> {
        let outline = match self {
            Shape::None => return None,
            Shape::Point(point) => return Some(*point),
            Shape::Area(outline) => outline,
        };
        let outer_rings = outline.iter().filter_map(|polygon| polygon.first()).filter(|ring| !ring.is_empty());
        let (area, ring) =
            outer_rings.map(|ring| (signed_area(ring), ring)).max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))?;
        let moment = |axis: usize| {
            sides(ring).map(|(a, b)| (a[axis] + b[axis] - 2.0 * ring[0][axis]) * cross(ring[0], (a, b))).sum::<f64>()
        };
        let within = |axis: usize, value: f64| {
            let (low, high) = ring
                .iter()
                .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point[axis]), high.max(point[axis])));
            value.max(low).min(high)
        };
        Some(
            [0, 1]
                .map(|axis| within(axis, ring[0][axis] + if area == 0.0 { 0.0 } else { moment(axis) / (6.0 * area) })),
        )
    }
}
