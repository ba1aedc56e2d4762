//! The target number of ties in each class of degree and of distance.
//!
//! Ties of well-connected people are less local. So in the classes of distance
//! where the law has over 1.5 times the ties of random mixing, a tie's odds fall as 1 / (1 + its larger degree / 50).
//! Iterative proportional fitting (Deming and Stephan, 1940) then restores both margins: the ties of each class of
//! degree, and the law's share at each distance.

use super::seats::DEGREE_CLASSES;
use crate::data::geography::MOST_CLASSES;

const NEAR_EXCESS: f64 = 1.5;
/// Maximum-likelihood fits to five located networks gave 10, 29, 54, 79 and 679.
const HALVING_DEGREE: f64 = 50.0;
const ROUNDS: usize = 60;

/// The ties of each class of degree, and the sum of their odds of being near.
#[derive(Default)]
pub(super) struct TiesByDegree {
    counts: [f64; DEGREE_CLASSES],
    odds: [f64; DEGREE_CLASSES],
}

impl TiesByDegree {
    /// Adds `ties` whose better connected end has this degree.
    pub(super) fn add(&mut self, class: usize, larger_degree: usize, ties: f64) {
        self.counts[class] += ties;
        self.odds[class] += ties / (1.0 + larger_degree as f64 / HALVING_DEGREE);
    }

    /// `shares` are the law's by class of distance, and `at_random` those of random mixing.
    pub(super) fn targets(
        &self,
        shares: &[f64; MOST_CLASSES],
        at_random: &[f64; MOST_CLASSES],
    ) -> [[f64; MOST_CLASSES]; DEGREE_CLASSES] {
        let seed = |degree: usize, distance: usize| match shares[distance] > NEAR_EXCESS * at_random[distance] {
            true => self.odds[degree],
            false => self.counts[degree],
        };
        let mut table = std::array::from_fn(|degree| std::array::from_fn(|distance| seed(degree, distance)));
        let all_ties: f64 = self.counts.iter().sum();
        for _ in 0..ROUNDS {
            for (distance, share) in shares.iter().enumerate() {
                let total = table.iter().map(|row: &[f64; MOST_CLASSES]| row[distance]).sum();
                rescale(table.iter_mut().map(|row| &mut row[distance]), total, share * all_ties);
            }
            for (row, &ties) in table.iter_mut().zip(&self.counts) {
                let total = row.iter().sum();
                rescale(row.iter_mut(), total, ties);
            }
        }
        table
    }
}

fn rescale<'a>(cells: impl Iterator<Item = &'a mut f64>, total: f64, target: f64) {
    for cell in cells.filter(|_| total > 0.0) {
        *cell *= target / total;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_margins_hold_and_the_odds_of_a_near_tie_fall_with_the_degree() {
        let mut ties = TiesByDegree::default();
        ties.add(1, 5, 300.0);
        ties.add(7, 390, 100.0);
        let classes = |near: f64| std::array::from_fn(|class| [near, 1.0 - near, 0.0][class.min(2)]);
        let table = ties.targets(&classes(0.4), &classes(0.1));
        let ([few_near, few_far, ..], [many_near, many_far, ..]) = (table[1], table[7]);
        let odds_ratio = few_near / few_far / (many_near / many_far);
        for (found, expected) in [(few_near + few_far, 300.0), (few_near + many_near, 160.0), (odds_ratio, 8.0)] {
            assert!((found - expected).abs() < 1e-9, "{found} for {expected}");
        }
        assert!((ties.targets(&classes(0.4), &classes(0.35))[7][0] - 40.0).abs() < 1e-9);
    }
}
