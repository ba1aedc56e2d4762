//! Numerical helpers that know nothing of networks or maps.

mod band;
mod disjoint_sets;
pub(crate) mod maximise;
pub(crate) mod moments;
pub(crate) mod prefetch;
pub(crate) mod quadratic;
pub(crate) mod random;

pub use band::Band;
pub use disjoint_sets::DisjointSets;

/// The overlap of two distributions, Σ min(p, q), from the two shares of each cell. It is one minus their total
/// variation distance, and is also known as the common part of commuters.
pub fn overlap(shares: impl Iterator<Item = (f64, f64)>) -> f64 {
    shares.map(|(p, q)| p.min(q)).sum()
}
