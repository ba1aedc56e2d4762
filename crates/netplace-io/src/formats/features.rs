//! What the formats of maps make of a file.

use super::sheet::Sheet;
use crate::geometry::{Crs, Shape};

/// Shapes with a row of properties each, or a table of points alone.
#[derive(Clone, Debug)]
pub struct Features {
    pub table: Sheet,
    pub shapes: Vec<Shape>,
    pub crs: Crs,
}

impl Features {
    pub fn of_table(table: Sheet) -> Self {
        Self { table, shapes: Vec::new(), crs: Crs::default() }
    }
}
