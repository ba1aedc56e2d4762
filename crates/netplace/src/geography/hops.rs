//! Hops between places. Places that no path joins are one hop farther apart than any that a path does.

use rayon::prelude::*;

use super::MOST_EXACT_PLACES;
use crate::Network;
use crate::network::UNREACHABLE;

/// With this many, the bound below is within a few percent on maps that lie flat.
const LANDMARKS: usize = 32;

pub(crate) enum Hops {
    /// A row for each place.
    Exact(Vec<Vec<u16>>),
    /// For a large map, each place's hops to some far-flung landmarks. Two places are at least as far apart as their
    /// hops to any landmark differ, and that bound stands in for the distance.
    ByLandmarks { hops: Vec<[u16; LANDMARKS]>, components: Vec<u32>, apart: u16 },
}

impl Hops {
    pub(super) fn new(borders: &Network) -> Self {
        if borders.node_count() <= MOST_EXACT_PLACES { Self::exact(borders) } else { Self::by_landmarks(borders) }
    }

    fn exact(borders: &Network) -> Self {
        let origins = (0..borders.node_count() as u32).into_par_iter();
        let mut rows: Vec<Vec<u16>> = origins.map(|origin| borders.hops_from([origin])).collect();
        let farthest = rows.iter().flatten().filter(|&&hops| hops != UNREACHABLE).max();
        let apart = farthest.map_or(1, |farthest| farthest + 1);
        for hops in rows.iter_mut().flatten() {
            *hops = apart.min(*hops);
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
    use crate::generate::Map;

    #[test]
    fn landmarks_give_a_close_lower_bound_on_a_flat_map() {
        let places = Map::voronoi(600).unwrap().generate(1);
        let (exact, bound) = (Hops::exact(places.borders()), Hops::by_landmarks(places.borders()));
        let (mut exact_sum, mut bound_sum) = (0.0, 0.0);
        for (a, b) in (0..600).flat_map(|a| (0..600).map(move |b| (a, b))) {
            assert!(bound.between(a, b) <= exact.between(a, b));
            exact_sum += f64::from(exact.between(a, b));
            bound_sum += f64::from(bound.between(a, b));
        }
        assert!(bound_sum > 0.9 * exact_sum, "{bound_sum} of {exact_sum}");
    }
}
