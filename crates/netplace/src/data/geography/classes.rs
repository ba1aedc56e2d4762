//! Classes of distance: class 0 is within a place, and each later one ends twice as far out as the one before.
//!
//! So two places at the distance d are in class 1 + ⌈log₂(d / first bound)⌉, and at least in class 1. Finding that takes
//! constant time, from 16 bytes for each place or from a table of hops.

use wide::{f32x4, i32x4};

use super::hops::Hops;
use super::{Geography, Measure, Metric};

pub(crate) const MOST_CLASSES: usize = 16;

/// Bounds in kilometres are this times a power of two, so that 100 km is one of them.
const ROUND_KM: f64 = 100.0;

/// Places whose classes are found together, in vector lanes.
pub(crate) const LANES: usize = 4;

/// The square of an arc over that of its chord, as a polynomial in the latter. The first terms are its series, and the
/// last two make it exact at 6,400 and 12,800 km, the only bounds so long that they matter.
const ARC_OVER_CHORD: [f64; 4] = [1.0 / 12.0, 1.0 / 90.0, 1.313553e-03, 8.951321e-04];

/// Finds the class of a pair of places. Settling spends most of its time here, and is compiled for each kind.
pub(crate) trait Classifier {
    /// What a place brings to the question.
    type Spot: Copy;
    fn spot(&self, place: u32) -> Self::Spot;
    /// The class of two different places.
    fn class_apart(&self, a: Self::Spot, b: Self::Spot) -> usize;

    /// [`class_apart`](Self::class_apart) from each of two places to each of `places`.
    #[inline(always)]
    fn classes_apart(&self, from: [Self::Spot; 2], places: [u32; LANES]) -> [i32x4; 2] {
        from.map(|from| places.map(|place| self.class_apart(from, self.spot(place)) as i32).into())
    }

    #[inline(always)]
    fn class(&self, a: u32, b: u32) -> usize {
        if a == b { 0 } else { self.class_apart(self.spot(a), self.spot(b)) }
    }
}

pub(crate) enum Lookup<'a> {
    Points(&'a Points),
    Hops(HopCounts<'a>),
}

/// The classes of one map.
pub(crate) struct DistanceClasses {
    /// The greatest distance in each class.
    pub(crate) bounds: Vec<f64>,
    points: Option<Points>,
}

impl DistanceClasses {
    pub(crate) fn new(geography: &Geography) -> Self {
        let metric = &geography.metric;
        let anchor = geography.inhabited[0];
        // No two of some places are farther apart than this, rounding included.
        let span =
            |places: &[u32]| 2.001 * places.iter().map(|&place| metric.distance(anchor, place)).fold(0.0, f64::max);
        let unit = if metric.measure() == Measure::Kilometres { ROUND_KM } else { 1.0 };
        let mut first = unit * libm::exp2(libm::log2(geography.spacing / unit).floor());
        let inhabited_span = span(&geography.inhabited);
        while first * f64::from(1 << (MOST_CLASSES - 2)) < inhabited_span {
            first *= 2.0;
        }
        // Empty places may add classes, but change none. The last class stretches to hold the farthest of them.
        let whole_span = span(&(0..geography.place_count() as u32).collect::<Vec<_>>());
        let mut bounds = vec![0.0, first];
        while bounds[bounds.len() - 1] < whole_span {
            let doubled = 2.0 * bounds[bounds.len() - 1];
            bounds.push(if bounds.len() + 1 == MOST_CLASSES { doubled.max(whole_span) } else { doubled });
        }
        let points = match metric {
            Metric::Space { points, positions } => {
                Some(Points::new(points, points[anchor as usize], &bounds, positions.radius()))
            }
            Metric::Hops(_) => None,
        };
        Self { bounds, points }
    }

    pub(crate) fn lookup<'a>(&'a self, geography: &'a Geography) -> Lookup<'a> {
        match (&self.points, &geography.metric) {
            (Some(points), _) => Lookup::Points(points),
            (None, Metric::Hops(hops)) => {
                let (first_bound, last_class) = (self.bounds[1] as u32, self.bounds.len() - 1);
                Lookup::Hops(HopCounts { hops, first_bound, last_class })
            }
            (None, Metric::Space { .. }) => unreachable!("the classes are those of another map"),
        }
    }
}

impl Lookup<'_> {
    #[inline]
    pub(crate) fn class(&self, a: u32, b: u32) -> usize {
        match self {
            Lookup::Points(points) => points.class(a, b),
            Lookup::Hops(hops) => hops.class(a, b),
        }
    }
}

/// The square of the last bound, in units of the first.
const FARTHEST: f32 = (1u32 << (2 * (MOST_CLASSES - 2))) as f32;

/// Points in units of the first bound, so that the exponent of a squared distance gives its class.
pub(crate) struct Points {
    points: Vec<[f32; 4]>,
    /// [`ARC_OVER_CHORD`] in those units, or zeros in a plane.
    stretch: [f32; 4],
}

impl Points {
    /// Single precision is kept for the distances from `anchor`.
    fn new(points: &[[f64; 3]], anchor: [f64; 3], bounds: &[f64], radius: Option<f64>) -> Self {
        let (is_sphere, unit) = (radius.is_some(), bounds[1] / radius.unwrap_or(1.0));
        let scaled = |point: &[f64; 3]| {
            let [x, y, z] = [0, 1, 2].map(|axis| ((point[axis] - anchor[axis]) / unit) as f32);
            [x, y, z, 0.0]
        };
        // Terms too small to show are left out, since subnormal numbers are slow.
        let term = |power: usize| {
            Some((ARC_OVER_CHORD[power] * unit.powi(2 * power as i32 + 2)) as f32)
                .filter(|term| is_sphere && *term > 1e-30)
        };
        Self {
            points: points.iter().map(scaled).collect(),
            stretch: std::array::from_fn(|power| term(power).unwrap_or(0.0)),
        }
    }

    /// The classes of the gaps between one point and those in the lanes.
    #[inline(always)]
    fn classes_from(&self, from: [f32; 4], [x, y, z]: [f32x4; 3]) -> i32x4 {
        let (x, y, z) = (x - from[0], y - from[1], z - from[2]);
        let (chord, [a, b, c, d]) = (x * x + y * y + z * z, self.stretch);
        let squared = chord + chord * chord * ((chord * b + a) + chord * chord * (chord * d + c));
        // The class is 1 + ⌈log₄ squared⌉. A float's exponent starts at bit 23, so taking away the bits of 1.0 and
        // shifting by 24 gives ⌊log₄⌋. One bit less and one class more turn that floor into the ceiling.
        let bits: i32x4 = bytemuck::cast(squared.fast_max(1.0.into()).fast_min(FARTHEST.into()));
        (bits - (1f32.to_bits() as i32 + 1 - (2 << 24))) >> 24
    }
}

impl Classifier for Points {
    type Spot = [f32; 4];

    #[inline(always)]
    fn spot(&self, place: u32) -> [f32; 4] {
        self.points[place as usize]
    }

    #[inline(always)]
    fn class_apart(&self, a: [f32; 4], b: [f32; 4]) -> usize {
        self.classes_from(a, [b[0].into(), b[1].into(), b[2].into()]).to_array()[0] as usize
    }

    #[inline(always)]
    fn classes_apart(&self, from: [[f32; 4]; 2], places: [u32; LANES]) -> [i32x4; 2] {
        let spot = |lane: usize| f32x4::from(self.spot(places[lane]));
        let [x, y, z, _] = f32x4::transpose([spot(0), spot(1), spot(2), spot(3)]);
        [self.classes_from(from[0], [x, y, z]), self.classes_from(from[1], [x, y, z])]
    }
}

pub(crate) struct HopCounts<'a> {
    hops: &'a Hops,
    first_bound: u32,
    last_class: usize,
}

impl Classifier for HopCounts<'_> {
    type Spot = u32;

    #[inline(always)]
    fn spot(&self, place: u32) -> u32 {
        place
    }

    #[inline(always)]
    fn class_apart(&self, a: u32, b: u32) -> usize {
        let first_bounds = u32::from(self.hops.between(a, b)).div_ceil(self.first_bound);
        (first_bounds.next_power_of_two().ilog2() as usize + 1).min(self.last_class)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::Map;
    use crate::{Places, Positions};

    #[test]
    fn a_pair_falls_between_the_bounds_of_its_class() {
        let planar = Map::voronoi(300).unwrap().generate(1);
        let unplaced = Places::new(planar.borders().clone(), vec![1.0; 300]).unwrap();
        let on_the_globe = |point: &Option<[f64; 2]>| point.map(|[x, y]| [360.0 * x - 180.0, 170.0 * y - 85.0]);
        let degrees = planar.positions().unwrap().points().iter().map(on_the_globe).collect();
        let global = unplaced.clone().with_positions(Positions::geographic(degrees).unwrap()).unwrap();
        for places in [planar, unplaced, global, Map::grid(17, 17).unwrap().generate(1)] {
            let geography = Geography::new(&places).unwrap();
            let classes = DistanceClasses::new(&geography);
            let count = places.count() as u32;
            for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let (class, distance) = (classes.lookup(&geography).class(a, b), geography.metric.distance(a, b));
                let (low, high) = (classes.bounds[class - 1], classes.bounds[class]);
                assert!(
                    low * (1.0 - 1e-5) < distance && distance < high * (1.0 + 1e-5),
                    "{distance} in {low} to {high}"
                );
            }
        }
    }
}
