//! The questions that the model is for.

mod calibrate;
mod compare;
mod curve;
pub(crate) mod distance;
mod fit;
mod folds;
mod goodness;
mod mixture;
mod observed;
mod quadratic;
mod race;
mod recount;
mod spread;
pub(crate) mod sweep;

pub use calibrate::{Calibration, calibrate, misplaced_share};
pub use compare::{Comparison, DistanceShare, PairTest, TableTest, compare};
pub use fit::{Fit, fit, fit_to_followers, fit_to_homes};
pub use goodness::Misfit;
pub use observed::Observed;
pub use race::{FittedLaw, Race, race};
pub use spread::{Cordon, Epidemic, FirstCase, NewCases, Outbreak, PlaceOutcome, Spread, States, spread};
pub use sweep::{Measure, SweepPoint, sweep};

/// A mean over runs, and the range that holds the middle 95% of them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// The mean.
    pub mean: f64,
    /// The 2.5th percentile.
    pub low: f64,
    /// The 97.5th percentile.
    pub high: f64,
}

impl Band {
    /// `None` for no values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_unstable_by(f64::total_cmp);
        let last = values.len().checked_sub(1)?;
        let percentile = |share: f64| {
            let at = share * last as f64;
            let (below, above) = (values[at as usize], values[(at as usize + 1).min(last)]);
            below + at.fract() * (above - below)
        };
        Some(Self {
            mean: values.iter().sum::<f64>() / values.len() as f64,
            low: percentile(0.025),
            high: percentile(0.975),
        })
    }
}
