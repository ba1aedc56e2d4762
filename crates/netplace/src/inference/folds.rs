//! Observed ties as lists, for laws that can give the few pairs that matter without a table of all.
//!
//! Pairs of places are dealt into folds, so that a law can be fitted to some and scored on the rest. A likelihood then
//! needs only a law's share for each pair that has ties, and its total over the counted pairs of each fold.

use super::Observed;
use super::observed::LEAST_CHANCE;
use crate::{Places, Tie};

/// Odd, so that the pairs within a place fall in every fold.
pub(super) const FOLDS: usize = 5;

/// Each place has a fifth of its pairs in each fold.
pub(super) fn fold_of([a, b]: Tie) -> usize {
    (a + b) as usize % FOLDS
}

/// The totals of the folds, from the sum over the ordered pairs whose places are a and b modulo the number of folds.
pub(super) fn fold_totals(block: impl Fn(usize, usize) -> f64) -> [f64; FOLDS] {
    std::array::from_fn(|fold| (0..FOLDS).map(|a| block(a, (fold + FOLDS - a) % FOLDS)).sum())
}

/// The folds that a law is fitted to.
#[derive(Clone, Copy)]
pub(super) enum Training {
    All,
    Without(usize),
}

impl Training {
    pub(super) fn has(self, fold: usize) -> bool {
        !matches!(self, Training::Without(left_out) if left_out == fold)
    }

    pub(super) fn sum(self, by_fold: [f64; FOLDS]) -> f64 {
        (0..FOLDS).filter(|&fold| self.has(fold)).map(|fold| by_fold[fold]).sum()
    }
}

pub(super) struct Folds {
    /// The pairs that have ties, and after them the missing pairs of inhabited places.
    pub(super) pairs: Vec<Tie>,
    /// For the first of `pairs`.
    pub(super) ties: Vec<f64>,
    pub(super) ties_by_fold: [f64; FOLDS],
}

impl Folds {
    /// `observed` must have no ties at places of attractiveness 0.
    pub(super) fn new(places: &Places, observed: &Observed) -> Self {
        let mut folds = Self { pairs: Vec::new(), ties: Vec::new(), ties_by_fold: [0.0; FOLDS] };
        let mut missing = Vec::new();
        for (pair, &ties) in observed.pairs.iter().zip(&observed.ties) {
            if ties > 0.0 {
                folds.pairs.push(pair);
                folds.ties.push(ties);
                folds.ties_by_fold[fold_of(pair)] += ties;
            } else if ties.is_nan() && pair.iter().all(|&place| places.attractiveness()[place as usize] > 0.0) {
                missing.push(pair);
            }
        }
        folds.pairs.append(&mut missing);
        folds
    }

    /// A law's total over the counted pairs of each fold, from that over all pairs and its share for each of `pairs`.
    pub(super) fn counted_totals(&self, all: [f64; FOLDS], share: impl Fn(usize) -> f64) -> [f64; FOLDS] {
        let (mut with_ties, mut missing) = ([0.0; FOLDS], [0.0; FOLDS]);
        for (index, &pair) in self.pairs.iter().enumerate() {
            let sums = if index < self.ties.len() { &mut with_ties } else { &mut missing };
            sums[fold_of(pair)] += share(index);
        }
        // Where nearly everything is missing, the difference is mostly rounding.
        std::array::from_fn(|fold| (all[fold] - missing[fold]).max(with_ties[fold]))
    }

    /// How a law does in each fold, from its share for each of `pairs` and its counted totals.
    pub(super) fn score(&self, share: impl Fn(usize) -> f64, counted_totals: [f64; FOLDS]) -> Score {
        let mut logs = [0.0; FOLDS];
        for (index, ties) in self.ties.iter().enumerate() {
            logs[fold_of(self.pairs[index])] += ties * libm::log(share(index).max(LEAST_CHANCE));
        }
        Score { ties: self.ties_by_fold, logs, totals: counted_totals }
    }
}

/// All that a likelihood needs, by fold.
#[derive(Clone, Copy)]
pub(super) struct Score {
    ties: [f64; FOLDS],
    /// Σ ties × log(share).
    logs: [f64; FOLDS],
    totals: [f64; FOLDS],
}

impl Score {
    /// The multinomial log-likelihood of the ties in some folds.
    pub(super) fn log_likelihood(&self, training: Training) -> f64 {
        let total = training.sum(self.totals).max(LEAST_CHANCE);
        training.sum(self.logs) - training.sum(self.ties) * libm::log(total)
    }

    /// The Poisson log-likelihood of one fold, with the law scaled to the ties of the others.
    pub(super) fn held_out(&self, fold: usize) -> f64 {
        let others = Training::Without(fold);
        let scale = others.sum(self.ties) / others.sum(self.totals).max(1e-100);
        self.logs[fold] + self.ties[fold] * libm::log(scale) - scale * self.totals[fold]
    }
}
