//! Distances between any two places, without a table of all pairs on a large map.
//!
//! Distance is length where nearly all people live in places that have a position, and otherwise hops over borders.
//! Nothing that is measured here depends on the empty places, unless hops lead through them.

mod classes;
mod hops;
mod nearest;
mod partners;
mod tree;
mod unlocated;
mod vacancies;

use rayon::prelude::*;

pub(crate) use classes::{Classifier, DistanceClasses, LANES, Lookup, MOST_CLASSES};
use hops::{Hops, MOST_TABULATED_PLACES};
pub(crate) use nearest::DistanceFromNearest;
pub(crate) use partners::{Partner, Partners};
use tree::Tree;
pub(crate) use tree::line_up;
pub use unlocated::Unlocated;
pub(crate) use vacancies::Vacancies;

use crate::{Places, Positions, Result};

/// Up to this many places, sums over pairs of places take every pair. Beyond it they are sampled, unless
/// the distances are in a table anyway.
const MOST_EXACT_PLACES: usize = 4096;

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

impl Measure {
    /// On a map with these positions, or with none.
    #[doc(hidden)]
    pub fn of(positions: Option<&Positions>) -> Self {
        match positions {
            Some(positions) if positions.is_geographic() => Measure::Kilometres,
            Some(_) => Measure::MapUnits,
            None => Measure::Hops,
        }
    }
}

#[inline]
fn chord_squared(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    let [x, y, z] = [0, 1, 2].map(|axis| a[axis] - b[axis]);
    x * x + y * y + z * z
}

pub(crate) enum Metric {
    /// A place without a position has been given one by [`unlocated`].
    Space {
        positions: Positions,
        points: Vec<[f64; 3]>,
    },
    Hops(Hops),
}

impl Metric {
    fn new(places: &Places) -> Result<Self> {
        Ok(match places.positions().filter(|_| Unlocated::of(places).are_few()) {
            Some(positions) => {
                let points = unlocated::filled_in(places, positions.in_space(), positions.radius().is_some());
                Metric::Space { positions: positions.clone(), points }
            }
            None => Metric::Hops(Hops::new(places)?),
        })
    }

    /// The square of the straight line, or of the hops: quick, and in the order of the distances.
    #[inline]
    pub(crate) fn gap_squared(&self, a: u32, b: u32) -> f64 {
        match self {
            Metric::Space { points, .. } => chord_squared(&points[a as usize], &points[b as usize]),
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
            Metric::Space { positions, .. } => Measure::of(Some(positions)),
            Metric::Hops(_) => Measure::Hops,
        }
    }
}

/// A map's distances, with an index for finding what is near.
pub(crate) struct Geography {
    pub(crate) metric: Metric,
    tree: Tree,
    pub(crate) inhabited: Vec<u32>,
    /// The median distance from an inhabited place to the nearest one that is not at the same point, or 1 if there is
    /// none.
    pub(crate) spacing: f64,
    /// The share by which estimated hops fall short of the true ones. It is 0 where distances are exact.
    pub(crate) shortfall: f64,
}

impl Geography {
    pub(crate) fn new(places: &Places) -> Result<Self> {
        let (metric, inhabited) = (Metric::new(places)?, places.inhabited());
        let tree = Tree::new(&metric, inhabited.clone(), places.count());
        let (spacing, shortfall) = match &metric {
            Metric::Hops(Hops::Exact(_)) => (None, 0.0),
            Metric::Hops(bound) => (None, bound.shortfall(places.borders())),
            Metric::Space { .. } => {
                let to_nearest = |&place: &u32| Some(metric.distance(place, tree.nearest(&metric, place)?));
                (median(inhabited.par_iter().filter_map(to_nearest).collect()), 0.0)
            }
        };
        Ok(Self { metric, tree, inhabited, spacing: spacing.unwrap_or(1.0), shortfall })
    }

    pub(crate) fn place_count(&self) -> usize {
        self.tree.positions.len()
    }

    /// Whether sums over pairs of places are taken from a sample.
    pub(crate) fn is_sampled(&self) -> bool {
        self.place_count() > MOST_EXACT_PLACES && !matches!(self.metric, Metric::Hops(Hops::Exact(_)))
    }

    /// About the most memory for the distances of a map, and a law on them.
    pub(crate) fn bytes(places: &Places) -> usize {
        let (count, is_in_hops) = (places.count(), !Unlocated::of(places).are_few());
        let most_in_a_table = if is_in_hops { MOST_TABULATED_PLACES } else { MOST_EXACT_PLACES };
        count * if count <= most_in_a_table { 6 * count } else { 7_000 }
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some(values[last / 2].midpoint(values[last.div_ceil(2)]))
}
