//! What a user can say about one input file, and about a map.

use serde::{Deserialize, Serialize};

use crate::geometry::Contiguity;

/// Each overrides what would be told from the content.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ReadOptions {
    pub format: Option<String>,
    /// Names or positions, with commas between.
    pub columns: Option<String>,
    pub header: Option<bool>,
    pub encoding: Option<String>,
    pub delimiter: Option<String>,
    pub decimal: Option<char>,
    pub sheet: Option<String>,
}

/// One of the fields of [`ReadOptions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Setting {
    Format,
    Columns,
    Header,
    Encoding,
    Delimiter,
    Decimal,
    Sheet,
}

/// What to do with places that only the map or only the table has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unmatched {
    Keep,
    Drop,
}

#[derive(Clone, Debug, Default)]
pub struct MapOptions {
    pub place_id: Option<String>,
    pub attractiveness: Option<String>,
    pub unmatched: Option<Unmatched>,
    pub contiguity: Option<Contiguity>,
    /// Join each place to so many nearest, in place of Delaunay adjacency or contiguity.
    pub nearest: Option<usize>,
    pub border_weight: Option<String>,
    /// The widest gap between polygons that adjoin: in metres for degrees, and otherwise in the map's unit.
    pub tolerance: Option<f64>,
    /// Link the separate pieces of the map.
    pub link_islands: bool,
    /// Merge the places that have the same value in this column.
    pub merge_by: Option<String>,
    /// Columns for strata will decide the populations, so the map needs no attractiveness.
    pub has_strata: bool,
    /// The bytes that the borders may take.
    pub memory: Option<u64>,
}
