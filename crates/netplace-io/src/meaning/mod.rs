//! Stage 3 of reading: what the records mean. It finds headers, columns, ids and numbers, in one file at a time.

pub mod attributes;
pub mod edge_list;
mod ends;
pub mod fast_path;
pub mod frame;
pub mod keys;
pub mod layout;
mod list_header;
mod list_rows;
pub mod lists;
pub mod map;
pub mod matrix;
pub mod names;
mod nominations;
pub mod numbers;
pub mod rows;
pub mod stream;
pub mod survey;
mod tabled;
pub mod ties;
pub mod weights;

pub use tabled::Tabled;
