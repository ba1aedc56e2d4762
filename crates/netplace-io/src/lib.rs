//! Files in and out for netplace. This crate is internal: its interface may change in any release.
//!
//! Reading is a line of stages, each of which knows only those before it, so that a kind of trouble is mended in one
//! place for all formats:
//!
//! 1. [`bytes`]: compression and encodings.
//! 2. [`formats`]: a file becomes records, a graph or shapes.
//! 3. [`meaning`]: headers, columns, ids and numbers. Ties go to a [`collect`]or.
//! 4. [`joining`]: inputs meet by their ids, and a map becomes a [`place_map`].
//!
//! [`read`] takes an input through the first three, and [`output`] writes.

#![forbid(unsafe_code)]

pub mod bytes;
pub mod collect;
mod error;
pub mod formats;
pub mod geometry;
pub mod joining;
pub mod limits;
mod lock;
pub mod meaning;
pub mod message;
pub mod notices;
pub mod options;
pub mod origin;
pub mod outcome;
pub mod output;
pub mod place_map;
pub mod read;
pub mod table;
pub mod wording;

pub use error::{Error, Result};
pub use message::Message;
