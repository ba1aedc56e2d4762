//! Numerical helpers that know nothing of networks or maps.

mod band;
mod disjoint_sets;
pub(crate) mod flow_rounding;
mod groups;
pub(crate) mod maximise;
pub(crate) mod moments;
pub(crate) mod prefetch;
pub(crate) mod quadratic;
pub(crate) mod random;

pub use band::Band;
pub use disjoint_sets::DisjointSets;
pub(crate) use groups::Groups;

/// The overlap of two distributions, Σ min(p, q), from the two shares of each cell. It is one minus their total
/// variation distance, and is also known as the common part of commuters.
pub fn overlap(shares: impl Iterator<Item = (f64, f64)>) -> f64 {
    shares.map(|(p, q)| p.min(q)).sum()
}

/// Of a table with at least one row.
pub(crate) fn column_sums(rows: &[Vec<f64>]) -> Vec<f64> {
    let mut sums = vec![0.0; rows[0].len()];
    for row in rows {
        for (sum, value) in sums.iter_mut().zip(row) {
            *sum += value;
        }
    }
    sums
}
