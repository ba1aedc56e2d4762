//! A map or a table that a caller has in memory, read as its file would be.

use super::File;
use crate::Result;
use crate::bytes::Meter;
use crate::collect::{Collector, TieArray};
use crate::formats::cell::unambiguous;
use crate::formats::shapes::geojson;
use crate::formats::sheet::Sheet;
use crate::formats::{Features, Found, Request};
use crate::geometry::Crs;
use crate::meaning::ties;
use crate::options::ReadOptions;
use crate::origin::Origin;

pub enum MapObject {
    /// With a weight for each pair if one was asked for, and a table whose first column is the id.
    Borders { ties: TieArray, weights: Vec<f64>, attributes: Option<Sheet> },
    /// An edge list, a matrix or points.
    Table(Sheet),
    /// A GeoJSON collection with a feature for each row.
    Shapes { table: Sheet, geometry: String, crs: Crs },
}

impl File {
    /// As [`network`](Self::network), for a table that stands in for the file.
    pub fn network_in(
        &self,
        sheet: Sheet,
        collector: &Collector,
        weight: Option<&str>,
        attributes: bool,
    ) -> Result<(Found, Origin)> {
        let options = ReadOptions { decimal: self.options.decimal.or(Some('.')), ..self.options.clone() };
        let (request, mut found) =
            (Request { options: &options, weight, attributes, meter: &Meter::default() }, Found::default());
        ties::read_sheet(sheet, request, collector, &mut found)
            .map_err(|error| error.in_file(&self.name(), self.flag_prefix))?;
        let notices = found.notices.with_flags(self.flag_prefix);
        Ok((found, Origin { notices, ..Origin::new(self.name(), "object") }))
    }
}

impl MapObject {
    /// `file` gives the name and the options.
    pub fn read(self, file: &File, weight: Option<&str>, collector: &Collector) -> Result<(Found, Origin)> {
        let (mut found, mut origin) = (Found::default(), Origin::new(file.name(), "object"));
        let blame = |error: crate::Error| error.in_file(&file.name(), file.flag_prefix);
        match self {
            MapObject::Borders { ties, weights, attributes } => {
                let mut pairs = Vec::new();
                (ties.copy_pairs)(0..ties.count, &mut pairs);
                for (pair, &weight) in pairs.iter().zip(&weights) {
                    found.weights.push(pair.map(|end| ties.label(end)), 0, &unambiguous(weight));
                }
                found.attributes = attributes;
                origin = ties.feed(collector)?;
            }
            MapObject::Table(sheet) => return file.network_in(sheet, collector, weight, true),
            MapObject::Shapes { table, geometry, crs } => {
                found.features =
                    Some(Features { table, crs, ..geojson::features(&geometry, &file.options).map_err(blame)? });
            }
        }
        Ok((found, origin))
    }
}
