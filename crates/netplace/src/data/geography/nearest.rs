//! The distance from the nearest of a few places, with no table of pairs.
//!
//! Unlike a [`Geography`](super::Geography), which must have a distance for every pair, this estimates nothing: a place
//! without a position, or one that no path reaches, has no distance.

use super::chord_squared;
use crate::Places;
use crate::data::network::UNREACHABLE;

pub(crate) struct DistanceFromNearest<'a> {
    places: &'a Places,
    points: Vec<Option<[f64; 3]>>,
}

impl<'a> DistanceFromNearest<'a> {
    pub(crate) fn new(places: &'a Places) -> Self {
        Self { places, points: places.positions().map(|positions| positions.in_space()).unwrap_or_default() }
    }

    /// For each of `destinations`: a length if the map has positions, and otherwise hops.
    pub(crate) fn measure(&self, origins: &[u32], destinations: impl Iterator<Item = u32>) -> Vec<Option<f64>> {
        let Some(positions) = self.places.positions() else {
            let hops = self.places.borders().hops_from(origins.iter().copied());
            let hops_to = |place: u32| Some(hops[place as usize]).filter(|&hops| hops != UNREACHABLE).map(f64::from);
            return destinations.map(hops_to).collect();
        };
        let origins: Vec<[f64; 3]> = origins.iter().filter_map(|&origin| self.points[origin as usize]).collect();
        let length_to = |place: u32| {
            let point = self.points[place as usize]?;
            let nearest =
                origins.iter().min_by(|a, b| chord_squared(a, &point).total_cmp(&chord_squared(b, &point)))?;
            Some(positions.distance(*nearest, point))
        };
        destinations.map(length_to).collect()
    }
}
