//! The one path from options to results, shared by the command line and Python. This crate is internal: its interface
//! may change in any release.
//!
//! Each of [`commands`] has one struct of options, which clap fills from flags and serde from Python's keywords. A
//! command gets its inputs from `load`, a way to place people from `placing` and somewhere to work from `backend`, and
//! returns its `results`. [`run`] warns of `unused` options, puts the results on record, and has [`save`] write them.

mod backend;
pub mod cluster;
pub mod commands;
mod distances;
mod error;
mod hand_off;
mod load;
mod memory;
pub mod options;
mod placing;
mod results;
mod run;
pub mod save;
mod seed;
mod tables;
mod unused;

pub use commands::Job;
pub use error::{Error, Result};
pub use hand_off::hand_off;
pub use load::{MapInput, Particulars, People, PeopleArray, PeopleInput, Provided, is_generator};
pub use results::Finished;
pub use run::run;
pub use tables::assignment as assignment_table;
