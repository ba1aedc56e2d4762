//! Fits and scores a law of deterrence, by maximum likelihood. 8 bytes per ordered pair of places.

use rayon::prelude::*;

use super::{CrossValidation, FittedLaw, rounded};
use crate::Result;
use crate::data::geography::Geography;
use crate::inference::folds::{FOLDS, Score, Training, fold_totals};
use crate::inference::mixture::directions;
use crate::numerics::maximise::maximise;
use crate::settle::law::{Decay, Deterrence, Family, HOMES, MOST_EXPONENT, Separation};

/// The exponent, and the logarithm of `home`.
type Point = [f64; 2];
const START: Point = [1.0, 1.0];

pub(super) fn run(
    validation: &CrossValidation,
    geography: &Geography,
    family: &Family,
    decay: &Decay,
) -> Result<FittedLaw> {
    let people = validation.places.attractiveness();
    let separation = (decay.separation)(geography, people, false);
    let deterrence = Deterrence::new(separation.clone(), people, START[0], libm::exp(START[1]));
    let mut trials =
        Trials { validation, separation, deterrence, fixed_exponent: decay.fixed_exponent, scores: Vec::new() };
    let best = trials.argmax(START, Training::All)?;
    // Starting every refit from one point lets them share their first trials, which on a large map are all they need.
    let held_out = validation.held_out(|training| {
        let refitted = trials.argmax(best, training)?;
        trials.score(refitted)
    })?;

    let [exponent, log_home] = best;
    let (exponent, home) = ((exponent * 1000.0).round() / 1000.0 + 0.0, rounded(libm::exp(log_home)));
    trials.set(exponent, home);
    let values = if decay.fixed_exponent.is_some() { vec![home] } else { vec![exponent, home] };
    Ok(validation.finish((family.build)(&values)?, &trials.chances(), held_out))
}

struct Trials<'a> {
    validation: &'a CrossValidation<'a>,
    separation: Separation,
    /// The law last tried.
    deterrence: Deterrence,
    fixed_exponent: Option<f64>,
    scores: Vec<(Point, Score)>,
}

impl Trials<'_> {
    fn argmax(&mut self, start: Point, training: Training) -> Result<Point> {
        let (fixed_exponent, log_homes) = (self.fixed_exponent, libm::log(*HOMES.start())..=libm::log(*HOMES.end()));
        let mut log_likelihood = |point| Ok(self.score(point)?.log_likelihood(training));
        let Some(exponent) = fixed_exponent else {
            return maximise(start, &[0.0..=MOST_EXPONENT, log_homes], log_likelihood);
        };
        let [log_home] = maximise([start[1]], &[log_homes], |[log_home]| log_likelihood([exponent, log_home]))?;
        Ok([exponent, log_home])
    }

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
