//! Distances between any two places, without a table of all pairs on a large map.
//!
//! Distance is length where every inhabited place has a position, and otherwise hops over borders.

mod classes;
mod hops;
mod partners;
mod tree;

use rayon::prelude::*;

pub(crate) use classes::{Classifier, DistanceClasses, LANES, Lookup, MOST_CLASSES};
use hops::Hops;
pub(crate) use partners::{Partner, Partners};
use tree::Tree;
pub(crate) use tree::line_up;

use crate::{Places, Positions};

/// Up to this many places, sums over pairs of places take every pair. Beyond it they are sampled.
pub(crate) const MOST_EXACT_PLACES: usize = 4096;

/// What distances are measured in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// Great-circle kilometres.
    Kilometres,
    /// The unit of the map's planar coordinates.
    MapUnits,
    /// The fewest borders to cross.
    Hops,
}

pub(crate) enum Metric {
    /// A place without a position is empty, and borrows another's.
    Space {
        positions: Positions,
        points: Vec<[f64; 3]>,
    },
    Hops(Hops),
}

impl Metric {
    fn new(places: &Places) -> Self {
        Self::from_positions(places).unwrap_or_else(|| Metric::Hops(Hops::new(places.borders())))
    }

    fn from_positions(places: &Places) -> Option<Self> {
        let positions = places.positions()?;
        let points = positions.in_space();
        let lacks_position = points.iter().zip(places.attractiveness()).any(|(point, &f)| point.is_none() && f > 0.0);
        if lacks_position {
            return None;
        }
        let stand_in = *points.iter().flatten().next()?;
        let points = points.into_iter().map(|point| point.unwrap_or(stand_in)).collect();
        Some(Metric::Space { positions: positions.clone(), points })
    }

    /// The square of the straight line, or of the hops: quick, and in the order of the distances.
    #[inline]
    pub(crate) fn gap_squared(&self, a: u32, b: u32) -> f64 {
        match self {
            Metric::Space { points, .. } => {
                let [x, y, z] = [0, 1, 2].map(|axis| points[a as usize][axis] - points[b as usize][axis]);
                x * x + y * y + z * z
            }
            Metric::Hops(hops) => f64::from(hops.between(a, b)).powi(2),
        }
    }

    #[inline]
    fn gap(&self, a: u32, b: u32) -> f64 {
        self.gap_squared(a, b).sqrt()
    }

    pub(crate) fn distance(&self, a: u32, b: u32) -> f64 {
        match self {
            Metric::Space { positions, points } => positions.distance(points[a as usize], points[b as usize]),
            Metric::Hops(hops) => hops.between(a, b).into(),
        }
    }

    pub(crate) fn measure(&self) -> Measure {
        match self {
            Metric::Space { positions, .. } if positions.is_geographic() => Measure::Kilometres,
            Metric::Space { .. } => Measure::MapUnits,
            Metric::Hops(_) => Measure::Hops,
        }
    }
}

/// A map's distances, with an index for finding what is near.
pub(crate) struct Geography {
    pub(crate) metric: Metric,
    tree: Tree,
    /// The median distance from a place to the nearest one that is not at the same point, or 1 if there is none.
    pub(crate) spacing: f64,
}

impl Geography {
    pub(crate) fn new(places: &Places) -> Self {
        let metric = Metric::new(places);
        let tree = Tree::new(&metric, places.count());
        let spacing = match metric {
            Metric::Hops(_) => None,
            Metric::Space { .. } => {
                let to_nearest = |place: u32| Some(metric.distance(place, tree.nearest(&metric, place)?));
                median((0..places.count() as u32).into_par_iter().filter_map(to_nearest).collect())
            }
        };
        Self { metric, tree, spacing: spacing.unwrap_or(1.0) }
    }

    pub(crate) fn place_count(&self) -> usize {
        self.tree.order.len()
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some(values[last / 2].midpoint(values[last.div_ceil(2)]))
}
