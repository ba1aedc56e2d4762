//! Inference from observed ties: estimating q, selecting a law, and testing the model as a null.

mod compare;
mod fit;
mod folds;
mod goodness;
mod likelihood;
mod mixture;
mod model_selection;
mod observed;
mod recount;

pub use compare::{Comparison, DistanceShare, PairTest, TableTest, compare};
pub use fit::{Fit, fit, fit_to_followers, fit_to_homes};
pub use goodness::Misfit;
pub use model_selection::{FittedLaw, Race, race};
pub use observed::Observed;
