//! How far ties reach, in hops over the map's borders and in length.
//!
//! Distances are kept from some origins to every place, 8 bytes each. Up to 3,500 places all are origins. On a larger
//! map the origins are a systematic sample that favours attractive places, and each is weighted to stand for the rest.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::data::network::UNREACHABLE;
use crate::{Places, Tie};

const MOST_DISTANCES: usize = 3500 * 3500;
const FEWEST_ORIGINS: usize = 64;
/// Classes of length, each twice as wide as the one before.
const LENGTH_CLASSES: usize = 9;
const NO_POSITION: u8 = u8::MAX;

#[derive(Clone, Copy)]
struct Distance {
    length: f32,
    hops: u16,
    class: u8,
}

/// Ties sorted by distance.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Profile {
    total: f64,
    by_hops: Vec<f64>,
    by_length: [f64; LENGTH_CLASSES + 1],
    length: f64,
}

impl Profile {
    #[inline]
    fn add(&mut self, distance: Distance, ties: f64) {
        self.total += ties;
        if distance.hops != UNREACHABLE {
            if self.by_hops.len() <= distance.hops.into() {
                self.by_hops.resize(usize::from(distance.hops) + 1, 0.0);
            }
            self.by_hops[usize::from(distance.hops)] += ties;
        }
        if distance.class != NO_POSITION {
            self.by_length[usize::from(distance.class)] += ties;
            self.length += ties * f64::from(distance.length);
        }
    }

    pub fn merged(mut self, other: &Self) -> Self {
        self.by_hops.resize(self.by_hops.len().max(other.by_hops.len()), 0.0);
        for (mine, theirs) in self.by_hops.iter_mut().zip(&other.by_hops) {
            *mine += theirs;
        }
        for (mine, theirs) in self.by_length.iter_mut().zip(other.by_length) {
            *mine += theirs;
        }
        Self { total: self.total + other.total, length: self.length + other.length, ..self }
    }

    /// The share of all ties at 0, 1, 2, … hops. Ties between parts of the map that no path joins make up the rest.
    pub fn shares_by_hops(&self) -> Vec<f64> {
        self.by_hops.iter().map(|ties| ties / self.total.max(f64::MIN_POSITIVE)).collect()
    }

    /// The share of all ties in each class of length. The first class is inside one place.
    pub fn shares_by_length(&self) -> Vec<f64> {
        self.by_length.iter().map(|ties| ties / self.total.max(f64::MIN_POSITIVE)).collect()
    }

    /// The mean hops of the ties whose places a path joins.
    pub fn mean_hops(&self) -> Option<f64> {
        let ties: f64 = self.by_hops.iter().sum();
        (ties > 0.0)
            .then(|| self.by_hops.iter().zip(0..).map(|(ties, hops)| ties * f64::from(hops)).sum::<f64>() / ties)
    }

    /// The mean length of the ties whose places have positions.
    pub fn mean_length(&self) -> Option<f64> {
        let ties: f64 = self.by_length.iter().sum();
        (ties > 0.0).then(|| self.length / ties)
    }
}

/// Measures ties on one map.
pub struct Ruler {
    origins: Vec<u32>,
    /// For each place, its row and its weight if it is an origin.
    rows: Vec<Option<(usize, f64)>>,
    distances: Vec<Vec<Distance>>,
    bounds: Option<[f64; LENGTH_CLASSES + 1]>,
}

impl Ruler {
    pub fn new(places: &Places) -> Self {
        let count = places.count();
        let wanted = origins_wanted(count);
        let (mut origins, mut rows, mut mark) = (Vec::new(), vec![None; count], 0.5);
        for (place, attractiveness) in places.attractiveness().iter().enumerate() {
            let share = attractiveness.midpoint(1.0 / count as f64);
            let chance = if wanted >= count { 1.0 } else { (wanted as f64 * share).min(1.0) };
            mark += chance;
            if mark >= 1.0 {
                mark -= 1.0;
                rows[place] = Some((origins.len(), 1.0 / chance));
                origins.push(place as u32);
            }
        }
        let space = places.positions().map(|positions| (positions, positions.in_space()));
        let length = |a: usize, b: usize| {
            let (positions, points) = space.as_ref()?;
            Some(positions.distance(points[a]?, points[b]?))
        };
        // No two places are more than twice as far apart as the furthest is from the first.
        let first = (0..count).find(|&place| length(place, place).is_some());
        let radius = first.map(|first| (0..count).filter_map(|place| length(first, place)).fold(0.0, f64::max));
        let bounds = radius.filter(|&radius| radius > 0.0).map(length_bounds);

        let row = |&origin: &u32| {
            let distance = |(place, hops): (usize, u16)| match (length(origin as usize, place), &bounds) {
                (Some(length), Some(bounds)) => {
                    let class = bounds[1..LENGTH_CLASSES].iter().filter(|&&bound| bound < length).count() + 1;
                    Distance { length: length as f32, hops, class: if hops == 0 { 0 } else { class as u8 } }
                }
                _ => Distance { length: 0.0, hops, class: NO_POSITION },
            };
            places.borders().hops_from([origin]).into_iter().enumerate().map(distance).collect()
        };
        Self { distances: origins.par_iter().map(row).collect(), origins, rows, bounds }
    }

    /// The memory for a map of so many places.
    pub fn bytes(places: usize) -> u64 {
        (size_of::<Distance>() * origins_wanted(places).min(places) * places) as u64
    }

    pub fn origins(&self) -> &[u32] {
        &self.origins
    }

    /// The upper end of each class of length, if the places have positions.
    pub fn length_bounds(&self) -> Option<&[f64]> {
        self.bounds.as_ref().map(|bounds| &bounds[..])
    }

    /// Adds the ties between one pair of places.
    #[inline]
    pub fn add(&self, profile: &mut Profile, [a, b]: Tie, ties: f64) {
        let complete = self.origins.len() == self.rows.len();
        let ends: &[Tie] = if complete { &[[a, b]] } else { &[[a, b], [b, a]] };
        for &[from, to] in ends {
            if let Some((row, weight)) = self.rows[from as usize] {
                profile.add(self.distances[row][to as usize], ties * weight / ends.len() as f64);
            }
        }
    }

    /// The part of a profile that one of the origins stands for, given its ties to each place.
    pub fn of_row(&self, origin: u32, ties: impl Iterator<Item = f64>) -> Profile {
        let (row, weight) = self.rows[origin as usize].expect("an origin");
        let mut profile = Profile::default();
        for (&distance, ties) in self.distances[row].iter().zip(ties) {
            profile.add(distance, ties * if distance.hops == 0 { weight } else { weight / 2.0 });
        }
        profile
    }

    /// Ties whose two ends are drawn independently from `populations`.
    pub fn random_mixing(&self, populations: &[f64]) -> Profile {
        let row = |&origin: &u32| {
            let ways = |place: u32| if place == origin { 1.0 } else { 2.0 };
            self.of_row(
                origin,
                populations.iter().zip(0..).map(|(other, at)| ways(at) * other * populations[origin as usize]),
            )
        };
        self.origins.par_iter().map(row).collect::<Vec<_>>().iter().fold(Profile::default(), Profile::merged)
    }
}

fn origins_wanted(places: usize) -> usize {
    (MOST_DISTANCES / places).max(FEWEST_ORIGINS)
}

/// 0, and then round numbers that double up to at least twice `radius`.
fn length_bounds(radius: f64) -> [f64; LENGTH_CLASSES + 1] {
    let least = 2.0 * radius / f64::from(1 << (LENGTH_CLASSES - 1));
    let decade = libm::exp10(libm::log10(least).floor());
    let first = [1.0, 2.0, 2.5, 5.0].map(|digit| digit * decade).into_iter().find(|&bound| bound >= least);
    std::array::from_fn(|class| first.unwrap_or(10.0 * decade) * f64::from((1 << class) / 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_of_length_start_at_a_round_number_and_double_until_they_span_the_map() {
        for radius in [0.003, 1.0, 70.0, 2400.0] {
            let bounds = length_bounds(radius);
            assert!(bounds[0] == 0.0 && bounds[1..].windows(2).all(|pair| pair[1] == 2.0 * pair[0]), "{bounds:?}");
            assert!((2.0 * radius..4.0 * radius).contains(&bounds[LENGTH_CLASSES]), "{bounds:?}");
        }
    }
}
