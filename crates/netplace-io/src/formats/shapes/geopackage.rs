//! GeoPackage: one layer of an SQLite database, which is opened as a copy in memory that cannot be written to.

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::{PRIMARY_KEY, pick_layer, wkb};
use crate::bytes::Content;
use crate::formats::cell::unambiguous;
use crate::formats::sheet::Sheet;
use crate::formats::{Features, Format, Parsed, Reader};
use crate::geometry::{Crs, Shape};
use crate::options::{ReadOptions, Setting};
use crate::{Error, Result, limits};

pub(in crate::formats) const FORMAT: Format = Format {
    name: "geopackage",
    also: &["gpkg"],
    settings: &[Setting::Sheet],
    reader: Reader::Binary { recognises, read },
};

/// A system that has no WKT 1 is in a further column, which only newer files have.
const LAYERS: &str = "SELECT layer.table_name, layer.column_name, stored.type = 'view', system.*
    FROM gpkg_geometry_columns AS layer
    JOIN sqlite_master AS stored ON stored.name = layer.table_name COLLATE NOCASE AND stored.type IN ('table', 'view')
    LEFT JOIN gpkg_spatial_ref_sys AS system USING (srs_id)
    ORDER BY layer.table_name";
const OWN_TABLES: &str = "SELECT count(*) FROM sqlite_master
    WHERE type = 'table' AND lower(name) IN ('gpkg_geometry_columns', 'gpkg_spatial_ref_sys')";
/// The specification's number for coordinates in a plane of which nothing more is known.
const UNDEFINED_PLANE: i64 = -1;

struct Layer {
    table: String,
    column: String,
    crs: Crs,
    is_a_view: bool,
}

fn recognises(content: &Content) -> bool {
    content.start().starts_with(b"SQLite format 3\0")
}

fn damaged(cause: rusqlite::Error) -> Error {
    Error::new(format!("is not a readable GeoPackage ({cause}); if it is cut off, fetch it again"))
}

fn read(content: Content, options: &ReadOptions) -> Result<Parsed> {
    let log = content.path().and_then(|path| std::fs::metadata(format!("{}-wal", path.display())).ok());
    if log.is_some_and(|log| log.len() > 0) {
        return Err(Error::new(
            "has changes in its write-ahead log, the -wal file beside it; close it in the program that edits it, or \
             open and close it there",
        ));
    }
    let database = open(content.into_bytes(limits::DATABASE_BYTES)?).map_err(damaged)?;
    if database.query_row(OWN_TABLES, [], |row| row.get::<_, i64>(0)).map_err(damaged)? < 2 {
        return Err(Error::new("is a database, but no GeoPackage with shapes; save its table as CSV"));
    }
    let mut layers = layers(&database).map_err(damaged)?;
    // A view is a query, and could run without end.
    let is_wanted = |layer: &Layer| options.sheet.as_ref().is_none_or(|asked| *asked == layer.table);
    if layers.iter().any(is_wanted) && layers.iter().filter(|layer| is_wanted(layer)).all(|layer| layer.is_a_view) {
        return Err(Error::new(
            "has that layer as a view, which netplace does not read; export it as a layer of its own",
        ));
    }
    layers.retain(|layer| !layer.is_a_view);
    let names: Vec<&str> = layers.iter().map(|layer| &layer.table[..]).collect();
    let chosen = pick_layer(&names, options)?;
    features(&database, layers.swap_remove(chosen)).map(Parsed::Features)
}

fn open(mut bytes: Vec<u8>) -> rusqlite::Result<Connection> {
    // A database in memory cannot have a write-ahead log, which these two bytes would ask for.
    if let Some(versions) = bytes.get_mut(18..20) {
        versions.fill(1);
    }
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact("main", &bytes[..], bytes.len(), true)?;
    database.pragma_update(None, "trusted_schema", false)?;
    Ok(database)
}

fn layers(database: &Connection) -> rusqlite::Result<Vec<Layer>> {
    let layer = |row: &rusqlite::Row| {
        let defined = |column: &str| {
            row.get::<_, String>(column).ok().filter(|text| text != "undefined" && !text.contains("Undefined SRS"))
        };
        let definition = defined("definition").or_else(|| defined("definition_12_063"));
        let mut crs = definition.as_deref().map(Crs::new).unwrap_or_default();
        crs.projected |= row.get::<_, Option<i64>>("srs_id")? == Some(UNDEFINED_PLANE);
        Ok(Layer { table: row.get(0)?, column: row.get(1)?, crs, is_a_view: row.get(2)? })
    };
    database.prepare(LAYERS)?.query_map([], layer)?.collect()
}

fn features(database: &Connection, layer: Layer) -> Result<Features> {
    let mut query =
        database.prepare(&format!("SELECT * FROM \"{}\"", layer.table.replace('"', "\"\""))).map_err(damaged)?;
    let geometry = query.column_index(&layer.column).map_err(damaged)?;
    let names: Vec<&str> = query.column_names().collect();
    let mut others: Vec<usize> = (0..names.len()).filter(|&column| column != geometry).collect();
    others.sort_by_key(|&column| names[column] == "fid");
    let name = |&column: &usize| if names[column] == "fid" { PRIMARY_KEY } else { names[column] };
    let (mut table, mut shapes) = (Sheet::with_header(others.iter().map(name)), Vec::new());

    let mut rows = query.query([]).map_err(damaged)?;
    while let Some(row) = rows.next().map_err(damaged)? {
        let number = shapes.len() + 1;
        let shape = match row.get_ref(geometry).map_err(damaged)? {
            ValueRef::Blob(blob) => without_header(blob).and_then(wkb::shape),
            _ => Ok(Shape::None),
        };
        shapes.push(shape.map_err(|cause| Error::new(format!("the geometry of feature {number} {cause}")))?);
        table.push(number as u64, others.iter().map(|&column| cell(row.get_ref_unwrap(column))));
    }
    Ok(Features::new(table, shapes, layer.crs))
}

/// Past the magic, the version, the flags, the system's number and the envelope that the flags announce.
fn without_header(blob: &[u8]) -> Result<&[u8], &'static str> {
    let envelope = match blob {
        [b'G', b'P', _, flags, ..] => [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7)),
        _ => None,
    };
    envelope.and_then(|bytes| blob.get(8 + bytes..)).ok_or("is not in GeoPackage's form; export it again")
}

fn cell(value: ValueRef) -> String {
    match value {
        ValueRef::Integer(value) => value.to_string(),
        ValueRef::Real(value) => unambiguous(value),
        ValueRef::Text(text) => String::from_utf8_lossy(text).trim().into(),
        ValueRef::Null | ValueRef::Blob(_) => String::new(),
    }
}
