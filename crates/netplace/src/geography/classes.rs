//! Classes of distance: class 0 is within a place, and each later one ends twice as far out as the one before.

use super::hops::Hops;
use super::{Geography, Measure, Metric};
use crate::positions::EARTH_RADIUS_KM;

pub(crate) const MOST_CLASSES: usize = 16;

/// Bounds in kilometres are this times a power of two, so that 100 km is one of them.
const ROUND_KM: f64 = 100.0;

/// Finds the class of a pair of places. Settling spends most of its time here, and is compiled for each kind.
pub(crate) trait Classifier {
    /// What a place brings to the question.
    type Spot: Copy;
    fn spot(&self, place: u32) -> Self::Spot;
    /// The class of two different places.
    fn class_apart(&self, a: Self::Spot, b: Self::Spot) -> usize;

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
        let from_first = (0..geography.place_count() as u32).map(|place| metric.distance(0, place));
        // No two places are farther apart than this, rounding included.
        let widest = 2.001 * from_first.fold(0.0, f64::max);
        let unit = if metric.measure() == Measure::Kilometres { ROUND_KM } else { 1.0 };
        let mut first = unit * libm::exp2(libm::log2(geography.spacing / unit).floor());
        while first * f64::from(1 << (MOST_CLASSES - 2)) < widest {
            first *= 2.0;
        }
        let mut bounds = vec![0.0, first];
        while bounds[bounds.len() - 1] < widest {
            bounds.push(2.0 * bounds[bounds.len() - 1]);
        }
        let points = match metric {
            Metric::Space { points, .. } => Some(Points::new(points, &bounds, metric.measure())),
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

/// Points in units of the first bound, so that the exponent of a squared gap all but gives its class.
pub(crate) struct Points {
    points: Vec<[f32; 4]>,
    /// The greatest squared gap in each class. On a sphere these fall a little short of the powers of four.
    limits: [f32; MOST_CLASSES],
}

impl Points {
    fn new(points: &[[f64; 3]], bounds: &[f64], measure: Measure) -> Self {
        let straight_line = |distance: f64| match measure {
            Measure::Kilometres => {
                2.0 * libm::sin((distance / (2.0 * EARTH_RADIUS_KM)).min(std::f64::consts::FRAC_PI_2))
            }
            _ => distance,
        };
        let unit = straight_line(bounds[1]);
        let mut limits = [f32::INFINITY; MOST_CLASSES];
        for (limit, &bound) in limits.iter_mut().zip(&bounds[..bounds.len() - 1]) {
            *limit = (straight_line(bound) / unit).powi(2) as f32;
        }
        let scaled = |point: &[f64; 3]| {
            let [x, y, z] = [0, 1, 2].map(|axis| ((point[axis] - points[0][axis]) / unit) as f32);
            [x, y, z, 0.0]
        };
        Self { points: points.iter().map(scaled).collect(), limits }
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
        let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
        let gap_squared = x * x + y * y + z * z;
        // Two steps of the exponent make one class. This is the class, or the one before it.
        let above_a_quarter = gap_squared.to_bits().saturating_sub(0.25f32.to_bits() + 1);
        let class = ((above_a_quarter >> 24) as usize + 1) % MOST_CLASSES;
        class + usize::from(gap_squared > self.limits[class])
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
    use crate::generate::Map;
    use crate::{Places, Positions};

    #[test]
    fn a_pair_falls_between_the_bounds_of_its_class() {
        let planar = Map::voronoi(300).unwrap().generate(1);
        let unplaced = Places::new(planar.borders().clone(), vec![1.0; 300]).unwrap();
        let on_the_globe = |point: &Option<[f64; 2]>| point.map(|[x, y]| [360.0 * x - 180.0, 170.0 * y - 85.0]);
        let degrees = planar.positions().unwrap().points().iter().map(on_the_globe).collect();
        let global = unplaced.clone().with_positions(Positions::geographic(degrees).unwrap()).unwrap();
        for places in [planar, unplaced, global, Map::grid(17, 17).unwrap().generate(1)] {
            let geography = Geography::new(&places);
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
