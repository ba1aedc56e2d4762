//! The formats that a network or a map can be written in.

use std::path::Path;

use crate::formats;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Delimited,
    EdgeList,
    Xlsx,
    Parquet,
    MatrixMarket,
    GraphMl,
    Gexf,
    Gml,
    Pajek,
    Metis,
    Gal,
    Gwt,
    GeoJson,
}

impl Format {
    /// The format that a file of this name would be read as, if it is one that can be written.
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match formats::called(&formats::extension(path))?.name {
            "csv" => Format::Delimited,
            "edgelist" => Format::EdgeList,
            "xlsx" => Format::Xlsx,
            "parquet" => Format::Parquet,
            "mtx" => Format::MatrixMarket,
            "graphml" => Format::GraphMl,
            "gexf" => Format::Gexf,
            "gml" => Format::Gml,
            "pajek" => Format::Pajek,
            "metis" => Format::Metis,
            "gal" => Format::Gal,
            "gwt" => Format::Gwt,
            "geojson" => Format::GeoJson,
            _ => return None,
        })
    }
}
