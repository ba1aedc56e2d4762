//! Observed ties as a law, kept as a list so that a large map costs no more than its table.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Rows, Shares};
use crate::data::pairs::{MixingMatrix, Pairs};
use crate::error::require;
use crate::{Error, Places, Result, Tie};

/// The table behind [`Law::observed`](super::Law::observed).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    places: usize,
    /// Each pair of inhabited places that has ties, once and in order.
    counted: Vec<(Tie, f64)>,
    /// Sorted.
    missing: Vec<Tie>,
    at_empty_places: f64,
}

impl Counts {
    pub(super) fn new(places: &Places, counts: impl IntoIterator<Item = (Tie, Option<f64>)>) -> Result<Self> {
        let MixingMatrix { listed, missing } = MixingMatrix::new(places.count(), counts)?;
        let (mut counted, mut at_empty_places) = (Vec::new(), 0.0);
        for (pair, ties) in listed {
            if pair.iter().any(|&place| places.attractiveness()[place as usize] == 0.0) {
                at_empty_places += ties;
            } else if missing.binary_search(&pair).is_err() {
                counted.push((pair, ties));
            }
        }
        let counts = Self { places: places.count(), counted, missing, at_empty_places };
        require(counts.total() > 0.0, "the total of the observed ties between inhabited places", 0, "above 0")?;
        Ok(counts)
    }

    fn total(&self) -> f64 {
        self.counted.iter().map(|entry| entry.1).sum()
    }

    /// Each count in units of the least one, so that the scale of the table cannot show even in rounding.
    fn in_least_counts(&self) -> impl Iterator<Item = (Tie, f64)> {
        let least = self.counted.iter().map(|entry| entry.1).fold(f64::INFINITY, f64::min);
        self.counted.iter().map(move |&(pair, ties)| (pair, ties / least))
    }

    /// The number of ties behind the table, if it is a sample. Whole counts are taken at face value, unless their least
    /// is plainly one tie on another scale, as it is taken to be for all other values.
    pub(crate) fn sample_size(&self, inhabited_places: usize) -> f64 {
        if self.counted.iter().all(|entry| entry.1.fract() == 0.0) && !self.looks_like_a_sample(inhabited_places) {
            return self.total();
        }
        self.in_least_counts().map(|entry| entry.1.round()).sum()
    }

    /// Whether it looks like a sparse sample, on any scale. Most pairs must have no tie. In units of the least value
    /// there must be twos, at least twice as many ones and no more threes, as among Poisson counts with small means, and
    /// nothing in between but for rounding. This is a rule of thumb, which [`Settling::smooth`](crate::Settling) overrides.
    pub(crate) fn looks_like_a_sample(&self, inhabited_places: usize) -> bool {
        let counts = || self.in_least_counts().map(|entry| entry.1);
        let is_sparse = 2 * self.counted.len() < Pairs { places: inhabited_places }.count();
        let is_whole = counts().filter(|&ties| ties < 3.5).all(|ties| (ties - ties.round()).abs() < 0.05 * ties);
        let [ones, twos, threes] = [1.0, 2.0, 3.0].map(|value| counts().filter(|ties| ties.round() == value).count());
        is_sparse && is_whole && twos > 0 && ones >= 2 * twos && twos >= threes
    }

    /// The pairs of places that were not counted.
    pub fn missing(&self) -> &[Tie] {
        &self.missing
    }

    /// The share of the listed ties that is left out because an end lies in a place of attractiveness 0.
    pub fn share_at_empty_places(&self) -> f64 {
        self.at_empty_places / (self.at_empty_places + self.total())
    }

    /// The shares, with those of `stand_in` for the missing pairs.
    pub(super) fn completed(&self, places: &Places, stand_in: impl FnOnce() -> Result<Shares>) -> Result<Listed> {
        require(self.places == places.count(), "the number of places in the law", self.places, "the map's")?;
        let mut rows = vec![Vec::new(); self.places];
        if !self.missing.is_empty() {
            let stand_in = stand_in()?;
            rows.par_iter_mut().zip(0..self.places as u32).for_each(|(row, a)| {
                let is_missing = |&(b, _): &(u32, f64)| self.missing.binary_search(&[a.min(b), a.max(b)]).is_ok();
                row.extend(stand_in.row(a).into_iter().filter(is_missing));
            });
        }
        let counted_share = 1.0 - rows.iter().flatten().map(|entry| entry.1).sum::<f64>();
        if counted_share < 1e-6 {
            return Err(Error::Unanswerable("nearly all pairs of places are missing from the observed ties".into()));
        }
        let half_scale = counted_share / self.in_least_counts().map(|entry| entry.1).sum::<f64>() / 2.0;
        for ([a, b], ties) in self.in_least_counts() {
            rows[a as usize].push((b, ties * half_scale));
            rows[b as usize].push((a, ties * half_scale));
        }
        Ok(Listed(rows))
    }
}

pub(super) struct Listed(pub(super) Vec<Vec<(u32, f64)>>);

impl Rows for Listed {
    fn row(&self, origin: u32) -> Vec<(u32, f64)> {
        self.0[origin as usize].clone()
    }
}
