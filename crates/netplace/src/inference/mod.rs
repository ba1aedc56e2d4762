//! Inference from observed ties: estimating q, selecting a law, and testing the model as a null.

mod compare;
mod curve;
mod fit;
mod folds;
mod goodness;
mod mixture;
mod observed;
mod race;
mod recount;

pub use compare::{Comparison, DistanceShare, PairTest, TableTest, compare};
pub use fit::{Fit, fit, fit_to_followers, fit_to_homes};
pub use goodness::Misfit;
pub use observed::Observed;
pub use race::{FittedLaw, Race, race};
