//! Ties between places, as someone counted them. 9 bytes per pair of places.

use std::sync::Arc;

use rayon::prelude::*;

use crate::data::geography::{DistanceClasses, Geography};
use crate::data::pairs::{MixingMatrix, Pairs};
use crate::error::require;
use crate::numerics::overlap;
use crate::{Measure, Network, Places, Result, Tie};

/// Fractions that sum to no more than this are shares or percentages, with room for their rounding.
const MOST_TOTAL_OF_SHARES: f64 = 102.0;

/// Observed ties for each pair of places. A pair is either counted, perhaps as zero, or missing.
#[derive(Clone, Debug)]
pub struct Observed {
    pub(super) pairs: Pairs,
    /// By pair number. NaN where missing.
    pub(super) ties: Vec<f64>,
    total: f64,
    is_total_given: bool,
    distances: Arc<Distances>,
}

/// A pair of places that is not missing.
#[derive(Clone, Copy)]
pub(super) struct CountedPair {
    pub(super) number: usize,
    pub(super) pair: Tie,
    pub(super) ties: f64,
}

impl Observed {
    /// Fitting and comparing hold a few numbers for every pair: 400 MB each at this size.
    #[doc(hidden)]
    pub const MOST_PLACES: usize = 10_000;

    /// Sums `counts` over both directions of each pair; `None` makes the pair missing. An unlisted pair is zero, except
    /// that ties inside places are all missing if none is listed.
    pub fn new(places: &Places, counts: impl IntoIterator<Item = (Tie, Option<f64>)>) -> Result<Self> {
        let count = places.count();
        require(
            count <= Self::MOST_PLACES,
            "the number of places",
            count,
            "at most 10,000 to work with observed ties",
        )?;
        let pairs = Pairs { places: count };
        let MixingMatrix { listed, missing } = MixingMatrix::new(count, counts)?;
        let mut ties = vec![0.0; pairs.count()];
        for ([a, b], value) in listed {
            ties[pairs.number(a, b)] = value;
        }
        for [a, b] in missing {
            ties[pairs.number(a, b)] = f64::NAN;
        }
        let total = sum_of_counted(&ties);
        require(total > 0.0, "the total of the observed ties", total, "above 0")?;
        Ok(Self { pairs, ties, total, is_total_given: false, distances: Arc::new(Distances::new(places)?) })
    }

    /// The ties of `network` whose two homes are known. `homes` has an entry for each node.
    pub fn of_homes(places: &Places, network: &Network, homes: &[Option<u32>]) -> Result<Self> {
        require(homes.len() == network.node_count(), "the number of homes", homes.len(), "the number of nodes")?;
        let between_homes = |&[a, b]: &Tie| Some(([homes[a as usize]?, homes[b as usize]?], Some(1.0)));
        let diagonal_is_counted = ([0, 0], Some(0.0));
        Self::new(places, network.ties().iter().filter_map(between_homes).chain([diagonal_is_counted]))
    }

    /// The same table scaled to sum to `ties`: for shares, rates or weights that were counted from so many ties.
    pub fn with_total(mut self, ties: f64) -> Result<Self> {
        require((1.0..1e18).contains(&ties), "the number of observed ties", ties, "a finite number, 1 or more")?;
        for value in &mut self.ties {
            let scaled = *value / self.total * ties;
            *value = if (scaled - scaled.round()).abs() < 1e-9 * scaled { scaled.round() } else { scaled };
        }
        Ok(Self { total: ties, is_total_given: true, ..self })
    }

    /// Whether the table tells how many ties were seen: its values are whole, or its total was given.
    #[doc(hidden)]
    pub fn has_sample_size(&self) -> bool {
        self.is_total_given || self.with_ties().all(|(_, ties)| ties.fract() == 0.0)
    }

    /// Whether its total is plainly no number of ties.
    #[doc(hidden)]
    pub fn holds_shares(&self) -> bool {
        self.total <= MOST_TOTAL_OF_SHARES && !self.has_sample_size()
    }

    /// Whether every pair of places was counted.
    #[doc(hidden)]
    pub fn is_complete(&self) -> bool {
        !self.ties.iter().any(|ties| ties.is_nan())
    }

    /// The sum over the pairs that are not missing.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// The ties between two places, unless they are missing.
    pub fn get(&self, [a, b]: Tie) -> Option<f64> {
        Some(self.ties[self.pairs.number(a, b)]).filter(|ties| !ties.is_nan())
    }

    /// Whether the ties inside any place were counted.
    pub fn has_diagonal(&self) -> bool {
        (0..self.pairs.places as u32).any(|place| self.get([place; 2]).is_some())
    }

    /// The greatest distance in each class of distance. The first class is within a place, and the others double.
    pub fn distance_bounds(&self) -> &[f64] {
        &self.distances.bounds
    }

    /// What those distances are measured in.
    pub fn distance_measure(&self) -> Measure {
        self.distances.measure
    }

    pub(super) fn distance_class(&self, number: usize) -> usize {
        self.distances.classes[number].into()
    }

    /// The shares of the classes of distance in a table, given as pair numbers with their ties.
    pub(super) fn by_distance(&self, table: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut sums = vec![0.0; self.distances.bounds.len()];
        for (number, ties) in table {
            sums[self.distance_class(number)] += ties;
        }
        let total = sums.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        sums.iter().map(|ties| ties / total).collect()
    }

    pub(super) fn counted(&self) -> impl Iterator<Item = CountedPair> {
        let all = self.pairs.iter().zip(&self.ties).enumerate();
        all.map(|(number, (pair, &ties))| CountedPair { number, pair, ties }).filter(|entry| !entry.ties.is_nan())
    }

    /// The number and the ties of each pair that has some.
    pub(super) fn with_ties(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.ties.iter().copied().enumerate().filter(|&(_, ties)| ties > 0.0)
    }

    /// What stands for one tie. Shares or rates hold no count of ties, so there it is the smallest value.
    pub(super) fn unit(&self) -> f64 {
        self.with_ties().map(|(_, ties)| ties).fold(1.0, f64::min)
    }

    /// The same ties with every pair missing that touches a place of attractiveness 0.
    pub(super) fn between_inhabited(&self, places: &Places) -> Result<Self> {
        require(self.pairs.places == places.count(), "the observed places", self.pairs.places, "the map's")?;
        let mut ties = self.ties.clone();
        for (empty, _) in (0..).zip(places.attractiveness()).filter(|&(_, &share)| share == 0.0) {
            for other in 0..places.count() as u32 {
                ties[self.pairs.number(empty, other)] = f64::NAN;
            }
        }
        Ok(Self { total: sum_of_counted(&ties), ties, distances: self.distances.clone(), ..*self })
    }

    /// Turns a law's ties for every pair into chances that sum to 1 over the counted pairs, and are 0 elsewhere.
    /// Returns the sum that they had there.
    pub(super) fn normalise(&self, values: &mut [f64]) -> f64 {
        for (value, ties) in values.iter_mut().zip(&self.ties) {
            if ties.is_nan() {
                *value = 0.0;
            }
        }
        let total: f64 = values.iter().sum();
        for value in values {
            *value /= total.max(LEAST_CHANCE);
        }
        total
    }

    /// The chances of the counted pairs when the two ends of a tie are drawn independently by `weights`.
    pub(super) fn random_mixing(&self, weights: &[f64]) -> Vec<f64> {
        let chance = |[a, b]: Tie| weights[a as usize] * weights[b as usize] * if a == b { 1.0 } else { 2.0 };
        let mut chances: Vec<f64> = self.pairs.iter().map(chance).collect();
        self.normalise(&mut chances);
        chances
    }
}

/// A tie that a law rules out has this chance, in place of an infinite penalty that would leave nothing to compare.
pub(super) const LEAST_CHANCE: f64 = 1e-300;

/// The overlap with `chances` of a table, given as pair numbers with their ties.
pub(super) fn overlap_of_table(table: impl Iterator<Item = (usize, f64)> + Clone, chances: &[f64]) -> f64 {
    let total: f64 = table.clone().map(|(_, ties)| ties).sum();
    overlap(table.map(|(number, ties)| (chances[number], ties / total)))
}

fn sum_of_counted(ties: &[f64]) -> f64 {
    ties.iter().filter(|ties| !ties.is_nan()).sum()
}

#[derive(Debug)]
struct Distances {
    /// By pair number.
    classes: Vec<u8>,
    bounds: Vec<f64>,
    measure: Measure,
}

impl Distances {
    fn new(places: &Places) -> Result<Self> {
        let (geography, count) = (Geography::new(places)?, places.count() as u32);
        let distance_classes = DistanceClasses::new(&geography);
        let lookup = &distance_classes.lookup(&geography);
        let row = |a: u32| (a..count).map(move |b| lookup.class(a, b) as u8);
        let classes: Vec<u8> = (0..count).into_par_iter().flat_map_iter(row).collect();
        let farthest = classes.iter().copied().max().unwrap_or(0);
        let bounds = distance_classes.bounds[..=farthest.into()].to_vec();
        Ok(Self { classes, bounds, measure: geography.metric.measure() })
    }
}
