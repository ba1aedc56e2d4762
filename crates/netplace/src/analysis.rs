//! The questions that the model is for.

pub use crate::epidemic::{
    Cordon, Epidemic, FirstCase, Infection, NewCases, Outbreak, PlaceOutcome, Scenario, Spread, States, StratumOutcome,
    spread, spread_in,
};
pub use crate::inference::{
    Comparison, DistanceShare, Fit, FittedLaw, Misfit, Observed, PairTest, Race, TableTest, compare, fit,
    fit_to_followers, fit_to_homes, race,
};
pub use crate::numerics::Band;
pub use crate::rule::calibrate::{Calibration, calibrate, misplaced_share};
pub use crate::rule::sweep::{SweepPoint, SweepStatistic as Measure, sweep};
