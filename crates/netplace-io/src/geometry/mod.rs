//! Points and polygons: where each is, and which adjoin. It knows no file.

pub mod antimeridian;
pub mod contiguity;
mod crs;
pub mod links;

pub use contiguity::Contiguity;
pub use crs::Crs;

pub type Point = [f64; 2];
pub type Ring = Vec<Point>;
/// Polygons, each an outer ring and then its holes.
pub type Outline = Vec<Vec<Ring>>;

const METRES_PER_DEGREE: f64 = 111_195.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Shape {
    #[default]
    None,
    Point(Point),
    Area(Outline),
}

impl Shape {
    /// The shape of a place in several parts: its polygons, or else its one point. `None` if it has several points.
    pub fn of_parts(parts: impl IntoIterator<Item = Shape>) -> Option<Self> {
        let (mut outline, mut points) = (Outline::new(), Vec::new());
        for part in parts {
            match part {
                Shape::None => {}
                Shape::Point(point) => points.push(point),
                Shape::Area(polygons) => outline.extend(polygons),
            }
        }
        points.dedup();
        match points[..] {
            _ if !outline.is_empty() => Some(Shape::Area(outline)),
            [] => Some(Shape::None),
            [point] => Some(Shape::Point(point)),
            _ => None,
        }
    }

    pub fn vertices(&self) -> impl Iterator<Item = &Point> {
        let (point, outline) = match self {
            Shape::None => (None, &[][..]),
            Shape::Point(point) => (Some(point), &[][..]),
            Shape::Area(outline) => (None, &outline[..]),
        };
        outline.iter().flatten().flatten().chain(point)
    }
}

/// What coordinates are measured on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surface {
    Plane,
    /// They are longitudes and latitudes.
    Globe,
}

impl Surface {
    /// The length of one unit of y: in metres on the globe, and in map units in a plane.
    fn scale(self) -> f64 {
        if self == Surface::Globe { METRES_PER_DEGREE } else { 1.0 }
    }

    /// The length of one unit of x in units of y, kept above zero at the poles.
    fn narrowing(self, y: f64) -> f64 {
        if self == Surface::Globe { libm::cos(y.to_radians()).max(1e-3) } else { 1.0 }
    }

    /// The side of a square as large as the median place's largest polygon, in units of y.
    fn median_width(self, outlines: &[Outline]) -> f64 {
        let area = |outer: &Ring| signed_area(outer).abs() * self.narrowing(centroid(outer)[1]);
        let mut areas: Vec<f64> =
            outlines.iter().filter_map(|outline| largest_polygon(outline)).map(|rings| area(&rings[0])).collect();
        areas.sort_unstable_by(f64::total_cmp);
        areas.get(areas.len() / 2).map_or(0.0, |area| area.sqrt())
    }
}

/// With one from the last vertex to the first, whether or not those are the same.
fn sides(ring: &Ring) -> impl Iterator<Item = [Point; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
}

/// Twice the signed area of the triangle that a side makes with `origin`.
fn cross(origin: Point, [a, b]: [Point; 2]) -> f64 {
    (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0])
}

/// Positive for a ring that runs anticlockwise.
pub fn signed_area(ring: &Ring) -> f64 {
    sides(ring).map(|side| cross(ring[0], side)).sum::<f64>() / 2.0
}

/// Its outer ring has a vertex.
fn largest_polygon(outline: &[Vec<Ring>]) -> Option<&[Ring]> {
    let drawn = outline.iter().filter(|rings| rings.first().is_some_and(|outer| !outer.is_empty()));
    let sized = drawn.map(|rings| (signed_area(&rings[0]).abs(), &rings[..]));
    sized.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, rings)| rings)
}

/// The centroid of the largest polygon, which stays on land when a place has far islands.
pub fn centre(outline: &Outline) -> Option<Point> {
    largest_polygon(outline).map(|rings| centroid(&rings[0]))
}

/// Kept within the ring's box, which that of a ring that crosses itself may leave.
fn centroid(ring: &Ring) -> Point {
    let (area, origin) = (signed_area(ring), ring[0]);
    [0, 1].map(|axis| {
        let moment: f64 =
            sides(ring).map(|[a, b]| (a[axis] + b[axis] - 2.0 * origin[axis]) * cross(origin, [a, b])).sum();
        let value = origin[axis] + if area == 0.0 { 0.0 } else { moment / (6.0 * area) };
        let values = || ring.iter().map(|point| point[axis]);
        value.max(values().fold(f64::MAX, f64::min)).min(values().fold(f64::MIN, f64::max))
    })
}
