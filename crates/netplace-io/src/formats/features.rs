//! What the formats of maps make of a file.

use super::sheet::Sheet;
use crate::geometry::{Crs, Shape};

/// Shapes with a row of properties each, or a table of points alone.
#[derive(Clone, Debug)]
pub struct Features {
    pub table: Sheet,
    pub shapes: Vec<Shape>,
    pub crs: Crs,
    /// They are a layer of TopoJSON, which can pass for GeoJSON until it is parsed.
    pub is_topology: bool,
}

impl Features {
    pub fn new(table: Sheet, shapes: Vec<Shape>, crs: Crs) -> Self {
        Self { table, shapes, crs, is_topology: false }
    }

    pub fn of_table(table: Sheet) -> Self {
        Self::new(table, Vec::new(), Crs::default())
    }
}
