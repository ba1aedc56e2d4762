//! The paper's rule: [`stars`] groups people, each source draws a place, and its followers [`walk`] from there.
//! Its theories are here too, with the sweep and the calibration that rest on them.

pub(crate) mod calibrate;
pub(crate) mod distance;
pub(crate) mod embedder;
pub(crate) mod stars;
pub(crate) mod sweep;
pub mod theory;
pub(crate) mod walk;
