//! A table of places: each one's id, attractiveness, name and coordinates.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use super::frame::Frame;
use super::keys::{self, Key, census_columns};
use super::names::{self, ATTRACTIVENESS, IDS, LATITUDES, LONGITUDES, PLACE_NAMES};
use crate::formats::cell::{is_number, parse, without_flags};
use crate::formats::sheet::Sheet;
use crate::notices::Notices;
use crate::options::{MapOptions, ReadOptions};
use crate::wording::{plural, quoted, some};
use crate::{Error, Result};
use crate::{Message, message};

/// A table of places, with the id of each row.
pub(crate) struct Attributes {
    pub(crate) frame: Frame,
    pub(crate) key: Key,
}

/// Finds the header of a table of places.
pub fn frame(sheet: Sheet, options: &MapOptions, read: &ReadOptions, notices: &mut Notices) -> Result<Frame> {
    let asked = options.place_id.iter().chain(&options.attractiveness).map(String::as_str);
    // Any other number is a position.
    let asked = asked.filter(|name| !is_number(name) || names::is_year(name));
    let expected: Vec<&str> = asked.chain([IDS, ATTRACTIVENESS, PLACE_NAMES, LATITUDES, LONGITUDES].concat()).collect();
    let mut frame = Frame::new(sheet, &expected, read)?;
    notices.append(&mut frame.notices);
    // The Census Bureau's estimates mix state totals in with the counties.
    if let (Some(level), Some(_)) = (names::find(&frame.header, &["sumlev"]), census_columns(&frame)) {
        let is_county: Vec<bool> = frame.column(level).map(|level| level.trim_start_matches('0') != "40").collect();
        let states = is_county.iter().filter(|&&is_county| !is_county).count();
        if 0 < states && states < frame.len() {
            frame.retain(&is_county);
            notices.note(format!("left out {} (SUMLEV 040)", plural(states, "state total")));
        }
    }
    Ok(frame)
}

impl Attributes {
    /// Refuses an id that is empty or comes twice.
    pub(crate) fn new(frame: Frame, key: Key) -> Result<Self> {
        let (name, mut lines) = (&key.name, BTreeMap::new());
        let or_another = || {
            let sound = keys::candidates(&frame, &MapOptions::default())
                .into_iter()
                .filter(|other| other.column.is_some() && other.is_distinct());
            let names = some(sound.map(|other| other.name).filter(|other| !other.is_empty() && other != name));
            if names.is_empty() { Message::default() } else { message!(", or give `--place-id` one of {}", names) }
        };
        for (id, row) in key.ids.iter().zip(frame.rows()) {
            if id.is_empty() {
                let way_out = message!("fill it in{}", or_another());
                return Err(Error::at(row.line, message!("the id in {} is empty; {}", name, way_out)));
            }
            if let Some(earlier) = lines.insert(id.nfc().collect::<String>(), row.line) {
                let cause = message!("the id {} in {} is also on {}", quoted(id), name, Message::line(earlier));
                let way_out = message!("keep one row for each place{}", or_another());
                return Err(Error::at(row.line, message!("{}; {}", cause, way_out)));
            }
        }
        Ok(Self { frame, key })
    }

    /// The values of `column`. Those of the rows that are `used` must be numbers of 0 or more; any other is 0 if it is none.
    pub(crate) fn attractiveness(&self, column: usize, used: &[bool], notices: &mut Notices) -> Result<Vec<f64>> {
        let (name, mut values) = (self.frame.name(column), Vec::new());
        for (at, value) in self.frame.numbers(column, used, notices)?.into_iter().enumerate() {
            let (row, id) = (self.frame.row(at), &self.key.ids[at]);
            values.push(match value {
                _ if !used[at] => loosely(row.get(column)),
                Some(_) if names::is_total(id) && !id.contains(' ') => {
                    return Err(Error::at(row.line, "this is a total, not a place; take the row out"));
                }
                Some(value) if value >= 0.0 => value,
                _ => {
                    let found = if row.get(column).is_empty() { "empty".into() } else { quoted(row.get(column)) };
                    let cause = format!("the {name} of {} is {found}, but must be a number, 0 or more", quoted(id));
                    return Err(Error::at(row.line, format!("{cause}; write 0 for a place where nobody lives")));
                }
            });
        }
        if !values.iter().zip(used).any(|(&value, &used)| used && value > 0.0) {
            return Err(Error::at(
                self.frame.row(0).line,
                format!("every {name} from here on is 0, so nobody can be placed; check the column"),
            ));
        }
        Ok(values)
    }

    pub(crate) fn names(&self) -> Option<Vec<String>> {
        let column = names::find(&self.frame.header, PLACE_NAMES)?;
        Some(self.frame.rows().map(|row| row.get(column).to_owned()).collect())
    }

    /// Each row's point, and whether the points are longitudes and latitudes.
    pub(crate) fn points(&self) -> Result<Option<Points>> {
        let Some((columns, geographic)) = names::coordinates(&self.frame.header) else { return Ok(None) };
        let values = self.frame.coordinates(columns, geographic)?;
        let bounds = if geographic { [360.0, 90.0] } else { [1e30; 2] };
        let mut points = Vec::new();
        for (row, point) in self.frame.rows().zip(values.as_chunks::<2>().0) {
            if let Some(axis) = (0..2).find(|&axis| point[axis].is_some_and(|value| value.abs() > bounds[axis])) {
                let (name, cell) = (self.frame.name(columns[axis]), quoted(row.get(columns[axis])));
                return Err(Error::at(
                    row.line,
                    format!("{name} {cell} is not a coordinate; correct it, or leave it empty"),
                ));
            }
            points.push(point[0].zip(point[1]).map(<[f64; 2]>::from));
        }
        Ok(Some((points, geographic)))
    }
}

pub(crate) type Points = (Vec<Option<[f64; 2]>>, bool);

/// A number that only a message will show.
fn loosely(cell: &str) -> f64 {
    let cell = without_flags(cell);
    let whole = |decimal: char| parse(cell, decimal).filter(|value| value.fract() == 0.0);
    whole('.').or(whole(',')).or(parse(cell, '.')).or(parse(cell, ',')).unwrap_or(0.0).max(0.0)
}

/// The column of attractiveness, if a table has it.
pub fn attractiveness_column(frame: &Frame, asked: Option<&str>) -> Option<usize> {
    match asked {
        Some(asked) => names::find_asked_or_numbered(&frame.header, frame.width, asked),
        None if frame.header.is_empty() && frame.width == 2 => Some(1),
        None => names::find(&frame.header, ATTRACTIVENESS),
    }
}

/// The columns of numbers that are neither ids nor coordinates.
pub fn measures(frame: &Frame, key: &Key) -> Vec<usize> {
    let coordinates = names::coordinates(&frame.header).map_or(Vec::new(), |found| found.0.into());
    let is_measure = |&column: &usize| {
        let numbers = frame.column(column).take(100).filter(|cell| is_number(without_flags(cell))).count();
        let name = frame.name(column);
        let is_id = Some(column) == key.column || names::is_like_a_code(&name) || name == "row";
        2 * numbers > frame.len().min(100) && !is_id && !coordinates.contains(&column)
    };
    (frame.first_column()..frame.width).filter(is_measure).collect()
}
