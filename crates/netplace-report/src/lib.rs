//! An outcome as one self-contained HTML page, and its figures as SVG files. This crate is internal: its interface may
//! change in any release.
//!
//! The markup is maud's, which escapes all text. The charts are drawn here: the page's script must find each place in a
//! map, and no plotting library for Rust gives that without fonts or scripts from outside.

#![forbid(unsafe_code)]

mod chart;
mod colour;
mod epidemic;
mod excess;
mod figure;
mod map;
mod page;
mod pages;
mod scale;

pub use epidemic::{EpidemicPlaces, Layer};
pub use map::{parts_of, projection_of};
use netplace_io::message::Dialect;
use netplace_io::outcome::Outcome;
pub use pages::{Joined, joined};

#[derive(Clone)]
pub struct Report {
    pub html: String,
    /// The name and the content of each figure's file.
    pub figures: Vec<(String, String)>,
}

pub fn render(outcome: &Outcome, dialect: &dyn Dialect) -> Report {
    let figures = pages::figures(outcome);
    Report {
        html: page::page(&outcome.record, &figures, dialect),
        figures: figures.into_iter().flat_map(|figure| figure.files).collect(),
    }
}
