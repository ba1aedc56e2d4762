//! The formats that hold polygons or points. Each makes [`Features`](super::Features).

mod code_page;
pub mod column;
mod dbase;
pub mod geojson;
pub(super) mod geopackage;
mod json;
pub(super) mod kml;
pub mod shapefile;
pub(super) mod topojson;
pub mod wkb;

use crate::message;
use crate::options::ReadOptions;
use crate::wording::{quoted, some};
use crate::{Error, Result};

/// The column of a database's own numbers for its features. They are the ids only if no other column will do.
pub const PRIMARY_KEY: &str = "[fid]";
/// Ends a sentence about a geometry.
const NOT_A_PLACE: &str = "is neither polygons nor one point, as a place must be; take it out, or use another layer";

/// The position of the layer that was asked for, or of the only one.
fn pick_layer(names: &[&str], options: &ReadOptions) -> Result<usize> {
    match (&options.sheet, names) {
        (_, []) => Err(Error::new("has no layer of shapes; check the file")),
        (None, [_]) => Ok(0),
        (None, _) => Err(Error::new(message!("has several layers; give `--*sheet` one of {}", some(names)))),
        (Some(asked), _) => names.iter().position(|name| name == asked).ok_or_else(|| {
            Error::new(message!("has no layer {}; `--*sheet` takes one of {}", quoted(asked), some(names)))
        }),
    }
}
