//! q by profile likelihood, with the weights of the four kinds of tie free. The likelihood at each q is that of its best
//! weights, so the interval covers every network that could be behind the data.
//!
//! There is nothing to simulate, so the data's own scatter sets the dispersion, by a cluster-robust sandwich estimate
//! (Liang and Zeger, 1986) with places as the clusters:
//!
//! ```text
//! dispersion = Σ over places of U_i² / (n I),   U_i = Σ over j of (observed_ij − fitted_ij) s_ij
//! ```
//!
//! Here n is the number of ties, and s is the efficient score: the slope of a pair's log share in q, less what the
//! weights can make up for. I is the mean square of s over the fitted ties: the information in one. A tie between
//! two places counts in both, which is left so: a star spills over borders, and correlates neighbours as well. The
//! dispersion is never taken below the mean deviance, or below that of independent ties.

use rayon::prelude::*;

use super::Estimated;
use crate::inference::Observed;
use crate::inference::folds::{Folds, Training};
use crate::inference::goodness::Goodness;
use crate::inference::likelihood::LikelihoodCurve;
use crate::inference::mixture::{self, Allowed, LANES, Mixture, directions};
use crate::numerics::quadratic::{Quadratic, dot};
use crate::settle::law::{KINDS, Kinds, Weights};
use crate::{Monitor, Places, Result};

/// The weights, and last q.
const PARAMETERS: usize = KINDS + 1;
/// Nearer to a bound than this, the kinds of tie are too alike to take apart.
const OFF_THE_BOUNDS: f64 = 0.01;
const STEP: f64 = 1e-5;

pub(super) fn estimate(places: &Places, observed: &Observed, allowed: Allowed, monitor: &Monitor) -> Result<Estimated> {
    monitor.begin("fitting", 0);
    let folds = Folds::new(places, observed);
    let mixture = Mixture::new(places, &folds, allowed, monitor);
    let mut curve = LikelihoodCurve::new(|q| Ok(mixture.at(q, Training::All)?.score.log_likelihood(Training::All)));
    let q = curve.argmax()?;
    let weights = mixture.at(q, Training::All)?.weights;
    let chances = mixture::chances(places, observed, q, weights)?;

    let inner_q = q.clamp(OFF_THE_BOUNDS, 1.0 - OFF_THE_BOUNDS);
    let inner_weights = if inner_q == q { weights } else { mixture.at(inner_q, Training::All)?.weights };
    let by_place = dispersion_by_place(places, observed, inner_q, inner_weights, allowed)?;
    let dispersion = by_place.max(mean_deviance(observed, curve.at(q)?)).max(observed.unit());
    Ok(Estimated {
        interval: curve.interval(q, dispersion)?,
        dispersion,
        local_share: weights[0] + weights[1],
        too_local: None,
        goodness: Goodness::new(observed, &chances, None),
        chances,
    })
}

/// The deviance per degree of freedom.
fn mean_deviance(observed: &Observed, log_likelihood: f64) -> f64 {
    let perfect: f64 = observed.with_ties().map(|(_, ties)| ties * libm::log(ties / observed.total())).sum();
    let pairs = observed.ties.iter().filter(|ties| !ties.is_nan()).count();
    2.0 * (perfect - log_likelihood) / pairs.saturating_sub(PARAMETERS).max(1) as f64
}

/// Sums over the counted pairs of one place. A score is the slope of the log of a pair's share in a parameter.
#[derive(Clone, Copy)]
struct PlaceSums {
    /// Ties times scores.
    observed: [f64; PARAMETERS],
    /// The slope holds shares times scores. The curvature is the information, of which a place has half of each pair
    /// with another.
    fitted: Quadratic<PARAMETERS>,
    /// Its part of the law's total, halved likewise.
    total: f64,
}

fn dispersion_by_place(
    places: &Places,
    observed: &Observed,
    q: f64,
    weights: Weights,
    allowed: Allowed,
) -> Result<f64> {
    let sums = place_sums(places, observed, q, weights)?;
    let total: f64 = sums.iter().map(|place| place.total).sum();
    let curvature = sums.iter().map(|place| place.fitted).fold(Quadratic::ZERO, Quadratic::plus).curvature;
    let information = Quadratic { curvature, ..Quadratic::ZERO };

    // The way that a unit of q moves the parameters when the weights follow it.
    let mut held = [Some(1.0); PARAMETERS];
    for kind in 0..KINDS {
        held[kind] = if allowed[kind] { None } else { Some(0.0) };
    }
    let direction = information.level_point(held);
    let left_for_q = -2.0 * information.at(direction) / total;
    if left_for_q.is_nan() || left_for_q < 1e-12 {
        return Ok(0.0);
    }
    let slope = |place: &PlaceSums| {
        dot(direction, place.observed) - observed.total() / total * dot(direction, place.fitted.slope)
    };
    Ok(sums.iter().map(|place| slope(place).powi(2)).sum::<f64>() / (left_for_q * observed.total()))
}

fn place_sums(places: &Places, observed: &Observed, q: f64, weights: Weights) -> Result<Vec<PlaceSums>> {
    let (here, beyond) = (Kinds::new(places, q)?, Kinds::new(places, q + STEP)?);
    let group = |origins: &[u32]| {
        let [here, beyond] = [&here, &beyond].map(|kinds| kinds.rows::<LANES>(origins.iter().copied()));
        let mut sums =
            vec![PlaceSums { observed: [0.0; PARAMETERS], fitted: Quadratic::ZERO, total: 0.0 }; origins.len()];
        for other in 0..places.count() as u32 {
            for (lane, (sums, &origin)) in sums.iter_mut().zip(origins).enumerate() {
                let by_kind = here.shares(lane, other);
                let share = dot(weights, by_kind);
                // A pair that the law all but rules out would decide everything.
                let Some(ties) = observed.get([origin, other]).filter(|_| share > 1e-30) else { continue };
                let rise = (dot(weights, beyond.shares(lane, other)) - share) / STEP;
                let per_share = 1.0 / share;
                let scores = std::array::from_fn(|at| by_kind.get(at).unwrap_or(&rise) * per_share);
                sums.fitted.add_term(scores, share * directions([origin, other]), share);
                sums.observed = std::array::from_fn(|at| sums.observed[at] + ties * scores[at]);
                sums.total += share;
            }
        }
        sums
    };
    let origins: Vec<u32> = (0..places.count() as u32).collect();
    Ok(origins.par_chunks(LANES).flat_map_iter(group).collect())
}
