//! Fits and scores the gravity and rank laws. 8 bytes per ordered pair of places.

use rayon::prelude::*;

use super::{CrossValidation, FittedLaw, rounded};
use crate::inference::folds::{FOLDS, Score, Training, fold_totals};
use crate::inference::mixture::directions;
use crate::numerics::maximise::maximise;
use crate::settle::law::{Deterrence, HOMES, MOST_EXPONENT, Separation};
use crate::{Law, Result};

/// The exponent, and the logarithm of `home`.
type Point = [f64; 2];
const START: Point = [1.0, 1.0];

/// `law` makes the law from its exponent and `home`.
pub(super) fn run(
    validation: &CrossValidation,
    separation: Separation,
    law: fn(f64, f64) -> Result<Law>,
) -> Result<FittedLaw> {
    let deterrence =
        Deterrence::new(separation.clone(), validation.places.attractiveness(), START[0], libm::exp(START[1]));
    let mut trials = Trials { validation, separation, deterrence, scores: Vec::new() };
    let ranges = [0.0..=MOST_EXPONENT, libm::log(*HOMES.start())..=libm::log(*HOMES.end())];
    let best = maximise(START, &ranges, |point| Ok(trials.score(point)?.log_likelihood(Training::All)))?;
    // Starting every refit from one point lets them share their first trials, which on a large map are all they need.
    let mut refit = |training| {
        let argmax = maximise(best, &ranges, |point| Ok(trials.score(point)?.log_likelihood(training)))?;
        trials.score(argmax)
    };
    let held_out = validation.held_out(&mut refit)?;

    let [exponent, log_home] = best;
    let (exponent, home) = ((exponent * 1000.0).round() / 1000.0 + 0.0, rounded(libm::exp(log_home)));
    trials.set(exponent, home);
    Ok(validation.finish(law(exponent, home)?, &trials.chances(), held_out))
}

struct Trials<'a> {
    validation: &'a CrossValidation<'a>,
    separation: Separation,
    /// The law last tried.
    deterrence: Deterrence,
    scores: Vec<(Point, Score)>,
}

impl Trials<'_> {
    fn set(&mut self, exponent: f64, home: f64) {
        self.deterrence.retune(&self.separation, self.validation.places.attractiveness(), exponent, home);
    }

    fn score(&mut self, point: Point) -> Result<Score> {
        if let Some(&(_, known)) = self.scores.iter().find(|(tried, _)| *tried == point) {
            return Ok(known);
        }
        self.validation.monitor.advance(1)?;
        self.set(point[0], libm::exp(point[1]));
        let (folds, blocks) = (&self.validation.folds, self.deterrence.between_remainders::<FOLDS>());
        let share = |index: usize| self.deterrence.share(folds.pairs[index]) * directions(folds.pairs[index]);
        let score = folds.score(share, folds.counted_totals(fold_totals(|a, b| blocks[a][b]), share));
        self.scores.push((point, score));
        Ok(score)
    }

    /// The chance of each pair of places under the law last set.
    fn chances(&self) -> Vec<f64> {
        let count = self.validation.places.count() as u32;
        let row = |a: u32| (a..count).map(|b| self.deterrence.share([a, b]) * directions([a, b])).collect::<Vec<_>>();
        let mut chances = (0..count).into_par_iter().map(row).collect::<Vec<_>>().concat();
        self.validation.observed.normalise(&mut chances);
        chances
    }
}
