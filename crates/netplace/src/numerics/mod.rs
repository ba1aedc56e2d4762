//! Numerical helpers that know nothing of networks or maps.

mod band;
pub(crate) mod maximise;
pub(crate) mod moments;
pub(crate) mod prefetch;
pub(crate) mod quadratic;
pub(crate) mod random;

pub use band::Band;
