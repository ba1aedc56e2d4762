//! The walk law in the race.

use super::climb::climb;
use super::{Course, FittedLaw, rounded};
use crate::analysis::curve::Curve;
use crate::analysis::folds::Training;
use crate::analysis::mixture::{self, ANY_KIND, Mixture};
use crate::law::Mix;
use crate::{Law, Result};

/// A refit moves the log-odds of q, as far as this either way.
const MOST_LOG_ODDS: f64 = 12.0;

pub(super) fn run(course: &Course, best_q: Option<f64>) -> Result<FittedLaw> {
    let mixture = Mixture::new(course.places, &course.folds, ANY_KIND, course.monitor);
    let log_likelihood = |q: f64, training| Ok(mixture.at(q, training)?.score.log_likelihood(training));
    let best_q = match best_q {
        Some(q) => q,
        None => Curve::new(|q| log_likelihood(q, Training::All)).top()?,
    };

    let start = libm::log(best_q / (1.0 - best_q)).clamp(-MOST_LOG_ODDS, MOST_LOG_ODDS);
    let q_at = |[log_odds]: [f64; 1]| 1.0 / (1.0 + libm::exp(-log_odds));
    let held_out = course.held_out(|training| {
        let top = climb([start], &[-MOST_LOG_ODDS..=MOST_LOG_ODDS], |point| log_likelihood(q_at(point), training))?;
        Ok(mixture.at(q_at(top), training)?.score)
    })?;

    let q = rounded_share(best_q);
    let mix = Mix::of(mixture.at(q, Training::All)?.weights);
    let [local, siblings, sources] = [mix.local, mix.siblings, mix.sources].map(rounded_share);
    let chances = mixture::chances(course.places, course.observed, q, Mix { local, siblings, sources }.weights())?;
    Ok(course.finish(Law::walk_with(q, local, siblings, sources)?, &chances, held_out))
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
