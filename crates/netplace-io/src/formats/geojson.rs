//! GeoJSON (RFC 7946): a collection of polygons or of points.
//!
//! Coordinates go straight into arrays, where a general JSON tree would take ten times the memory.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, SeqAccess};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::cell::unambiguous;
use super::sheet::Sheet;
use super::{Features, Format, Head, Parsed, Reader};
use crate::bytes::Text;
use crate::geometry::{Outline, Shape};
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::{Error, Result};

pub(super) const FORMAT: Format =
    Format { name: "geojson", also: &["json"], reader: Reader::Text { recognises, read } };

/// The name of the column that holds the ids at the top level of the features.
pub const FEATURE_ID: &str = "feature id";
const MOST_PROPERTIES: usize = 2000;

#[derive(Deserialize)]
struct Collection<'a> {
    #[serde(borrow)]
    features: Option<Vec<Feature<'a>>>,
    #[serde(rename = "type")]
    kind: Option<String>,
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

/// Two numbers, and any altitude dropped.
struct Position([f64; 2]);

impl<'de> Deserialize<'de> for Position {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Position;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a position of two numbers")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Position, A::Error> {
                let mut next = |at| numbers.next_element()?.ok_or_else(|| de::Error::invalid_length(at, &self));
                let position = Position([next(0)?, next(1)?]);
                while numbers.next_element::<IgnoredAny>()?.is_some() {}
                Ok(position)
            }
        }
        deserializer.deserialize_seq(Visitor)
    }
}

fn recognises(head: &Head) -> bool {
    let is_named = FORMAT.is_called(head.extension);
    match head.text.strip_prefix(['{', '[']) {
        Some(rest) => is_named || rest.trim_start().starts_with(['"', '{', '}']),
        None => is_named && head.text.contains("\"features\""),
    }
}

fn read(text: Text, _: &ReadOptions) -> Result<Parsed> {
    let mut notices = Notices::default();
    let mut features = text.read(&mut notices, |text| features(&text.whole()?))?;
    features.table.notices.append(&mut notices);
    Ok(Parsed::Features(features))
}

pub fn features(text: &str) -> Result<Features> {
    let collection: Collection = serde_json::from_str(text).map_err(|error| {
        let cause = error.to_string();
        Error::at(
            error.line() as u64,
            format!(
                "is not valid GeoJSON ({}); if it is cut off, fetch it again",
                cause.chars().take(200).collect::<String>()
            ),
        )
    })?;
    let features = collection.features.filter(|features| !features.is_empty()).ok_or_else(|| {
        match collection.kind.as_deref() {
            Some("Topology") => Error::new("is TopoJSON, not GeoJSON; convert it to a FeatureCollection"),
            _ => Error::new("is JSON, but not a GeoJSON FeatureCollection with features in it; check the file"),
        }
    })?;

    let has_ids = features.iter().any(|feature| feature.id.is_some());
    let mut keys = Map::new();
    features.iter().flat_map(|feature| feature.properties.iter().flat_map(Map::keys)).for_each(|key| {
        if keys.len() < MOST_PROPERTIES && !keys.contains_key(key) {
            keys.insert(key.clone(), Value::Null);
        }
    });
    let mut table =
        Sheet::with_header(has_ids.then_some(FEATURE_ID).into_iter().chain(keys.keys().map(String::as_str)));
    let (mut shapes, mut line, mut counted) = (Vec::new(), 1, 0);
    for (feature, number) in features.iter().zip(1..) {
        if let Some(geometry) = &feature.geometry {
            let position = geometry.kind.get().as_ptr().addr() - text.as_ptr().addr();
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[std::mem::replace(&mut counted, position)..position])
                .count() as u64;
        }
        let values = keys.keys().map(|key| feature.properties.as_ref().and_then(|properties| properties.get(key)));
        table.push(line, has_ids.then_some(feature.id.as_ref()).into_iter().chain(values).map(cell));
        let shape = feature.geometry.as_ref().map_or(Ok(Shape::None), shape);
        shapes.push(shape.map_err(|cause| Error::at(line, format!("the geometry of feature {number} {cause}")))?);
    }
    Ok(Features { table, shapes, planar: collection.planar })
}

fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.trim().into(),
        Some(Value::Number(number)) if number.is_f64() => unambiguous(number.as_f64().unwrap_or(f64::NAN)),
        Some(other) => other.to_string(),
    }
}

fn shape(geometry: &Geometry) -> Result<Shape, String> {
    fn parse<'a, T: Deserialize<'a>>(geometry: &Geometry<'a>) -> Result<T, String> {
        serde_json::from_str(geometry.coordinates.map_or("null", RawValue::get))
            .map_err(|_| "has coordinates that do not fit its type; mend it".into())
    }
    let outline = |polygons: Vec<Vec<Vec<Position>>>| -> Outline {
        let ring = |ring: Vec<Position>| ring.into_iter().map(|position| position.0).collect();
        polygons.into_iter().map(|rings| rings.into_iter().map(ring).collect()).collect()
    };
    match geometry.kind.get().trim_matches('"') {
        "Point" => Ok(Shape::Point(parse::<Position>(geometry)?.0)),
        "Polygon" => Ok(Shape::Area(outline(vec![parse(geometry)?]))),
        "MultiPolygon" => Ok(Shape::Area(outline(parse(geometry)?))),
        "GeometryCollection" => {
            let areas = geometry.geometries.iter().flatten().filter(|part| part.kind.get().contains("Polygon"));
            let parts: Result<Vec<Shape>, String> = areas.map(shape).collect();
            Ok(Shape::Area(
                parts?
                    .into_iter()
                    .flat_map(|part| if let Shape::Area(outline) = part { outline } else { Vec::new() })
                    .collect(),
            ))
        }
        other => Err(format!(
            "is a {}, and a place must be a polygon or a point; take it out",
            crate::wording::quoted(other)
        )),
    }
}
