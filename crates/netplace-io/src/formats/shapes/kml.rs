//! KML: each placemark is a place, with its name and its extended data as properties. Folders are flattened.

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use serde_json::{Map, Value};

use super::json::{self, Properties};
use super::{NOT_A_PLACE, PRIMARY_KEY};
use crate::formats::cell::{is_number, plain};
use crate::formats::xml::{has_root, malformed};
use crate::formats::{Features, Format, Parsed, Reader};
use crate::geometry::{Crs, Point, Ring, Shape};
use crate::options::Setting;
use crate::{Error, Result, limits};

pub(in crate::formats) const FORMAT: Format = Format {
    name: "kml",
    also: &["kmz"],
    settings: &[Setting::Encoding],
    reader: Reader::Text {
        recognises: |head| has_root(head, "kml"),
        read: |text, _| Parsed::features_in(text, features),
    },
};

#[derive(Default)]
struct Placemark {
    line: u64,
    id: Option<Value>,
    properties: Map<String, Value>,
    parts: Vec<Shape>,
    /// Of the polygon that is open.
    rings: Vec<Ring>,
    has_lines: bool,
}

#[derive(Default)]
struct Parser {
    /// The name of each open element, and its attribute `name`.
    open: Vec<(String, String)>,
    text: String,
    current: Option<Placemark>,
    placemarks: Vec<Placemark>,
}

fn features(source: &str) -> Result<Features> {
    let mut reader = quick_xml::Reader::from_str(source);
    reader.config_mut().expand_empty_elements = true;
    let (mut parser, mut line, mut counted) = (Parser::default(), 1, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, source.len());
        line += memchr::memchr_iter(b'\n', &source.as_bytes()[counted..position]).count() as u64;
        counted = position;
        match reader.read_event().map_err(|error| malformed(line, error))? {
            Event::Start(element) => parser.start(&element, line)?,
            Event::End(_) => parser.end(line)?,
            Event::Text(text) => parser.text.push_str(&text.xml10_content()),
            Event::CData(text) => parser.text.push_str(&text),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                parser.text.push_str(&quick_xml::escape::unescape(&reference).map_err(|error| malformed(line, error))?);
            }
            Event::Eof if parser.open.is_empty() => return parser.finish(),
            Event::Eof => return Err(Error::at(line, "ends before its map does; if it is cut off, fetch it again")),
            _ => {}
        }
    }
}

impl Parser {
    fn start(&mut self, element: &BytesStart, line: u64) -> Result<()> {
        if self.open.len() >= limits::NESTING {
            return Err(Error::at(line, "nests elements more than 128 deep; export it again"));
        }
        let name = element.local_name().as_ref().to_owned();
        let attribute = element
            .try_get_attribute(if name == "Placemark" { "id" } else { "name" })
            .map_err(|error| malformed(line, error))?;
        let value = attribute.map(|found| found.normalized_value(XmlVersion::Implicit1_0).map(String::from));
        let value = value.transpose().map_err(|error| malformed(line, error))?;
        if name == "Placemark" {
            self.current = Some(Placemark { line, id: value.clone().map(Value::from), ..Placemark::default() });
        }
        self.open.push((name, value.unwrap_or_default()));
        self.text.clear();
        Ok(())
    }

    fn end(&mut self, line: u64) -> Result<()> {
        let (name, own_name) = self.open.pop().unwrap_or_default();
        let Some(placemark) = &mut self.current else { return Ok(()) };
        let ancestor = |up: usize| self.open.iter().rev().nth(up).map_or(("", ""), |(tag, name)| (&tag[..], &name[..]));
        let text = self.text.trim();
        match (&name[..], ancestor(0)) {
            ("name", ("Placemark", _)) => _ = placemark.properties.insert(name, text.into()),
            ("value", ("Data", key)) => _ = placemark.properties.insert(key.into(), text.into()),
            ("SimpleData", _) => _ = placemark.properties.insert(own_name, text.into()),
            ("coordinates", (parent, _)) => {
                let points = points(text)
                    .ok_or_else(|| Error::at(line, "these coordinates are not longitude,latitude; mend them"))?;
                match (parent, ancestor(1).0) {
                    ("Point", _) => placemark.parts.extend(points.into_iter().map(Shape::Point)),
                    (_, "outerBoundaryIs") => placemark.rings.insert(0, points),
                    (_, "innerBoundaryIs") => placemark.rings.push(points),
                    _ => placemark.has_lines = true,
                }
            }
            ("Polygon", _) => placemark.parts.push(Shape::Area(vec![std::mem::take(&mut placemark.rings)])),
            ("Placemark", _) => self.placemarks.extend(self.current.take()),
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Features> {
        if self.placemarks.is_empty() {
            return Err(Error::new(
                "is KML without placemarks, perhaps only a link to them; save the places themselves",
            ));
        }
        let mut shapes = Vec::new();
        for placemark in &mut self.placemarks {
            let shape = Shape::of_parts(placemark.parts.drain(..))
                .filter(|shape| !placemark.has_lines || *shape != Shape::None);
            shapes.push(shape.ok_or_else(|| Error::at(placemark.line, format!("this placemark {NOT_A_PLACE}")))?);
        }
        // Most writers make up ids, so those count only for placemarks that have nothing else to go by.
        let has_names = self.placemarks.iter().flat_map(|mark| &mark.properties).any(|(key, value)| {
            value.as_str().is_some_and(|text| !text.is_empty() && !is_number(text))
                || ["name", "id", "code", "fips"].iter().any(|word| plain(key).contains(word))
        });
        let is_made_up =
            |id: &Value| id.as_str().and_then(|id| id.rsplit_once(['.', '_'])).is_some_and(|(_, end)| is_number(end));
        let are_given = self.placemarks.iter().all(|mark| mark.id.as_ref().is_some_and(|id| !is_made_up(id)));
        let has_ids = are_given && !has_names;
        // Elsewhere they are the last column that a table may be joined by.
        for mark in self.placemarks.iter_mut().filter(|_| are_given && has_names) {
            mark.properties.extend(mark.id.clone().map(|id| (PRIMARY_KEY.into(), id)));
        }
        let rows: Vec<Properties> = self
            .placemarks
            .iter()
            .map(|mark| Properties {
                line: mark.line,
                id: mark.id.as_ref().filter(|_| has_ids),
                values: Some(&mark.properties),
            })
            .collect();
        Ok(Features::new(json::table(&rows), shapes, Crs::default()))
    }
}

/// White space parts the points, and commas their numbers. Some writers put a space after the comma too.
fn points(text: &str) -> Option<Vec<Point>> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let point = |word: &str| match word.split(',').map(|number| number.parse().ok()).collect::<Option<Vec<f64>>>()?[..]
    {
        [x, y] | [x, y, _] => Some([x, y]),
        _ => None,
    };
    tight.split_whitespace().map(point).collect()
}
