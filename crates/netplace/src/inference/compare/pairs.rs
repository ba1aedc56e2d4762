//! Which pairs of places differ significantly from R runs, by two false discovery rates (FDR) that see different things.
//! A pair is tested if it was counted, and has a tie in the data or in any run.
//!
//! **By size**, a permutation FDR (as in Tusher, Tibshirani and Chu, 2001). Under the null the data is one more run, so
//! each of the R + 1 tables is scored against the other R. A pair with c ties, where the others have the mean m and the
//! variance v, gets Anscombe's residual, allowing for overdispersion:
//!
//! ```text
//! score = |√(c + 3/8) − √(m + 3/8)| / √max(1, v/m)
//! FDR(t) = (scores of t or more in all tables) / (R + 1) / (scores of t or more in the data)
//! ```
//!
//! The first quotient is how many pairs a typical table would have flagged by chance. Each of the data's scores is
//! tried as the threshold t. A pair's rate is the least FDR(t) of the thresholds that flag it, and never less than its
//! p-value. This can flag a lone pair among thousands, but not where runs often hold large scores themselves.
//!
//! **By rank**, Benjamini and Hochberg's (1995) rule on the two-sided Monte Carlo p-values. This does not mind how skewed
//! the counts are, but p-values stop at 2/(R + 1), so it flags pairs only when there are many of them, or very many runs.
//!
//! Each pair with ties in each run costs one binary search among the thresholds.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::cells::Cells;
use crate::Tie;
use crate::numerics::moments::{Estimate, Moments};

/// One pair of places.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PairTest {
    /// The two places.
    pub pair: Tie,
    /// The observed ties, on the scale of the runs.
    pub observed: f64,
    /// The ties in the runs.
    pub expected: Estimate,
    /// (observed − expected) / sd, unless the runs do not vary.
    pub z: Option<f64>,
    /// Two-sided, and never below 2/(R + 1).
    pub p_value: f64,
    /// The least false discovery rate at which the size of its difference flags this pair. Never below the p-value.
    pub fdr: f64,
    /// The least false discovery rate at which its p-value flags this pair, by Benjamini and Hochberg's rule.
    pub fdr_by_rank: f64,
}

/// A pair that has ties in the data or in some run.
struct Tested {
    number: usize,
    pair: Tie,
    score: f64,
}

/// The data's scores, and how often the runs reach them.
pub(super) struct PermutationFdr<'a> {
    cells: &'a Cells<'a>,
    tested: Vec<Tested>,
    /// The data's scores, ascending.
    thresholds: Vec<f64>,
    /// Entry i counts the scores of runs that pass exactly i thresholds.
    reached: Vec<AtomicU64>,
}

impl<'a> PermutationFdr<'a> {
    pub(super) fn new(cells: &'a Cells<'a>) -> Self {
        let mut tested = Vec::new();
        for entry in cells.observed.counted() {
            let (data, moments) = (cells.data(entry.number), cells.moments(entry.number));
            if data > 0.0 || moments.sum > 0 {
                let score = score(data, moments.estimate(cells.runs));
                tested.push(Tested { number: entry.number, pair: entry.pair, score });
            }
        }
        let mut thresholds: Vec<f64> = tested.iter().map(|tested| tested.score).collect();
        thresholds.sort_unstable_by(f64::total_cmp);
        let fdr = Self { cells, reached: bytemuck::zeroed_vec(thresholds.len() + 1), tested, thresholds };

        // A run's table leaves out its zeros, so those are all noted here.
        for &Tested { number, .. } in &fdr.tested {
            fdr.note(number, 0, cells.runs_without_ties(number));
        }
        fdr
    }

    pub(super) fn add(&self, table: &[(usize, f64)]) {
        for &(number, ties) in table {
            self.note(number, ties as u64, 1);
        }
    }

    /// Scores a count that some runs had against the other runs and the data.
    fn note(&self, number: usize, count: u64, runs_with_it: u64) {
        if runs_with_it == 0 {
            return;
        }
        let mut others = self.cells.moments(number).without(count);
        others += Moments::of(self.cells.data(number).round() as u64);
        let score = score(count as f64, others.estimate(self.cells.runs));
        self.reached[self.thresholds.partition_point(|&threshold| threshold <= score + 1e-9)]
            .fetch_add(runs_with_it, Relaxed);
    }

    /// The test of each pair, once every run is added.
    pub(super) fn tests(&self) -> Vec<PairTest> {
        let rates = self.rates();
        let p_values: Vec<f64> = self.tested.iter().map(|tested| self.cells.p_value(tested.number)).collect();
        let rates_by_rank = benjamini_hochberg(&p_values);
        let test = |(index, tested): (usize, &Tested)| {
            let observed = self.cells.data(tested.number);
            let expected = self.cells.moments(tested.number).estimate(self.cells.runs);
            PairTest {
                pair: tested.pair,
                observed,
                expected,
                z: (expected.sd > 0.0).then(|| (observed - expected.mean) / expected.sd),
                p_value: p_values[index],
                fdr: rates[self.thresholds_below(tested.score)].max(p_values[index]),
                fdr_by_rank: rates_by_rank[index],
            }
        };
        self.tested.iter().enumerate().map(test).collect()
    }

    /// The false discovery rate of flagging from each threshold up, or from a lower one if that is less.
    fn rates(&self) -> Vec<f64> {
        let mut in_runs: u64 = self.reached.iter().map(|count| count.load(Relaxed)).sum();
        let (mut rates, mut least) = (Vec::with_capacity(self.thresholds.len()), 1.0f64);
        for (&threshold, stopped_below) in self.thresholds.iter().zip(&self.reached) {
            in_runs -= stopped_below.load(Relaxed);
            let in_data = (self.thresholds.len() - self.thresholds_below(threshold)) as f64;
            least = least.min((in_runs as f64 + in_data) / (self.cells.runs + 1) as f64 / in_data);
            rates.push(least);
        }
        rates
    }

    fn thresholds_below(&self, score: f64) -> usize {
        self.thresholds.partition_point(|&threshold| threshold < score)
    }
}

/// How far a count is from the others, on the square-root scale where rare and common pairs are alike.
fn score(count: f64, others: Estimate) -> f64 {
    let dispersion = if others.mean > 0.0 { (others.sd.powi(2) / others.mean).max(1.0) } else { 1.0 };
    ((count + 0.375).sqrt() - (others.mean + 0.375).sqrt()).abs() / dispersion.sqrt()
}

/// The least false discovery rate at which each p-value is flagged.
fn benjamini_hochberg(p_values: &[f64]) -> Vec<f64> {
    let mut ascending: Vec<usize> = (0..p_values.len()).collect();
    ascending.sort_unstable_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut rates, mut least) = (vec![0.0; p_values.len()], 1.0f64);
    for (below, &index) in ascending.iter().enumerate().rev() {
        least = least.min(p_values[index] * p_values.len() as f64 / (below + 1) as f64);
        rates[index] = least;
    }
    rates
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_step_up_rule_gives_equal_p_values_one_rate() {
        let rates = super::benjamini_hochberg(&[0.5, 0.0625, 1.0, 0.0625, 0.375]);
        assert_eq!(rates, [0.625, 0.15625, 1.0, 0.15625, 0.625]);
    }
}
