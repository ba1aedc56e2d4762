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
//! The crate `netplace-files` reads networks and maps from files.
//!
//! Work runs on the current [rayon](https://docs.rs/rayon) pool, and no result depends on its size. Items that this
//! documentation hides serve netplace's other crates and may change in any release.

#![forbid(unsafe_code)]

pub mod analysis;
mod embedder;
mod embedding;
mod ensemble;
mod error;
pub mod generate;
mod geography;
mod homes;
mod labels;
mod law;
mod moments;
mod monitor;
mod network;
mod placer;
mod places;
mod positions;
mod prefetch;
mod priority;
mod random;
mod runs;
mod selection;
mod settle;
mod stars;
mod store;
mod tally;
pub mod theory;
mod walk;

pub use embedder::{Embedder, Model};
pub use embedding::Embedding;
pub use ensemble::Ensemble;
pub use error::{Error, Result};
pub use geography::Measure;
pub use homes::Homes;
pub use labels::{Label, Labels};
pub use law::{Counts, Law, Shares};
pub use moments::Estimate;
pub use monitor::Monitor;
pub use network::{Network, Tie};
pub use placer::Placer;
pub use places::{Places, PlacesBuilder};
pub use positions::Positions;
pub use runs::Networks;
pub use settle::{Agreement, Settler, Settling};
pub use stars::{Sources, StarRule};

#[doc(hidden)]
pub mod internal {
    pub use crate::analysis::distance::{Profile, Ruler};
    pub use crate::analysis::sweep::{Sweep, SweepRuns};
    pub use crate::geography::Unlocated;
    pub use crate::labels::Strings;
    pub use crate::network::{Batch, Dropped, Interner, Numbering, UNREACHABLE, Visitor, simplify};
    pub use crate::placer::Method;
    pub use crate::selection::Selection;
    pub use crate::store::{TieStore, TieStream};
    pub use crate::tally::Tally;
    pub use crate::walk::check_q;
}
