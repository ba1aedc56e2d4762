//! Hops between places. Places that no path joins are one hop farther apart than any inhabited two that a path does.
//!
//! They come from a breadth-first search from each place, in O(P × borders) time and 2 bytes for each ordered pair.

use rayon::prelude::*;

use crate::data::network::UNREACHABLE;
use crate::{Error, Network, Places, Result};

/// Up to this many places, a table holds the hops of every pair: 200 MB at this size.
pub(crate) const MOST_TABULATED_PLACES: usize = 10_000;
/// With this many, the bound below is within a few percent on maps that lie flat.
const LANDMARKS: usize = 32;
/// The bound is checked against the true hops from this many places.
const CHECKED_PLACES: usize = 64;
/// A map is refused if the bound falls short by more than this share.
const MOST_SHORTFALL: f64 = 0.1;

pub(crate) enum Hops {
    /// A row for each place.
    Exact(Vec<Vec<u16>>),
    /// For a large map, each place's hops to some far-flung landmarks. Two places are at least as far apart as their
    /// hops to any landmark differ, and that bound stands in for the distance (Goldberg and Harrelson, 2005).
    ByLandmarks { hops: Vec<[u16; LANDMARKS]>, components: Vec<u32>, apart: u16 },
}

impl Hops {
    pub(super) fn new(places: &Places) -> Result<Self> {
        if places.count() <= MOST_TABULATED_PLACES {
            return Ok(Self::exact(places));
        }
        let bound = Self::by_landmarks(places.borders());
        let shortfall = bound.shortfall(places.borders());
        if shortfall > MOST_SHORTFALL {
            return Err(Error::Unanswerable(format!(
                "distances on this map are borders crossed, which can only be estimated past 10,000 places, and here \
                 the estimate is {:.0}% too short; give the places coordinates, or merge them into at most 10,000",
                100.0 * shortfall
            )));
        }
        Ok(bound)
    }

    fn exact(places: &Places) -> Self {
        let origins = (0..places.count() as u32).into_par_iter();
        let mut rows: Vec<Vec<u16>> = origins.map(|origin| places.borders().hops_from([origin])).collect();
        let inhabited = places.inhabited();
        let farthest_from = |&origin: &u32| {
            let hops = inhabited.iter().map(|&place| rows[origin as usize][place as usize]);
            hops.filter(|&hops| hops != UNREACHABLE).max()
        };
        let apart = inhabited.par_iter().filter_map(farthest_from).max().map_or(1, |farthest| farthest + 1);
        for hops in rows.iter_mut().flatten().filter(|hops| **hops == UNREACHABLE) {
            *hops = apart;
        }
        Hops::Exact(rows)
    }

    /// Each component has landmarks of its own: each is the place farthest from those before it.
    fn by_landmarks(borders: &Network) -> Self {
        let count = borders.node_count();
        let components = borders.components();
        let mut hops = vec![[0; LANDMARKS]; count];
        let mut to_nearest_landmark = vec![UNREACHABLE; count];
        #[expect(clippy::needless_range_loop, reason = "a landmark is a column of `hops`, not a row")]
        for landmark in 0..LANDMARKS {
            let mut farthest: Vec<u32> = (0..count as u32).collect();
            for (place, &component) in components.iter().enumerate() {
                let best = &mut farthest[component as usize];
                if to_nearest_landmark[place] > to_nearest_landmark[*best as usize] {
                    *best = place as u32;
                }
            }
            let origins = (0..count).filter(|&place| components[place] as usize == place).map(|root| farthest[root]);
            for (place, found) in borders.hops_from(origins).into_iter().enumerate() {
                hops[place][landmark] = found;
                to_nearest_landmark[place] = to_nearest_landmark[place].min(found);
            }
        }
        let apart = hops.as_flattened().iter().max().map_or(1, |farthest| farthest.saturating_add(1));
        Hops::ByLandmarks { hops, components, apart }
    }

    /// The mean share by which the hops fall short of the true ones, from evenly spaced places. A pair weighs as one
    /// over its hops, since most ties are short.
    pub(super) fn shortfall(&self, borders: &Network) -> f64 {
        let (mut missed, mut total) = (0.0, f64::MIN_POSITIVE);
        for origin in (0..borders.node_count() as u32).step_by(borders.node_count().div_ceil(CHECKED_PLACES)) {
            let reached = (0..).zip(borders.hops_from([origin])).filter(|(_, hops)| (1..UNREACHABLE).contains(hops));
            for (place, hops) in reached {
                let weight = 1.0 / f64::from(hops);
                missed += weight * (1.0 - f64::from(self.between(origin, place)) / f64::from(hops));
                total += weight;
            }
        }
        missed / total
    }

    #[inline]
    pub(crate) fn between(&self, a: u32, b: u32) -> u16 {
        let (a, b) = (a as usize, b as usize);
        match self {
            Hops::Exact(rows) => rows[a][b],
            Hops::ByLandmarks { components, apart, .. } if components[a] != components[b] => *apart,
            Hops::ByLandmarks { hops, .. } => {
                hops[a].iter().zip(&hops[b]).fold(u16::from(a != b), |bound, (a, b)| bound.max(a.abs_diff(*b)))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::Map;

    #[test]
    fn landmarks_give_a_close_lower_bound_on_a_flat_map() {
        let places = Map::voronoi(600).unwrap().generate(1);
        let (exact, bound) = (Hops::exact(&places), Hops::by_landmarks(places.borders()));
        let (mut missed, mut total) = (0.0, 0.0);
        for (a, b) in (0..600).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (hops, estimate) = (f64::from(exact.between(a, b)), f64::from(bound.between(a, b)));
            assert!(estimate <= hops);
            missed += (hops - estimate) / hops.powi(2);
            total += 1.0 / hops;
        }
        assert!(missed / total < 0.05, "{missed} of {total}");
        assert!((bound.shortfall(places.borders()) / (missed / total) - 1.0).abs() < 0.25);
        assert_eq!(exact.shortfall(places.borders()), 0.0);
    }
}
