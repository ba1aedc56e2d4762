//! Each pair's counts over the runs, in integer sums that any thread may add to.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use crate::inference::Observed;
use crate::numerics::moments::Moments;

/// Only the runs in which the pair has ties are added.
#[derive(Default)]
struct Cell {
    sum: AtomicU64,
    squares: AtomicU64,
    present: AtomicU32,
    at_least_the_data: AtomicU32,
    above_the_data: AtomicU32,
}

/// All methods take the number of a pair.
pub(super) struct Cells<'a> {
    pub(super) observed: &'a Observed,
    pub(super) runs: u64,
    /// Brings the data to the scale of the runs.
    divisor: f64,
    cells: Vec<Cell>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(observed: &'a Observed, divisor: f64, runs: u32) -> Self {
        Self { observed, runs: runs.into(), divisor, cells: observed.ties.iter().map(|_| Cell::default()).collect() }
    }

    pub(super) fn add(&self, table: &[(usize, f64)]) {
        for &(number, ties) in table {
            let (cell, moments) = (&self.cells[number], Moments::of(ties as u64));
            cell.sum.fetch_add(moments.sum, Relaxed);
            cell.squares.fetch_add(moments.squares, Relaxed);
            cell.present.fetch_add(1, Relaxed);
            cell.at_least_the_data.fetch_add(u32::from(ties >= self.data(number).floor()), Relaxed);
            cell.above_the_data.fetch_add(u32::from(ties > self.data(number).ceil()), Relaxed);
        }
    }

    /// The observed ties on the scale of the runs.
    pub(super) fn data(&self, number: usize) -> f64 {
        self.observed.ties[number] / self.divisor
    }

    pub(super) fn moments(&self, number: usize) -> Moments {
        let cell = &self.cells[number];
        Moments { sum: cell.sum.load(Relaxed), squares: cell.squares.load(Relaxed) }
    }

    pub(super) fn runs_without_ties(&self, number: usize) -> u64 {
        self.runs - u64::from(self.cells[number].present.load(Relaxed))
    }

    /// Runs have whole ties, so a fraction in the data is rounded toward them on either side. Otherwise a hundredth of
    /// a tie would be an excess wherever most runs have none.
    pub(super) fn p_value(&self, number: usize) -> f64 {
        let cell = &self.cells[number];
        let at_least = if self.data(number) >= 1.0 { cell.at_least_the_data.load(Relaxed).into() } else { self.runs };
        let at_most = self.runs - u64::from(cell.above_the_data.load(Relaxed));
        (2.0 * (at_least.min(at_most) + 1) as f64 / (self.runs + 1) as f64).min(1.0)
    }

    /// Each pair's share of the ties in the runs and the data together.
    pub(super) fn mean_shares(&self) -> Vec<f64> {
        let pooled = |number: usize| self.moments(number).sum as f64 + self.data(number);
        let mut shares: Vec<f64> = (0..self.cells.len()).map(pooled).collect();
        self.observed.normalise(&mut shares);
        shares
    }
}
