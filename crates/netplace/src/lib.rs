//! Places a social network on a map, by the model of Fernández-Gracia and Onnela (*Flexible model of network
//! embedding*, Scientific Reports, 2019).
//!
//! A random unassigned person settles at a place drawn by its attractiveness. Each of their unassigned friends walks
//! away from there, stopping with the chance q before every step. This repeats until everybody has a place.
//!
//! ```
//! use netplace::{Embedder, Model, Network, Places};
//!
//! let friends = Network::from_ties([("ann", "bo"), ("bo", "cy"), ("cy", "ann"), ("cy", "di")]);
//! let map = Places::new(Network::from_ties([("x", "y"), ("y", "z")]), vec![5.0, 3.0, 2.0])?;
//! let embedding = Embedder::new(&map, Model::new(0.5, 1))?.embed(&friends, 0);
//! assert_eq!(embedding.populations().iter().sum::<u64>(), 4);
//! # Ok::<(), netplace::Error>(())
//! ```
//!
//! That rule leaves most ties far longer than they are in life. A [`Settler`] is netplace's own second way: it swaps
//! people between places until their ties follow a [`Law`]. The [`analysis`] functions take either, as a [`Placer`].
//!
//! Both ways can keep [`Households`] together, and settling can place [`Strata`] by a census of each.
//!
//! The crate `netplace-files` reads networks and maps from files.
//!
//! Work runs on the current [rayon](https://docs.rs/rayon) pool, and no result depends on its size. Items that this
//! documentation hides serve netplace's other crates and may change in any release.

#![forbid(unsafe_code)]

pub mod analysis;
mod data;
mod epidemic;
mod error;
mod inference;
mod monitor;
mod numerics;
mod rule;
mod runs;
mod settle;

pub use data::generate;
pub use data::geography::Measure;
pub use data::households::Households;
pub use data::labels::{Label, Labels};
pub use data::network::{Network, Tie};
pub use data::places::{Places, PlacesBuilder};
pub use data::positions::Positions;
pub use data::strata::Strata;
pub use error::{Error, Result};
pub use monitor::Monitor;
pub use numerics::moments::Estimate;
pub use rule::embedder::{Embedder, Model};
pub use rule::stars::{Sources, StarRule};
pub use rule::theory;
pub use runs::embedding::Embedding;
pub use runs::ensemble::Ensemble;
pub use runs::fold::Networks;
pub use runs::homes::Homes;
pub use runs::placer::Placer;
pub use settle::law::{Counts, Law, Shares};
pub use settle::{Agreement, Settler, Settling};

#[doc(hidden)]
pub mod internal {
    pub use crate::data::geography::Unlocated;
    pub use crate::data::labels::Strings;
    pub use crate::data::network::{Batch, Dropped, Interner, Numbering, UNREACHABLE, Visitor, simplify};
    pub use crate::numerics::{DisjointSets, overlap};
    pub use crate::rule::distance::{Profile, Ruler};
    pub use crate::rule::sweep::{Sweep, SweepRuns};
    pub use crate::rule::walk::check_q;
    pub use crate::runs::placer::Method;
    pub use crate::runs::selection::Selection;
    pub use crate::runs::store::{TieStore, TieStream};
    pub use crate::runs::tally::Tally;
}
