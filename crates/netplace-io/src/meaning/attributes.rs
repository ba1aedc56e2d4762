//! A table of places: which column is the id, and each place's attractiveness, name and coordinates.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::names::{self, ATTRACTIVENESS, IDS, LATITUDES, LONGITUDES, PLACE_NAMES};
use crate::formats::cell::{all_distinct, is_number, plain};
use crate::formats::geojson::FEATURE_ID;
use crate::formats::sheet::Sheet;
use crate::notices::Notices;
use crate::options::{MapOptions, ReadOptions};
use crate::wording::{plural, quoted, some};
use crate::{Error, Result};

/// A table of places, with the id of each row.
pub(crate) struct Attributes {
    pub(crate) frame: Frame,
    pub(crate) ids: Vec<String>,
    pub(crate) id_column: String,
}

impl Attributes {
    pub(crate) fn frame(
        sheet: Sheet,
        options: &MapOptions,
        read: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<Frame> {
        let asked =
            options.place_id.iter().chain(&options.attractiveness).map(String::as_str).filter(|name| !is_number(name));
        let expected: Vec<&str> =
            asked.chain([IDS, ATTRACTIVENESS, PLACE_NAMES, LATITUDES, LONGITUDES].concat()).collect();
        let mut frame = Frame::new(sheet, &expected, read)?;
        notices.append(&mut frame.notices);
        // The Census Bureau's estimates mix state totals in with the counties.
        if let (Some(level), Some(_)) = (names::find(&frame.header, &["sumlev"]), census_columns(&frame)) {
            let before = frame.len();
            frame.retain(|row| row.get(level).trim_start_matches('0') != "40");
            notices.extend(
                (frame.len() < before)
                    .then(|| format!("left out {} (SUMLEV 040)", plural(before - frame.len(), "state total"))),
            );
        }
        Ok(frame)
    }

    /// Takes the ids from the column that was `asked` for, else from the one that has the best `score`, else by name.
    pub(crate) fn new(
        frame: Frame,
        asked: Option<&str>,
        score: Option<Score>,
        options: &MapOptions,
        notices: &mut Notices,
    ) -> Result<Self> {
        let (name, ids) = match asked {
            Some(asked) => candidate(&frame, names::require(&frame.header, frame.width, asked, "--place-id")?),
            None => choose_ids(&frame, score, options, notices)?,
        };
        let mut lines = BTreeMap::new();
        for (id, row) in ids.iter().zip(frame.rows()) {
            if id.is_empty() {
                return Err(Error::at(
                    row.line,
                    format!("the id in {name} is empty; fill it in, or pick another column with --place-id"),
                ));
            }
            if let Some(earlier) = lines.insert(id, row.line) {
                let cause = format!("the id {} in {name} is also on line {earlier}", quoted(id));
                return Err(Error::at(
                    row.line,
                    format!("{cause}; keep one row for each place, or pick another column with --place-id"),
                ));
            }
        }
        Ok(Self { frame, ids, id_column: name })
    }

    /// The column of attractiveness, if this table has it.
    pub(crate) fn attractiveness_column(&self, asked: Option<&str>) -> Option<usize> {
        let header = &self.frame.header;
        match asked {
            Some(asked) => names::require(header, self.frame.width, asked, "").ok(),
            None if header.is_empty() && self.frame.width == 2 => Some(1),
            None => names::find(header, ATTRACTIVENESS),
        }
    }

    /// The values of `column` in the rows that are `used`, which must be numbers of 0 or more.
    pub(crate) fn attractiveness(&self, column: usize, used: &[bool], notices: &mut Notices) -> Result<Vec<f64>> {
        let name = self.frame.name(column);
        let check = |(at, value): (usize, Option<f64>)| match value {
            Some(_) if used[at] && ["total", "totals", "grandtotal"].contains(&&plain(&self.ids[at])[..]) => {
                Err(Error::at(self.frame.row(at).line, "this is a total, not a place; take the line out"))
            }
            Some(value) if value >= 0.0 => Ok(value),
            _ if !used[at] => Ok(0.0),
            _ => {
                let (row, id) = (self.frame.row(at), quoted(&self.ids[at]));
                let found = if row.get(column).is_empty() { "empty".into() } else { quoted(row.get(column)) };
                Err(Error::at(
                    row.line,
                    format!(
                        "the {name} of {id} is {found}, but must be a number, 0 or more; write 0 for a place where nobody lives"
                    ),
                ))
            }
        };
        let values: Vec<f64> =
            self.frame.numbers(column, notices)?.into_iter().enumerate().map(check).collect::<Result<_>>()?;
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

/// The columns of a county's code, where that is split into a state and a county.
fn census_columns(frame: &Frame) -> Option<[usize; 2]> {
    let columns =
        [names::find(&frame.header, &["state", "statefp"])?, names::find(&frame.header, &["county", "countyfp"])?];
    frame
        .rows()
        .all(|row| columns.iter().all(|&at| row.get(at).parse::<u16>().is_ok_and(|code| code < 1000)))
        .then_some(columns)
}

/// How many of these ids another input knows.
pub(crate) type Score<'a> = &'a dyn Fn(&[String]) -> usize;

type Candidate = (String, Vec<String>);

fn candidate(frame: &Frame, column: usize) -> Candidate {
    (frame.name(column), frame.rows().map(|row| row.get(column).to_owned()).collect())
}

/// What could be the ids, the likeliest first, and how many of those are named as ids.
fn candidates(frame: &Frame, options: &MapOptions) -> (Vec<Candidate>, usize) {
    let column = |at: usize| candidate(frame, at);
    let header = &frame.header;
    // GeoPandas numbers the features from 0, which is no id worth having if there is another.
    let top_level = header.iter().position(|name| name == FEATURE_ID);
    let counting = top_level.is_some_and(|at| counts_from_zero(&column(at).1));
    let mut named: Vec<usize> = IDS.iter().filter_map(|name| names::find(header, &[name])).collect();
    named.splice(if counting { named.len()..named.len() } else { 0..0 }, top_level);
    let mut candidates: Vec<Candidate> = named.iter().map(|&at| column(at)).collect();
    candidates.extend(census_columns(frame).map(|[state, county]| {
        let ids = frame.rows().map(|row| format!("{:0>2}{:0>3}", row.get(state), row.get(county))).collect();
        (format!("{} and {}", header[state], header[county]), ids)
    }));
    let sure = candidates.len();

    let asked = options.attractiveness.as_ref().and_then(|asked| names::find_asked(header, asked));
    let coordinates = names::coordinates(header).map(|found| found.0);
    let values: Vec<usize> = [asked, names::find(header, ATTRACTIVENESS)]
        .into_iter()
        .flatten()
        .chain(coordinates.into_iter().flatten())
        .collect();
    let mut others: Vec<usize> =
        (frame.first_column()..frame.width).filter(|at| !named.contains(at) && !values.contains(at)).collect();
    // An unnamed first column holds row numbers or, failing all else, the ids of a pandas index.
    others.extend(0..frame.first_column());
    others.sort_by_key(|&at| !["id", "code", "fips"].iter().any(|word| plain(&frame.name(at)).contains(word)));
    let is_measure = |ids: &[String]| ids.iter().any(|id| id.parse::<f64>().is_ok_and(|value| value.fract() != 0.0));
    candidates.extend(others.iter().take(40).map(|&at| column(at)).filter(|(_, ids)| !is_measure(ids)));
    (candidates, sure)
}

/// The column that has the best `score`, or without those the likeliest that has no id twice.
fn choose_ids(frame: &Frame, score: Option<Score>, options: &MapOptions, notices: &mut Notices) -> Result<Candidate> {
    let (header, (mut candidates, sure)) = (&frame.header, candidates(frame, options));
    if candidates.is_empty() && score.is_none() {
        notices.note("no column can be an id, so the places are numbered from 1");
        return Ok(("row".into(), (1..=frame.len()).map(|number| number.to_string()).collect()));
    }
    let mut rival = None;
    let chosen = match score {
        Some(score) => {
            let scores: Vec<usize> = candidates.iter().map(|(_, ids)| score(ids)).collect();
            let best = scores.iter().copied().max().unwrap_or(0);
            // A column that is named as the id need not match best, since a column of row numbers may match by accident.
            let is_trusted = |at: usize| (at < sure || header.is_empty()) && !counts_from_zero(&candidates[at].1);
            let chosen = (0..scores.len()).find(|&at| scores[at] == best || is_trusted(at) && 2 * scores[at] >= best);
            rival = chosen.filter(|_| best > 0).and_then(|chosen| {
                (0..scores.len()).find(|&at| scores[at] == best && candidates[at].1 != candidates[chosen].1)
            });
            chosen
        }
        None => candidates
            .iter()
            .position(|(_, ids)| all_distinct(ids.iter().map(String::as_str)))
            .or((sure > 0).then_some(0)),
    };
    let unknown = || {
        Error::new(format!("has no column that is plainly the id of a place; give --place-id one of {}", some(header)))
    };
    let remark = rival.map(|at| format!(", though {} matches the map at least as well", candidates[at].0));
    let (name, ids) = candidates.swap_remove(chosen.ok_or_else(unknown)?);
    if (frame.width > 2 || score.is_none()) && (remark.is_some() || plain(&name) != "id") {
        let remark = remark.unwrap_or_default();
        notices.note(format!("took the ids from {name}{remark}; --place-id picks another column"));
    }
    Ok((name, ids))
}

fn counts_from_zero(ids: &[String]) -> bool {
    ids.iter().enumerate().all(|(index, id)| id.parse() == Ok(index))
}
