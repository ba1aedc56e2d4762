//! The inputs: a network of people, a map of places, the distances on it, and generators of both.

pub mod generate;
pub(crate) mod geography;
pub(crate) mod households;
pub(crate) mod labels;
pub(crate) mod network;
pub(crate) mod pairs;
pub(crate) mod places;
pub(crate) mod positions;
pub(crate) mod strata;
