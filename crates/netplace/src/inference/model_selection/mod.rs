//! Which law describes observed ties best: model selection by five-fold cross-validation.
//!
//! Each law is fitted by maximum likelihood. To score it, a fifth of the pairs of places is held out, the law is fitted
//! again to the rest, and it predicts the ties of that fifth; and so for each fifth. Holding out pairs, not single
//! ties, needs no sample size, and does not reward a law for fitting ties that came in one clump.

mod decaying;
mod walked;

use super::fit::nothing_to_fit;
use super::folds::{FOLDS, Folds, Score, Training, fold_totals};
use super::goodness::{Goodness, Misfit};
use super::mixture::directions;
use super::{Fit, Observed};
use crate::data::geography::Geography;
use crate::settle::law::FAMILIES;
use crate::{Law, Monitor, Places, Result};

/// The outcome of [`race`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Race {
    /// Each kind of law that has parameters, the best first.
    pub laws: Vec<FittedLaw>,
    /// The data's share of ties in each class of [`Observed::distance_bounds`].
    pub observed_by_distance: Vec<f64>,
}

/// A law at its best parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FittedLaw {
    /// Its parameters are rounded to be printed, and its overlap and shares are those of the rounded law.
    pub law: Law,
    /// Σ min(observed, fitted).
    pub overlap: f64,
    /// How much better than random mixing it predicts pairs that it was not fitted to, in bits per tie. Absent if too
    /// few pairs have ties to hold any out; the overlap then ranks the laws.
    pub held_out: Option<f64>,
    /// Its share of ties in each class of [`Observed::distance_bounds`].
    pub by_distance: Vec<f64>,
    /// Where it is farther from the data than sampling noise explains.
    pub misfit: Option<Misfit>,
}

/// Fits each law to `observed`. A `fit` to the same ties on the same map may save a search, and changes nothing else.
pub fn race(places: &Places, observed: &Observed, fit: Option<&Fit>, monitor: &Monitor) -> Result<Race> {
    let observed = &observed.between_inhabited(places)?;
    if observed.total() == 0.0 {
        return Err(nothing_to_fit());
    }
    let validation = CrossValidation { places, observed, folds: Folds::new(places, observed), monitor };
    let geography = Geography::new(places)?;

    monitor.begin("fitting the walk law", 0);
    let mut laws = vec![walked::run(&validation, fit.filter(|fit| fit.is_best_walk))?];
    for family in FAMILIES {
        if let Some(decay) = &family.decay {
            monitor.begin(&format!("fitting the {} law", family.name), 0);
            laws.push(decaying::run(&validation, &geography, family, decay)?);
        }
    }
    let merit = |law: &FittedLaw| law.held_out.unwrap_or(law.overlap);
    laws.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    Ok(Race { laws, observed_by_distance: observed.by_distance(observed.with_ties()) })
}

/// What every law is fitted to and scored on.
struct CrossValidation<'a> {
    places: &'a Places,
    observed: &'a Observed,
    folds: Folds,
    monitor: &'a Monitor,
}

impl CrossValidation<'_> {
    /// The gain over random mixing in bits per tie, where `refit` fits a law to some folds.
    fn held_out(&self, mut refit: impl FnMut(Training) -> Result<Score>) -> Result<Option<f64>> {
        if self.folds.ties_by_fold.iter().filter(|&&ties| ties > 0.0).count() < 2 {
            return Ok(None);
        }
        let (random_mixing, mut gain) = (self.random_mixing(), 0.0);
        for fold in 0..FOLDS {
            gain += refit(Training::Without(fold))?.held_out(fold) - random_mixing.held_out(fold);
        }
        Ok(Some(gain / self.observed.total() / std::f64::consts::LN_2))
    }

    fn random_mixing(&self) -> Score {
        let people = self.places.attractiveness();
        let groups: [f64; FOLDS] = std::array::from_fn(|first| people.iter().skip(first).step_by(FOLDS).sum());
        let share = |index: usize| {
            let [a, b] = self.folds.pairs[index];
            people[a as usize] * people[b as usize] * directions([a, b])
        };
        self.folds.score(share, self.folds.counted_totals(fold_totals(|a, b| groups[a] * groups[b]), share))
    }

    /// `chances` are the law's, by pair number.
    fn finish(&self, law: Law, chances: &[f64], held_out: Option<f64>) -> FittedLaw {
        let Goodness { overlap, by_distance, misfit } = Goodness::new(self.observed, chances, None);
        FittedLaw { law, overlap, held_out, by_distance, misfit }
    }
}

/// To three digits, which is more than any data can tell.
fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().expect("a number as it was printed")
}
