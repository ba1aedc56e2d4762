//! The gravity and rank laws in the race. 8 bytes per ordered pair of places.

use rayon::prelude::*;

use super::{Course, FittedLaw, rounded};
use crate::inference::folds::{FOLDS, Score, Training, fold_totals};
use crate::inference::mixture::directions;
use crate::numerics::climb::climb;
use crate::settle::law::{HOMES, MOST_EXPONENT, Pulls, Remoteness};
use crate::{Law, Result};

/// The exponent, and the logarithm of `home`.
type Point = [f64; 2];
const START: Point = [1.0, 1.0];

/// `law` makes the law from its exponent and `home`.
pub(super) fn run(course: &Course, remoteness: Remoteness, law: fn(f64, f64) -> Result<Law>) -> Result<FittedLaw> {
    let pulls = Pulls::new(remoteness.clone(), course.places.attractiveness(), START[0], libm::exp(START[1]));
    let mut trials = Trials { course, remoteness, pulls, scores: Vec::new() };
    let ranges = [0.0..=MOST_EXPONENT, libm::log(*HOMES.start())..=libm::log(*HOMES.end())];
    let near_the_top = climb(START, &ranges, |point| Ok(trials.score(point)?.log_likelihood(Training::All)))?;
    // Starting every refit from one point lets them share their first trials, which on a large map are all they need.
    let mut refit = |training| {
        let top = climb(near_the_top, &ranges, |point| Ok(trials.score(point)?.log_likelihood(training)))?;
        trials.score(top)
    };
    let held_out = course.held_out(&mut refit)?;

    let [exponent, log_home] = near_the_top;
    let (exponent, home) = ((exponent * 1000.0).round() / 1000.0 + 0.0, rounded(libm::exp(log_home)));
    trials.set(exponent, home);
    Ok(course.finish(law(exponent, home)?, &trials.chances(), held_out))
}

struct Trials<'a> {
    course: &'a Course<'a>,
    remoteness: Remoteness,
    /// The law last tried.
    pulls: Pulls,
    scores: Vec<(Point, Score)>,
}

impl Trials<'_> {
    fn set(&mut self, exponent: f64, home: f64) {
        self.pulls.retune(&self.remoteness, self.course.places.attractiveness(), exponent, home);
    }

    fn score(&mut self, point: Point) -> Result<Score> {
        if let Some(&(_, known)) = self.scores.iter().find(|(tried, _)| *tried == point) {
            return Ok(known);
        }
        self.course.monitor.advance(1)?;
        self.set(point[0], libm::exp(point[1]));
        let (folds, blocks) = (&self.course.folds, self.pulls.between_remainders::<FOLDS>());
        let share = |index: usize| self.pulls.share(folds.pairs[index]) * directions(folds.pairs[index]);
        let score = folds.score(share, folds.counted_totals(fold_totals(|a, b| blocks[a][b]), share));
        self.scores.push((point, score));
        Ok(score)
    }

    /// The chance of each pair of places under the law last set.
    fn chances(&self) -> Vec<f64> {
        let count = self.course.places.count() as u32;
        let row = |a: u32| (a..count).map(|b| self.pulls.share([a, b]) * directions([a, b])).collect::<Vec<_>>();
        let mut chances = (0..count).into_par_iter().map(row).collect::<Vec<_>>().concat();
        self.course.observed.normalise(&mut chances);
        chances
    }
}
