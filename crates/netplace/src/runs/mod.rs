//! What every way of placing shares: the trait that it implements, the homes of one run, and sums over many runs.
//!
//! [`priority`] and [`selection`] belong to the paper's rule. They are here because a [`store`] of ties runs them.

pub(crate) mod embedding;
pub(crate) mod ensemble;
pub(crate) mod fold;
pub(crate) mod homes;
pub(crate) mod placer;
pub(crate) mod priority;
pub(crate) mod selection;
pub(crate) mod store;
pub(crate) mod tally;
