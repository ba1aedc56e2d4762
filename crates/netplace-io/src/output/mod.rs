//! Files out. Nothing appears under its name until it is whole.

pub mod csv;
pub mod folder;
pub mod format;
pub mod graph;
pub mod parquet;
pub mod saved;
pub mod staging;
