//! Fits and scores the walk law.

use super::{CrossValidation, FittedLaw, rounded};
use crate::inference::Fit;
use crate::inference::folds::{Score, Training};
use crate::inference::likelihood::{GRID, LikelihoodCurve};
use crate::inference::mixture::{self, ANY_KIND, Mixture};
use crate::numerics::maximise::maximise;
use crate::settle::law::Mix;
use crate::{Law, Result};

/// A refit moves the log-odds of q, as far as this either way.
const MOST_LOG_ODDS: f64 = 12.0;
/// In log-likelihood per tie. Two refits that differ by less have found the same peak.
const LEAST_GAIN: f64 = 1e-6;

pub(super) fn run(validation: &CrossValidation, fit: Option<&Fit>) -> Result<FittedLaw> {
    let mixture = Mixture::new(validation.places, &validation.folds, ANY_KIND, validation.monitor);
    let log_likelihood = |q: f64, training| Ok(mixture.at(q, training)?.score.log_likelihood(training));
    let (best_q, curve) = match fit {
        Some(fit) => (fit.q, fit.curve.clone()),
        None => {
            let mut curve = LikelihoodCurve::new(|q| log_likelihood(q, Training::All));
            (curve.argmax()?, curve.tried())
        }
    };

    let q_at = |[log_odds]: [f64; 1]| 1.0 / (1.0 + libm::exp(-log_odds));
    let refit_from = |q: f64, training| {
        let start = libm::log(q / (1.0 - q)).clamp(-MOST_LOG_ODDS, MOST_LOG_ODDS);
        let argmax =
            maximise([start], &[-MOST_LOG_ODDS..=MOST_LOG_ODDS], |point| log_likelihood(q_at(point), training))?;
        mixture.at(q_at(argmax), training).map(|mixed| mixed.score)
    };
    let held_out = validation.held_out(|training| {
        let near_the_best = refit_from(best_q, training)?;
        let near_the_second = second_peak(&curve).map(|q| refit_from(q, training)).transpose()?;
        let gain = |score: &Score| score.log_likelihood(training) - near_the_best.log_likelihood(training);
        Ok(near_the_second
            .filter(|score| gain(score) > LEAST_GAIN * validation.observed.total())
            .unwrap_or(near_the_best))
    })?;

    let q = rounded_share(best_q);
    let mix = Mix::of(mixture.at(q, Training::All)?.weights);
    let [local, siblings, sources] = [mix.local, mix.siblings, mix.sources].map(rounded_share);
    let chances =
        mixture::chances(validation.places, validation.observed, q, Mix { local, siblings, sources }.weights())?;
    Ok(validation.finish(Law::walk_with(q, local, siblings, sources)?, &chances, held_out))
}

/// The q of the second highest peak of the likelihood on the grid, which may be the highest for a part of the data.
fn second_peak(curve: &[[f64; 2]]) -> Option<f64> {
    let grid: Vec<[f64; 2]> = curve.iter().copied().filter(|[q, _]| GRID.contains(q)).collect();
    let is_peak = |&at: &usize| {
        let is_above = |other: Option<&[f64; 2]>| other.is_none_or(|other| grid[at][1] > other[1]);
        is_above(grid[..at].last()) && is_above(grid.get(at + 1))
    };
    let mut peaks: Vec<[f64; 2]> = (0..grid.len()).filter(is_peak).map(|at| grid[at]).collect();
    peaks.sort_by(|a, b| b[1].total_cmp(&a[1]));
    peaks.get(1).map(|peak| peak[0])
}

/// To three decimals, or to three digits of the distance from 0 or 1 where that is small: without the ties within
/// places, everything can hang on it.
fn rounded_share(share: f64) -> f64 {
    let from_a_bound = share.min(1.0 - share);
    let decimals = match from_a_bound {
        ..1e-9 => 0,
        ..0.01 => 2 - libm::log10(rounded(from_a_bound)).floor() as i32,
        _ => 3,
    };
    format!("{share:.*}", decimals as usize).parse().expect("a number as it was printed")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_second_peak_is_the_maximum_of_another_hill() {
        let peak_of = |height: fn(f64) -> f64| {
            let mut curve = LikelihoodCurve::new(|q| Ok(height(q)));
            curve.argmax().unwrap();
            second_peak(&curve.tried())
        };
        assert_eq!(peak_of(|q| -(q - 0.72).abs()), None);
        assert_eq!(peak_of(|q| -(q - 0.72).abs().min((q - 0.21).abs() + 0.1)), Some(0.2));
    }
}
