//! The walk law at one q, with the weights of its four kinds of tie fitted.
//!
//! Only the rows that hold a pair with ties are worked out, at two sparse solves each, and the totals of the folds take
//! two solves more. The likelihood is concave in the weights, so Newton's method finds their one maximum.
//!
//! It is a finite mixture with known components: ℓ(w) = Σ over pairs of ties × log(Σ over kinds of w × share).

use rayon::prelude::*;

use super::Observed;
use super::folds::{FOLDS, Folds, Score, Training, fold_of, fold_totals};
use super::observed::LEAST_CHANCE;
use crate::numerics::quadratic::{Quadratic, dot};
use crate::settle::law::{KINDS, Kinds, Weights};
use crate::{Monitor, Places, Result, Tie};

/// Rows worked out together, in vector lanes.
pub(super) const LANES: usize = 16;
/// Pairs summed by one thread at a time. It is fixed, so that sums do not depend on the threads.
const BATCH: usize = 4096;
const MOST_STEPS: usize = 100;
/// In log-likelihood per tie.
const LEAST_GAIN: f64 = 1e-13;

/// Which kinds of tie may have weight.
pub(super) type Allowed = [bool; KINDS];
pub(super) const ANY_KIND: Allowed = [true; KINDS];

pub(super) struct Mixture<'a> {
    places: &'a Places,
    folds: &'a Folds,
    allowed: Allowed,
    monitor: &'a Monitor,
    rows: Vec<Row>,
}

/// The pairs that are read from one place's row.
struct Row {
    origin: u32,
    /// Indices into [`Folds::pairs`].
    pairs: Vec<u32>,
}

/// The best walk law at one q.
pub(super) struct Mixed {
    pub(super) weights: Weights,
    pub(super) score: Score,
}

impl<'a> Mixture<'a> {
    pub(super) fn new(places: &'a Places, folds: &'a Folds, allowed: Allowed, monitor: &'a Monitor) -> Self {
        let mut pairs_at = vec![0; places.count()];
        for &place in folds.pairs.as_flattened() {
            pairs_at[place as usize] += 1;
        }
        // Reading each pair from its busier end leaves most places of a sparse table without a row.
        let mut rows: Vec<Row> = (0..places.count() as u32).map(|origin| Row { origin, pairs: Vec::new() }).collect();
        for (&[a, b], index) in folds.pairs.iter().zip(0..) {
            let busier = if pairs_at[a as usize] >= pairs_at[b as usize] { a } else { b };
            rows[busier as usize].pairs.push(index);
        }
        rows.retain(|row| !row.pairs.is_empty());
        Self { places, folds, allowed, monitor, rows }
    }

    pub(super) fn at(&self, q: f64, training: Training) -> Result<Mixed> {
        self.monitor.advance(1)?;
        let kinds = Kinds::new(self.places, q)?;
        let (shares, all) = (self.shares(&kinds), totals_of_all_pairs(&kinds));
        let counted: [_; KINDS] =
            std::array::from_fn(|kind| self.folds.counted_totals(all[kind], |index| shares[index][kind]));
        let weights = self.best_weights(&shares, counted.map(|by_fold| training.sum(by_fold)), training);
        let mixed_totals = std::array::from_fn(|fold| dot(weights, counted.map(|by_fold| by_fold[fold])));
        Ok(Mixed { weights, score: self.folds.score(|index| dot(weights, shares[index]), mixed_totals) })
    }

    /// The share that each kind of tie gives each of [`Folds::pairs`].
    fn shares(&self, kinds: &Kinds) -> Vec<[f64; KINDS]> {
        let group = |rows: &[Row]| {
            let solved = kinds.rows::<LANES>(rows.iter().map(|row| row.origin));
            let mut shares = Vec::new();
            for (lane, row) in rows.iter().enumerate() {
                for &index in &row.pairs {
                    let [a, b] = self.folds.pairs[index as usize];
                    let other = if a == row.origin { b } else { a };
                    shares.push(solved.shares(lane, other).map(|share| share * directions([a, b])));
                }
            }
            shares
        };
        let by_row: Vec<Vec<_>> = self.rows.par_chunks(LANES).map(group).collect();
        let mut shares = vec![[0.0; KINDS]; self.folds.pairs.len()];
        for (&index, found) in self.rows.iter().flat_map(|row| &row.pairs).zip(by_row.into_iter().flatten()) {
            shares[index as usize] = found;
        }
        shares
    }

    /// Maximises Σ observed share × log(fitted share) − Σ fitted share, whose maximum has a total of 1 without being told.
    /// The steps are taken in each kind's part of the counted ties, which keeps them of one size.
    fn best_weights(&self, shares: &[[f64; KINDS]], totals: [f64; KINDS], training: Training) -> Weights {
        let is_free: Allowed = std::array::from_fn(|kind| self.allowed[kind] && totals[kind] > 1e-12);
        if !is_free.contains(&true) {
            return self.allowed.map(f64::from);
        }
        let per_total: [f64; KINDS] = std::array::from_fn(|kind| if is_free[kind] { 1.0 / totals[kind] } else { 0.0 });
        let all_ties = training.sum(self.folds.ties_by_fold);
        let terms: Vec<Term> = (0..self.folds.ties.len())
            .filter(|&index| training.has(fold_of(self.folds.pairs[index])))
            .map(|index| Term { observed: self.folds.ties[index] / all_ties, chances: times(shares[index], per_total) })
            .collect();

        let mut parts = is_free.map(|is_free| f64::from(is_free) / KINDS as f64);
        let most_rise = is_free.map(|is_free| if is_free { f64::INFINITY } else { 0.0 });
        for _ in 0..MOST_STEPS {
            let model = local_model(&terms, parts);
            let step = model.argmax_within(parts.map(|part| -part), most_rise);
            // No pair with ties may lose all its chance in one step.
            let steepest_fall = terms.par_iter().map(|term| -dot(step, term.chances) / term.fitted(parts));
            let length = (0.9 / steepest_fall.reduce(|| 0.0, f64::max)).min(1.0);
            parts = std::array::from_fn(|kind| parts[kind] + length * step[kind]);
            if model.at(step) < LEAST_GAIN {
                break;
            }
        }
        let weights = times(parts, per_total);
        let sum: f64 = weights.iter().sum();
        if sum > 0.0 { weights.map(|weight| weight / sum) } else { self.allowed.map(f64::from) }
    }
}

/// A pair with ties.
struct Term {
    observed: f64,
    /// Under each kind of tie.
    chances: [f64; KINDS],
}

impl Term {
    fn fitted(&self, parts: [f64; KINDS]) -> f64 {
        dot(parts, self.chances).max(LEAST_CHANCE)
    }
}

fn local_model(terms: &[Term], parts: [f64; KINDS]) -> Quadratic<KINDS> {
    let of_batch = |terms: &[Term]| {
        let mut model = Quadratic::ZERO;
        for term in terms {
            let per_fitted = 1.0 / term.fitted(parts);
            model.add_term(term.chances.map(|chance| chance * per_fitted), term.observed, term.observed);
        }
        model
    };
    let batches: Vec<_> = terms.par_chunks(BATCH).map(of_batch).collect();
    let less_the_total = Quadratic { slope: [-1.0; KINDS], ..Quadratic::ZERO };
    batches.into_iter().fold(less_the_total, Quadratic::plus)
}

/// Each kind's total in each fold.
fn totals_of_all_pairs(kinds: &Kinds) -> [[f64; FOLDS]; KINDS] {
    let blocks = kinds.between_groups::<FOLDS>(|place| place % FOLDS);
    std::array::from_fn(|kind| fold_totals(|a, b| blocks[a][b][kind]))
}

/// The chance of each pair of places under a walk law.
pub(super) fn chances(places: &Places, observed: &Observed, q: f64, weights: Weights) -> Result<Vec<f64>> {
    let (kinds, count) = (Kinds::new(places, q)?, places.count() as u32);
    let group = |origins: &[u32]| {
        let solved = kinds.rows::<LANES>(origins.iter().copied());
        let mut chances = Vec::new();
        for (lane, &a) in origins.iter().enumerate() {
            chances.extend((a..count).map(|b| dot(weights, solved.shares(lane, b)) * directions([a, b])));
        }
        chances
    };
    let origins: Vec<u32> = (0..count).collect();
    let mut chances = origins.par_chunks(LANES).map(group).collect::<Vec<_>>().concat();
    observed.normalise(&mut chances);
    Ok(chances)
}

/// Laws give a pair of places its share once in each direction.
#[inline]
pub(super) fn directions([a, b]: Tie) -> f64 {
    if a == b { 1.0 } else { 2.0 }
}

fn times(a: [f64; KINDS], b: [f64; KINDS]) -> [f64; KINDS] {
    std::array::from_fn(|kind| a[kind] * b[kind])
}
