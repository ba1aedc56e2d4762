//! The columns of a table that could name its places.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::names::{self, ATTRACTIVENESS, IDS, ROW_NUMBERS};
use crate::formats::cell::{all_distinct, is_row_number, plain};
use crate::formats::shapes::PRIMARY_KEY;
use crate::formats::shapes::geojson::FEATURE_ID;
use crate::options::MapOptions;

/// Columns that are not named as ids are tried up to this many.
const MOST_OTHERS: usize = 40;

/// How much speaks for a key, beside its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Plain,
    /// Its name has a word such as "code" in it.
    Hinted,
    /// It has one of the usual names, or there is nothing else.
    Named,
    /// The user asked for it.
    Asked,
}

/// An id for each row.
#[derive(Clone, Debug)]
pub struct Key {
    /// Empty for the labels of a network, which have no name.
    pub name: String,
    pub ids: Vec<String>,
    /// Where it is one column as it stands.
    pub column: Option<usize>,
    pub standing: Standing,
    /// It only numbers the rows, so any other list of small numbers fits it by accident.
    pub counts_rows: bool,
}

impl Key {
    pub fn new(name: &str, ids: Vec<String>) -> Self {
        let is_named = name.is_empty() || name == FEATURE_ID || IDS.contains(&&plain(name)[..]);
        let standing = match () {
            _ if is_named => Standing::Named,
            _ if names::is_like_a_code(name) => Standing::Hinted,
            _ => Standing::Plain,
        };
        Self { name: name.into(), ids, column: None, standing, counts_rows: false }
    }

    pub fn of_column(frame: &Frame, column: usize) -> Self {
        let name = frame.name(column);
        let mut key = Self::new(&name, frame.column(column).map(String::from).collect());
        let is_numbering = is_row_number(&name) || ROW_NUMBERS.contains(&&plain(&name)[..]);
        let are_numbers = || key.ids.iter().all(|id| id.parse::<u32>().is_ok());
        key.counts_rows = key.counts_from(0) || key.counts_from(1) || is_numbering && are_numbers();
        key.column = Some(column);
        if frame.header.is_empty() && column == 0 {
            key.standing = Standing::Named;
        } else if is_numbering && key.counts_rows {
            key.standing = Standing::Plain;
        }
        key
    }

    pub fn asked(frame: &Frame, column: usize) -> Self {
        Self { standing: Standing::Asked, counts_rows: false, ..Self::of_column(frame, column) }
    }

    /// For a table without any column that could be an id.
    pub fn numbering(rows: std::ops::Range<usize>) -> Self {
        Self { counts_rows: true, ..Self::new("row", rows.map(|number| number.to_string()).collect()) }
    }

    pub fn counts_from(&self, first: usize) -> bool {
        self.ids.iter().zip(first..).all(|(id, number)| *id == number.to_string())
    }

    pub fn is_distinct(&self) -> bool {
        all_distinct(self.ids.iter().map(String::as_str))
    }

    /// The same ids without the prefix that most of them share, such as `0500000US`.
    pub fn unprefixed(&self) -> Option<(String, Self)> {
        let mut counts = BTreeMap::<&str, usize>::new();
        for prefix in self.ids.iter().filter_map(|id| prefix_of(id)) {
            *counts.entry(prefix).or_default() += 1;
        }
        let (prefix, count) = counts.into_iter().max_by_key(|&(_, count)| count)?;
        let ids =
            self.ids.iter().map(|id| id.strip_prefix(prefix).filter(|rest| !rest.is_empty()).unwrap_or(id).into());
        (2 * count > self.ids.len()).then(|| (prefix.into(), Self { ids: ids.collect(), ..self.clone() }))
    }
}

/// Up to the last separator, or else the letters and all before them where only digits follow.
fn prefix_of(id: &str) -> Option<&str> {
    let before_digits = id.trim_end_matches(|c: char| c.is_ascii_digit());
    match id.rfind([',', '/', ':', '_', '-']) {
        Some(at) => Some(&id[..=at]),
        None => Some(before_digits).filter(|start| start.len() < id.len() && start.ends_with(char::is_alphabetic)),
    }
}

/// The columns of a county's code, where that is split into a state and a county.
pub(super) fn census_columns(frame: &Frame) -> Option<[usize; 2]> {
    let columns =
        [names::find(&frame.header, &["state", "statefp"])?, names::find(&frame.header, &["county", "countyfp"])?];
    let is_code = |cell: &str| cell.parse::<u16>().is_ok_and(|code| code < 1000);
    columns.iter().all(|&column| frame.column(column).all(is_code)).then_some(columns)
}

/// Codes that stand in two columns side by side, such as a state's and a town's, and are distinct only together.
pub fn split_codes(frame: &Frame) -> impl Iterator<Item = Key> {
    let is_a_part = |column: usize| {
        let is_code =
            |cell: &str| cell.len() == frame.row(0).get(column).len() && cell.bytes().all(|byte| byte.is_ascii_digit());
        frame.column(column).all(is_code) && !all_distinct(frame.column(column))
    };
    let joined = |second: usize| Key {
        standing: Standing::Hinted,
        ..Key::new(
            &format!("{} and {}", frame.name(second - 1), frame.name(second)),
            frame.rows().map(|row| [row.get(second - 1), row.get(second)].concat()).collect(),
        )
    };
    (1..frame.width.min(MOST_OTHERS))
        .filter(move |&second| is_a_part(second - 1) && is_a_part(second))
        .map(joined)
        .filter(Key::is_distinct)
}

fn is_of_names(frame: &Frame, column: usize) -> bool {
    plain(&frame.name(column)).contains("name") && all_distinct(frame.column(column))
}

/// Numbers in no order, and spread as widely as amounts are. Codes run in order, close together, or begin with zeros.
fn is_of_amounts(frame: &Frame, column: usize) -> bool {
    let amount = |cell: &str| cell.parse::<u64>().ok().filter(|_| !cell.starts_with('0') || cell == "0");
    let Some(values) = frame.column(column).map(amount).collect::<Option<Vec<u64>>>() else { return false };
    let (least, most) = (values.iter().min().unwrap_or(&0), values.iter().max().unwrap_or(&0));
    let name = plain(&frame.name(column));
    let is_a_number = ["num", "nr", "no", "geo", "insee", "ags", "zip"].iter().any(|word| name.contains(word));
    !is_a_number && !values.is_sorted() && most / 2 > *least && most - least > 20 * values.len() as u64
}

/// What could be the ids, the likeliest first.
pub fn candidates(frame: &Frame, options: &MapOptions) -> Vec<Key> {
    let header = &frame.header;
    let mut named: Vec<usize> = IDS.iter().filter_map(|name| names::find(header, &[name])).collect();
    if let Some(top_level) = header.iter().position(|name| name == FEATURE_ID) {
        // GeoPandas numbers the features from 0, which is no id worth having if there is another.
        let is_counting = Key::of_column(frame, top_level).counts_from(0);
        named.insert(if is_counting { named.len() } else { 0 }, top_level);
    }
    let mut keys: Vec<Key> = named.iter().map(|&column| Key::of_column(frame, column)).collect();
    if let Some([state, county]) = census_columns(frame) {
        let ids = frame.rows().map(|row| format!("{:0>2}{:0>3}", row.get(state), row.get(county))).collect();
        keys.push(Key {
            standing: Standing::Named,
            ..Key::new(&format!("{} and {}", header[state], header[county]), ids)
        });
    }

    let asked = options.attractiveness.as_ref().and_then(|asked| names::find_asked(header, asked));
    let coordinates = names::coordinates(header).into_iter().flat_map(|found| found.0);
    let values: Vec<usize> = asked.into_iter().chain(names::find(header, ATTRACTIVENESS)).chain(coordinates).collect();
    let mut others: Vec<usize> =
        (frame.first_column()..frame.width).filter(|at| !named.contains(at) && !values.contains(at)).collect();
    // An unnamed first column holds row numbers or, failing all else, the ids of a pandas index.
    others.extend(0..frame.first_column());
    let has_names = others.iter().any(|&column| is_of_names(frame, column));
    others.sort_by_cached_key(|&column| match plain(&frame.name(column)) {
        _ if frame.name(column) == PRIMARY_KEY => 3,
        name if ["id", "code", "fips"].iter().any(|word| name.contains(word)) => 0,
        name => 1 + usize::from(has_names && is_of_amounts(frame, column) && !names::is_like_a_code(&name)),
    });
    let has_fractions = |key: &Key| key.ids.iter().any(|id| id.parse::<f64>().is_ok_and(|value| value.fract() != 0.0));
    keys.extend(
        others.iter().take(MOST_OTHERS).map(|&column| Key::of_column(frame, column)).filter(|key| !has_fractions(key)),
    );
    keys
}
