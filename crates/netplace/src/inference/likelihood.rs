//! A log-likelihood over q: its maximum, and the likelihood-ratio interval around that.
//!
//! The interval holds each q with 2 (ℓ(q̂) − ℓ(q)) / dispersion ≤ t², as in Wilks (1938). The maximum is found by
//! golden-section search from a grid, and each end by the secant method: about 50 evaluations in all. The searches are
//! written here because every point that they try is a row of `likelihood.csv`, which must not change with a library.

use crate::Result;

pub(super) const GRID: [f64; 15] = [0.0, 1e-4, 1e-3, 0.01, 0.04, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0];
/// Student's t for 95%, with the 199 degrees of freedom of 200 simulations. No other quantile of t is needed.
const CRITICAL: f64 = 1.972;
const GOLDEN_SECTION: f64 = 0.382;
const MOST_STEPS_TO_AN_END: usize = 12;

#[derive(Clone, Copy)]
struct Point {
    q: f64,
    value: f64,
}

/// The log-likelihood at every q tried so far, ascending.
pub(super) struct LikelihoodCurve<F> {
    log_likelihood: F,
    points: Vec<Point>,
}

pub(super) struct Interval {
    pub(super) q: f64,
    pub(super) ends: [f64; 2],
    /// Each q that was tried, with the log quasi-likelihood less its maximum.
    pub(super) curve: Vec<[f64; 2]>,
}

impl<F: Fn(f64) -> Result<f64>> LikelihoodCurve<F> {
    pub(super) fn new(log_likelihood: F) -> Self {
        Self { log_likelihood, points: Vec::new() }
    }

    /// Notes a value that is already known.
    pub(super) fn add(&mut self, q: f64, value: f64) {
        let index = self.points.partition_point(|point| point.q < q);
        self.points.insert(index, Point { q, value });
    }

    pub(super) fn at(&mut self, q: f64) -> Result<f64> {
        if let Some(known) = self.points.iter().find(|point| point.q == q) {
            return Ok(known.value);
        }
        let value = (self.log_likelihood)(q)?;
        self.add(q, value);
        Ok(value)
    }

    /// The best q, by golden-section search around the best of the grid.
    pub(super) fn argmax(&mut self) -> Result<f64> {
        for q in GRID {
            self.at(q)?;
        }
        loop {
            let last = self.points.len() - 1;
            let best = (0..=last).max_by(|&a, &b| self.points[a].value.total_cmp(&self.points[b].value)).unwrap_or(0);
            let [low, q, high] = [best.saturating_sub(1), best, (best + 1).min(last)].map(|index| self.points[index].q);
            if high - low < 1e-4 * q.max(1e-3) {
                return Ok(q);
            }
            let wider_side = if high - q > q - low { high - q } else { low - q };
            self.at(q + GOLDEN_SECTION * wider_side)?;
        }
    }

    /// Each q that was tried, ascending, with its log-likelihood.
    pub(super) fn tried(&self) -> Vec<[f64; 2]> {
        self.points.iter().map(|point| [point.q, point.value]).collect()
    }

    /// The 95% interval around `best_q`, once the log-likelihood is divided by `dispersion`.
    pub(super) fn interval(mut self, best_q: f64, dispersion: f64) -> Result<Interval> {
        let highest = self.at(best_q)?;
        let fall = |value: f64| (highest - value).max(0.0) / dispersion;
        let standard_errors = |value: f64| (2.0 * fall(value)).sqrt();
        let ends = [self.end(best_q, -1.0, standard_errors)?, self.end(best_q, 1.0, standard_errors)?];
        // A few more points give the peak of the curve its shape.
        for stretch in [0.5, 1.5] {
            for end in ends {
                self.at((best_q + stretch * (end - best_q)).clamp(0.0, 1.0))?;
            }
        }
        let curve = self.points.iter().map(|point| [point.q, 0.0 - fall(point.value)]).collect();
        Ok(Interval { q: best_q, ends, curve })
    }

    /// The outermost q on one `side` of `best_q` that is still within the critical number of standard errors.
    fn end(&mut self, best_q: f64, side: f64, standard_errors: impl Fn(f64) -> f64) -> Result<f64> {
        let mut q = best_q;
        for _ in 0..MOST_STEPS_TO_AN_END {
            let mut outward: Vec<Point> =
                self.points.iter().copied().filter(|at| (at.q - best_q) * side >= 0.0).collect();
            outward.sort_by(|a, b| (a.q * side).total_cmp(&(b.q * side)));
            let inside = outward.iter().rposition(|point| standard_errors(point.value) <= CRITICAL).unwrap_or(0);
            let (inner, Some(outer)) = (outward[inside], outward.get(inside + 1)) else {
                return Ok(outward[inside].q);
            };
            // Standard errors are close to linear in q. The clamp keeps a far, steep point from stalling the search.
            let (below, above) = (standard_errors(inner.value), standard_errors(outer.value));
            q = inner.q + (outer.q - inner.q) * ((CRITICAL - below) / (above - below)).clamp(0.02, 0.98);
            if (standard_errors(self.at(q)?) - CRITICAL).abs() < 0.01 {
                break;
            }
        }
        Ok(q)
    }
}
