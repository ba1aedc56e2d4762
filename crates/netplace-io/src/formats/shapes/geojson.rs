//! GeoJSON (RFC 7946): a collection of polygons or of points.
//!
//! Coordinates go straight into arrays, where a general JSON tree would take ten times the memory.

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

pub use super::json::FEATURE_ID;
use super::json::{self, Position, Properties};
use super::{NOT_A_PLACE, topojson};
use crate::bytes::Text;
use crate::formats::{Features, Format, Head, Parsed, Reader};
use crate::geometry::{Crs, Shape};
use crate::options::{ReadOptions, Setting};
use crate::{Error, Result};

pub(in crate::formats) const FORMAT: Format = Format {
    name: "geojson",
    also: &["json"],
    settings: &[Setting::Encoding],
    reader: Reader::Text { recognises, read },
};

#[derive(Deserialize)]
struct Collection<'a> {
    #[serde(borrow)]
    features: Option<Vec<Feature<'a>>>,
    #[serde(rename = "type")]
    kind: Option<String>,
    /// From the specification of 2008, and still written by GDAL.
    #[serde(default)]
    crs: Value,
    /// netplace marks its own maps in a plane so.
    #[serde(default)]
    planar: bool,
}

#[derive(Deserialize)]
struct Feature<'a> {
    id: Option<Value>,
    properties: Option<Map<String, Value>>,
    #[serde(borrow)]
    geometry: Option<Geometry<'a>>,
}

#[derive(Deserialize)]
struct Geometry<'a> {
    #[serde(rename = "type", borrow)]
    kind: &'a RawValue,
    coordinates: Option<&'a RawValue>,
    geometries: Option<Vec<Geometry<'a>>>,
}

fn recognises(head: &Head) -> bool {
    let is_named = FORMAT.is_called(head.extension);
    match head.text.strip_prefix(['{', '[']) {
        Some(rest) => is_named || rest.trim_start().starts_with(['"', '{', '}']),
        None => is_named && head.text.contains("\"features\""),
    }
}

fn read(text: Text, options: &ReadOptions) -> Result<Parsed> {
    Parsed::features_in(text, |text| features(text, options))
}

pub fn features(text: &str, options: &ReadOptions) -> Result<Features> {
    let text = &*json::with_nulls(text);
    let collection: Collection = serde_json::from_str(text).map_err(|error| json::invalid("GeoJSON", error))?;
    // A topology may name its type last, past what a format is told from.
    if collection.kind.as_deref() == Some("Topology") {
        return Ok(Features { is_topology: true, ..topojson::features(text, options)? });
    }
    let Some(features) = collection.features.filter(|features| !features.is_empty()) else {
        return Err(Error::new("is JSON, but not a GeoJSON FeatureCollection with features in it; check the file"));
    };

    let (mut rows, mut shapes, mut line, mut counted) = (Vec::new(), Vec::new(), 1, 0);
    for (feature, number) in features.iter().zip(1..) {
        if let Some(geometry) = &feature.geometry {
            let position = geometry.kind.get().as_ptr().addr() - text.as_ptr().addr();
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count() as u64;
            counted = position;
        }
        rows.push(Properties { line, id: feature.id.as_ref(), values: feature.properties.as_ref() });
        let shape = feature.geometry.as_ref().map_or(Ok(Shape::None), shape);
        shapes.push(shape.map_err(|cause| Error::at(line, format!("the geometry of feature {number} {cause}")))?);
    }
    let mut crs = collection.crs.pointer("/properties/name").and_then(Value::as_str).map(Crs::new).unwrap_or_default();
    crs.projected |= collection.planar;
    Ok(Features::new(json::table(&rows), shapes, crs))
}

fn shape(geometry: &Geometry) -> Result<Shape, &'static str> {
    fn parse<'a, T: Deserialize<'a>>(geometry: &Geometry<'a>) -> Result<T, &'static str> {
        serde_json::from_str(geometry.coordinates.map_or("null", RawValue::get))
            .map_err(|_| "has coordinates that do not fit its type; mend it")
    }
    let area = |polygons: Vec<Vec<Vec<Position>>>| {
        let ring = |ring: Vec<Position>| ring.into_iter().map(|position| position.0).collect();
        Shape::Area(polygons.into_iter().map(|rings| rings.into_iter().map(ring).collect()).collect())
    };
    let is_empty =
        || geometry.coordinates.is_some_and(|text| text.get().bytes().all(|byte| b"[] \t\r\n".contains(&byte)));
    let parts = match geometry.kind.get().trim_matches('"') {
        _ if is_empty() => return Ok(Shape::None),
        "Point" => return Ok(Shape::Point(parse::<Position>(geometry)?.0)),
        "Polygon" => return Ok(area(vec![parse(geometry)?])),
        "MultiPolygon" => return Ok(area(parse(geometry)?)),
        "MultiPoint" => parse::<Vec<Position>>(geometry)?.into_iter().map(|point| Shape::Point(point.0)).collect(),
        // Clipping leaves stray lines beside the polygons.
        "GeometryCollection" => {
            let parts = geometry.geometries.iter().flatten().filter(|part| !part.kind.get().contains("LineString"));
            parts.map(shape).collect::<Result<Vec<Shape>, _>>()?
        }
        _ => return Err(NOT_A_PLACE),
    };
    Shape::of_parts(parts).ok_or(NOT_A_PLACE)
}
