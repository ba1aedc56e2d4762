//! Shapes in a column of a table: well-known text, or well-known binary in hexadecimal as PostGIS and Parquet give it.

use wkt::Wkt;
use wkt::types::{Coord, Polygon};

use super::{NOT_A_PLACE, wkb};
use crate::formats::Features;
use crate::formats::cell::is_missing;
use crate::formats::sheet::Sheet;
use crate::geometry::{Crs, Shape};
use crate::{Error, Result, limits};

const KINDS: [&str; 7] =
    ["POLYGON", "MULTIPOLYGON", "POINT", "MULTIPOINT", "GEOMETRYCOLLECTION", "MULTISURFACE", "CURVEPOLYGON"];
/// Rows in which a shape is looked for.
const SAMPLE_ROWS: usize = 20;

/// The first column of polygons, or else of points: a map often has its centroids beside its shapes.
pub fn find(sheet: &Sheet) -> Option<usize> {
    let rows = || sheet.rows_from(0).take(SAMPLE_ROWS);
    let first = |fits: fn(&str) -> bool| rows().find_map(|row| row.cells().position(fits));
    first(is_an_area).or_else(|| first(looks_like_a_shape))
}

pub fn is_an_area(cell: &str) -> bool {
    looks_like_a_shape(cell) && !matches!(shape(cell), Ok(Shape::Point(_) | Shape::None))
}

fn looks_like_a_shape(cell: &str) -> bool {
    let text = without_srid(cell).1;
    let kind = text.split([' ', '(']).next().unwrap_or("");
    let is_text = KINDS.contains(&kind.to_uppercase().trim_end_matches(['Z', 'M'])) && text.ends_with(')');
    let has_coordinates = || {
        text.split_once('(')
            .is_some_and(|(_, rest)| rest.contains(' ') && !rest.contains(char::is_alphabetic) || shape(cell).is_ok())
    };
    is_text && has_coordinates() || is_binary(cell) && cell.len() >= 42 && shape(cell).is_ok()
}

fn is_binary(cell: &str) -> bool {
    (cell.starts_with("00") || cell.starts_with("01")) && cell.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// PostGIS puts `SRID=4326;` before the text.
fn without_srid(cell: &str) -> (Option<&str>, &str) {
    cell.strip_prefix("SRID=")
        .and_then(|rest| rest.split_once(';'))
        .map_or((None, cell), |(code, text)| (Some(code), text))
}

fn srid_of(cell: &str) -> Option<String> {
    match is_binary(cell) {
        true => wkb::srid(&bytes(cell.get(..18)?)?).map(|code| code.to_string()),
        false => without_srid(cell).0.map(String::from),
    }
}

fn bytes(hexadecimal: &str) -> Option<Vec<u8>> {
    let byte = |at: usize| u8::from_str_radix(hexadecimal.get(at..at + 2)?, 16).ok();
    (0..hexadecimal.len()).step_by(2).map(byte).collect()
}

/// Takes the shapes out of `column`, and leaves the other columns as their properties.
pub fn features(sheet: &Sheet, column: usize, crs: Option<Crs>) -> Result<Features> {
    let has_header = sheet.has_header || !looks_like_a_shape(sheet.row(0).get(column));
    let width = sheet.rows_from(0).map(|row| row.width()).max().unwrap_or(0);
    let has_shapes = |other: usize| sheet.rows_from(0).take(SAMPLE_ROWS).any(|row| looks_like_a_shape(row.get(other)));
    let (more_shapes, others): (Vec<usize>, Vec<usize>) =
        (0..width).filter(|&other| other != column).partition(|&other| has_shapes(other));
    let others = || others.iter().copied();
    let name = |other: usize| if has_header { sheet.row(0).get(other).into() } else { format!("column {}", other + 1) };
    let (mut table, mut shapes, mut srid) = (Sheet::with_header(others().map(name)), Vec::new(), None);
    (table.delimiter, table.notices) = (sheet.delimiter, sheet.notices.clone());
    table.notices.note_each(
        more_shapes
            .first()
            .map(|&other| format!("took the shapes from {}, and not from {}", name(column), name(other))),
    );
    for row in sheet.rows_from(has_header.into()) {
        shapes.push(shape(row.get(column)).map_err(|cause| Error::at(row.line, format!("the geometry {cause}")))?);
        srid = srid.or_else(|| srid_of(row.get(column)));
        table.push(row.line, others().map(|other| row.get(other)));
    }
    let crs = crs.or(srid.map(|code| Crs::new(&format!("EPSG:{code}")))).unwrap_or_default();
    Ok(Features::new(table, shapes, crs))
}

fn shape(cell: &str) -> Result<Shape, &'static str> {
    const MALFORMED: &str = "is not well-known text or binary; if a spreadsheet cut it off, export it again";
    if is_missing(cell) {
        return Ok(Shape::None);
    }
    if is_binary(cell) {
        return wkb::shape(&bytes(cell).ok_or(MALFORMED)?);
    }
    // The parser recurses into collections.
    if nesting(cell) > limits::NESTING {
        return Err(MALFORMED);
    }
    let text = without_srid(cell).1;
    let is_curved = || ["CURVE", "SURFACE"].iter().any(|word| text.to_uppercase().contains(word));
    match text
        .parse()
        .or_else(|_| flattened(text).parse())
        .map_err(|_| if is_curved() { wkb::CURVED } else { MALFORMED })?
    {
        Wkt::LineString(_) | Wkt::MultiLineString(_) => Err(NOT_A_PLACE),
        geometry => of_text(&geometry).ok_or(NOT_A_PLACE),
    }
}

/// Without heights and measures, which writers mark in many ways or not at all.
fn flattened(text: &str) -> String {
    let flat = |piece: &str| {
        let (words, sign) = piece.split_at(piece.trim_end_matches(['(', ')', ',']).len());
        let mut words = words.split_whitespace();
        match words.next() {
            Some(kind) if kind.starts_with(char::is_alphabetic) => {
                format!("{} {sign}", kind.to_uppercase().trim_end_matches(['Z', 'M']))
            }
            first => format!("{} {}{sign}", first.unwrap_or(""), words.next().unwrap_or("")),
        }
    };
    text.split_inclusive(['(', ')', ',']).map(flat).collect()
}

fn nesting(text: &str) -> usize {
    let (mut depth, mut deepest) = (0usize, 0);
    for byte in text.bytes() {
        depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        deepest = deepest.max(depth);
    }
    deepest
}

fn of_text(geometry: &Wkt<f64>) -> Option<Shape> {
    let position = |coord: &Coord<f64>| [coord.x, coord.y];
    let point =
        |point: &wkt::types::Point<f64>| point.coord().map_or(Shape::None, |coord| Shape::Point(position(coord)));
    let area = |polygon: &Polygon<f64>| match polygon.rings() {
        [] => Shape::None,
        rings => Shape::Area(vec![rings.iter().map(|ring| ring.coords().iter().map(position).collect()).collect()]),
    };
    match geometry {
        Wkt::Point(one) => Some(point(one)),
        Wkt::Polygon(one) => Some(area(one)),
        Wkt::MultiPoint(many) => Shape::of_parts(many.points().iter().map(point)),
        Wkt::MultiPolygon(many) => Shape::of_parts(many.polygons().iter().map(area)),
        Wkt::GeometryCollection(parts) => {
            Shape::of_parts(parts.geometries().iter().map(of_text).collect::<Option<Vec<_>>>()?)
        }
        Wkt::LineString(_) | Wkt::MultiLineString(_) => Some(Shape::None),
    }
}
