//! TopoJSON: polygons as lists of shared arcs, which may be quantised.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::json::{self, Position, Properties};
use super::{NOT_A_PLACE, pick_layer};
use crate::formats::{Features, Format, Head, Parsed, Reader};
use crate::geometry::{Crs, Point, Ring, Shape};
use crate::options::{ReadOptions, Setting};
use crate::{Error, Result};

pub(in crate::formats) const FORMAT: Format = Format {
    name: "topojson",
    also: &[],
    settings: &[Setting::Encoding, Setting::Sheet],
    reader: Reader::Text {
        recognises,
        read: |text, options| Parsed::features_in(text, |text| features(text, options)),
    },
};

/// An arc has a place on either side at each level of a map, so rings hold few times as many points as the arcs do.
const MOST_USES: usize = 64;
const MISFIT: &str = "has arcs or coordinates that do not fit its type; mend it";

#[derive(Deserialize)]
struct Topology {
    transform: Option<Transform>,
    #[serde(default)]
    arcs: Vec<Vec<Position>>,
    objects: BTreeMap<String, Object>,
}

#[derive(Clone, Copy, Deserialize)]
struct Transform {
    scale: Point,
    translate: Point,
}

#[derive(Deserialize)]
struct Object {
    #[serde(rename = "type")]
    kind: Option<String>,
    id: Option<Value>,
    properties: Option<Map<String, Value>>,
    #[serde(default)]
    arcs: Value,
    #[serde(default)]
    coordinates: Value,
    #[serde(default)]
    geometries: Vec<Object>,
}

fn recognises(head: &Head) -> bool {
    let start: String = head.text.chars().take(200).filter(|c| !c.is_whitespace()).collect();
    start.starts_with("{\"type\":\"Topology\"") || FORMAT.is_called(head.extension) && start.starts_with('{')
}

pub(super) fn features(text: &str, options: &ReadOptions) -> Result<Features> {
    let topology: Topology =
        serde_json::from_str(&json::with_nulls(text)).map_err(|error| json::invalid("TopoJSON", error))?;
    let (names, layers): (Vec<&str>, Vec<&Object>) =
        topology.objects.iter().map(|(name, layer)| (&name[..], layer)).unzip();
    let layer = layers[pick_layer(&names, options)?];
    let objects = if layer.geometries.is_empty() { std::slice::from_ref(layer) } else { &layer.geometries[..] };

    let mut arcs = Arcs::new(&topology);
    let mut shapes = Vec::new();
    for (object, number) in objects.iter().zip(1..) {
        shapes.push(arcs.shape(object).map_err(|cause| Error::new(format!("geometry {number} {cause}")))?);
    }
    let rows: Vec<Properties> = (1..)
        .zip(objects)
        .map(|(line, object)| Properties { line, id: object.id.as_ref(), values: object.properties.as_ref() })
        .collect();
    Ok(Features::new(json::table(&rows), shapes, Crs::default()))
}

struct Arcs {
    lines: Vec<Vec<Point>>,
    transform: Option<Transform>,
    /// How many more points the rings may take.
    allowance: usize,
}

impl Arcs {
    fn new(topology: &Topology) -> Self {
        let points: usize = topology.arcs.iter().map(Vec::len).sum();
        let mut arcs = Self { lines: Vec::new(), transform: topology.transform, allowance: MOST_USES * points };
        for arc in &topology.arcs {
            let (mut line, mut sum) = (Vec::new(), [0.0; 2]);
            for &Position([x, y]) in arc {
                // Quantised arcs hold the steps from each point to the next.
                sum = if arcs.transform.is_some() { [sum[0] + x, sum[1] + y] } else { [x, y] };
                line.push(arcs.placed(sum));
            }
            arcs.lines.push(line);
        }
        arcs
    }

    fn placed(&self, point: Point) -> Point {
        let Some(Transform { scale, translate }) = self.transform else { return point };
        [0, 1].map(|axis| point[axis] * scale[axis] + translate[axis])
    }

    fn shape(&mut self, object: &Object) -> Result<Shape, &'static str> {
        fn parse<'a, T: Deserialize<'a>>(value: &'a Value) -> Result<T, &'static str> {
            T::deserialize(value).map_err(|_| MISFIT)
        }
        let parts: Vec<Shape> = match object.kind.as_deref() {
            None => Vec::new(),
            Some("Point") => vec![Shape::Point(self.placed(parse::<Position>(&object.coordinates)?.0))],
            Some("MultiPoint") => {
                let points: Vec<Position> = parse(&object.coordinates)?;
                points.iter().map(|point| Shape::Point(self.placed(point.0))).collect()
            }
            Some("Polygon") => vec![self.polygon(parse(&object.arcs)?)?],
            Some("MultiPolygon") => {
                let polygons: Vec<_> = parse(&object.arcs)?;
                polygons.into_iter().map(|rings| self.polygon(rings)).collect::<Result<_, _>>()?
            }
            Some("GeometryCollection") => {
                object.geometries.iter().map(|part| self.shape(part)).collect::<Result<_, _>>()?
            }
            Some(_) => return Err(NOT_A_PLACE),
        };
        Shape::of_parts(parts).ok_or(NOT_A_PLACE)
    }

    fn polygon(&mut self, rings: Vec<Vec<i64>>) -> Result<Shape, &'static str> {
        Ok(Shape::Area(vec![rings.iter().map(|numbers| self.ring(numbers)).collect::<Result<_, _>>()?]))
    }

    /// A negative number is the complement of an arc that is to be walked backwards.
    fn ring(&mut self, numbers: &[i64]) -> Result<Ring, &'static str> {
        let mut ring = Ring::new();
        for &number in numbers {
            let line =
                self.lines.get(number.max(!number) as usize).ok_or("names an arc that the file lacks; mend it")?;
            self.allowance =
                self.allowance.checked_sub(line.len()).ok_or("repeats arcs without end; export it again")?;
            // Each arc begins where the one before it ended.
            ring.pop();
            if number < 0 {
                ring.extend(line.iter().rev());
            } else {
                ring.extend(line);
            }
        }
        Ok(ring)
    }
}
