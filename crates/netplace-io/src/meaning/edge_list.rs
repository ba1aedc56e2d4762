//! A table with a row for each tie: its header, and the columns of the two ends.

use std::collections::BTreeSet;

use super::frame::{SAMPLE_ROWS, TITLE_ROWS, header_notices, header_of, too_wide};
use super::names;
use crate::formats::cell::{is_like_a_weight, is_number, is_row_number, mode, parse, plain};
use crate::formats::sheet::{Row, Sheet};
use crate::notices::{Level, Notice, Notices};
use crate::options::ReadOptions;
use crate::wording::{plural, quoted, some};
use crate::{Error, Result};
use crate::{Message, message};

/// An edge list.
#[derive(Clone, Debug)]
pub struct List {
    /// The rows before the data.
    pub skip: usize,
    pub header: Vec<String>,
    pub ends: [usize; 2],
    /// A third column that the user named.
    pub third: Option<usize>,
    /// A column besides the ends that seems to hold weights.
    pub likely_weight: Option<usize>,
    pub width: usize,
    /// Whether a row of another width is a sign of trouble.
    pub strict: bool,
    /// Its first row names no ends, but is a header, or has a word such as "code" that heads a table of places.
    pub is_headed_otherwise: bool,
    /// There are two columns with tabs between.
    tabbed: bool,
    pub notices: Notices,
}

impl List {
    pub(super) fn detect(sheet: &Sheet, open: bool, options: &ReadOptions) -> Result<Self> {
        let usual = mode(sheet.rows_from(usize::from(sheet.len() > 1)).take(SAMPLE_ROWS).map(Row::width)).0;
        let asked: Vec<&str> = options.columns.iter().flat_map(|columns| columns.split(',')).collect();
        let header_row = match (sheet.has_header, options.header) {
            (true, _) => Some(0),
            (_, Some(false)) => None,
            (_, said) => find_header(sheet, usual, &asked).or(said.map(|_| 0)),
        };
        let commented = sheet.comment_above.len() == usual
            && options.header.is_none()
            && names::ends(&sheet.comment_above).is_some();
        let header = match header_row {
            Some(at) => header_of(sheet, at, usual),
            None if commented => sheet.comment_above.clone(),
            None => Vec::new(),
        };
        let width = if header_row.is_some() && names::ends(&header).is_some() { header.len() } else { usual };

        let columns: Result<Vec<usize>> = asked
            .iter()
            .map(|name| names::require(&header, width.max(header.len()), name, message!("`--*columns`")))
            .collect();
        let first = usize::from(width > 2 && header.first().is_some_and(|name| is_row_number(name)));
        let skip = header_row.map_or(0, |at| at + 1);
        let is_timed = asked.is_empty() && names::ends(&header).is_none() && begins_with_time(sheet, skip, first);
        let first = first + usize::from(is_timed);
        let (ends, third) = match columns?[..] {
            [] => (names::ends(&header).map_or([first, first + 1], |ends| ends.columns), None),
            [a, b] if a != b => ([a, b], None),
            [a, b, third] if a != b => ([a, b], Some(third)),
            _ => {
                return Err(Error::new(message!(
                    "`--*columns` takes the two ends of a tie, and perhaps its count: from,to or 1,2,3"
                )));
            }
        };
        if open && width > 12 && names::ends(&header).is_none() {
            return Err(Error::new(message!(
                "has {} columns, none named as the ends of a tie, and is not a square matrix; if it is an edge list, \
                 give `--*columns`",
                width
            )));
        }

        let first_row: Vec<String> = sheet.row(0).cells().map(String::from).collect();
        let heads_places = names::find(&first_row, &[names::IDS, names::PLACE_NAMES].concat()).is_some();
        let is_headed_otherwise = names::ends(&header).is_none() && (!header.is_empty() || heads_places);
        let tabbed = width == 2 && sheet.delimiter == Some(b'\t');
        let mut list = Self {
            skip,
            header,
            ends,
            third,
            likely_weight: None,
            width,
            strict: asked.is_empty(),
            is_headed_otherwise,
            tabbed,
            notices: Notices::default(),
        };
        list.likely_weight = list.other_columns().into_iter().find(|&column| list.holds_weights(sheet, column));
        list.notices.note_each(header_row.into_iter().flat_map(|at| header_notices(sheet, at, usual)));
        if is_timed {
            let times =
                || sheet.rows_from(skip).take(SAMPLE_ROWS).map(|row| (row.get(first - 1).len(), row.get(first - 1)));
            let message = message!(
                "took column {} for a time, since the next two share their labels and it has others; `--*columns` \
                 picks the ends",
                first
            );
            list.notices
                .push(Notice { level: if times().is_sorted() { Level::Note } else { Level::Warning }, message });
        }
        let is_text = |row: Row| ends.iter().any(|&end| !is_number(row.get(end)));
        match header_row {
            _ if sheet.has_header || options.header.is_some() => {}
            Some(at) => list.notices.note(message!(
                "took {} as a header; if that row is data, give `--*header no`",
                quoted(&sheet.row(at).text())
            )),
            None if is_text(sheet.row(0)) => {
                list.notices.note(message!(
                    "found no header, so {} is a tie; if that row is a header, give `--*header yes`",
                    quoted(&sheet.row(0).text())
                ));
            }
            None => {}
        }
        Ok(list)
    }

    /// By its name, or without a header by numbers that vary and are no times.
    fn holds_weights(&self, sheet: &Sheet, column: usize) -> bool {
        let cells = || sheet.rows_from(self.skip).take(SAMPLE_ROWS).map(|row| row.get(column));
        if let Some(name) = self.header.get(column) {
            let may_differ = sheet.len() >= SAMPLE_ROWS || cells().any(|cell| parse(cell, '.') != Some(1.0));
            return is_like_a_weight(name) && cells().any(is_number) && may_differ;
        }
        let weight = |cell| parse(cell, '.').or(parse(cell, ',')).filter(|value| (0.0..1e8).contains(value));
        column > self.ends[1]
            && cells()
                .map(weight)
                .collect::<Option<Vec<f64>>>()
                .is_some_and(|values| !values.is_sorted() || values.iter().any(|value| value.fract() != 0.0))
    }

    /// Whether it lists each place with its neighbours, so that a row without one is an island.
    pub fn lists_neighbours(&self) -> bool {
        self.header.get(self.ends[1]).is_some_and(|name| plain(name).contains("neighbor"))
    }

    pub fn name(&self, column: usize) -> String {
        self.header.get(column).filter(|name| !name.is_empty()).map_or_else(|| (column + 1).to_string(), String::clone)
    }

    /// The columns that hold something besides the ends.
    pub fn other_columns(&self) -> Vec<usize> {
        let is_other = |column: &usize| {
            !self.ends.contains(column) && !self.header.get(*column).is_some_and(|name| is_row_number(name))
        };
        (0..self.width).filter(is_other).collect()
    }

    /// The column of the weights that the user `asked` for.
    pub fn weight_column(&self, asked: &str) -> Option<usize> {
        match self.other_columns()[..] {
            [only] if asked == "weight" && self.header.is_empty() => Some(only),
            _ => names::find_asked_or_numbered(&self.header, self.width, asked),
        }
    }

    /// Says which columns were used, where there was a choice.
    pub fn ignoring(&self, used: Option<usize>) -> Option<Message> {
        let others: Vec<String> =
            self.other_columns().into_iter().filter(|&at| Some(at) != used).map(|at| self.name(at)).collect();
        let [a, b] = self.ends.map(|end| self.name(end));
        (!others.is_empty()).then(|| {
            message!(
                "read ties from columns {} and {}, ignoring {} (and so any weights); `--*columns` picks others",
                a,
                b,
                some(others)
            )
        })
    }

    /// The two ends in a row of data.
    #[inline]
    pub fn ends_of<'a>(&self, row: Row<'a>) -> Result<[&'a str; 2]> {
        let ends = self.ends.map(|column| row.get(column));
        let refuse = |cause: Message| Err(Error::at(row.line, message!("{} {}", quoted(&row.text()), cause)));
        if ends.contains(&"") {
            // A line that was mended by hand, with a space for the tab.
            let spaced = row
                .get(0)
                .split_once(' ')
                .map(|(a, b)| [a, b.trim_start()])
                .filter(|_| self.tabbed && row.width() == 1);
            if let Some(both) = spaced.filter(|both| both.iter().all(|end| end.parse::<u64>().is_ok())) {
                return Ok(self.ends.map(|column| both[column.min(1)]));
            }
            return match row.filled() {
                1 => refuse(message!(
                    "has one field, and a tie needs two; mend the row, or give `--*delimiter` (people without ties go \
                     in `--nodes`)"
                )),
                _ => refuse("lacks an end of the tie; fill it in, or take the row out".into()),
            };
        }
        if self.is_header(ends) {
            return refuse(message!("repeats the header; take the row out, or give `--*header no` if it is a tie"));
        }
        match row.width() {
            width if !self.strict || width == self.width => Ok(ends),
            width if width < self.width && (self.skip > 0 || row.fields() == self.width) => Ok(ends),
            _ if self.skip > 0 => Err(too_wide(row, self.width)),
            width => refuse(message!(
                "has {} where others have {}; quote labels that hold the delimiter, or give `--*columns 1,2` to \
                 ignore the rest",
                plural(width, "field"),
                self.width
            )),
        }
    }

    #[inline]
    pub fn is_header(&self, ends: [&str; 2]) -> bool {
        self.strict
            && self.skip > 0
            && (0..2).all(|end| self.header.get(self.ends[end]).is_some_and(|name| name == ends[end]))
            && !is_number(ends[0])
    }
}

/// Whether the rows are contacts like `t i j`: the two columns after `first` draw on the same labels, and it does not.
fn begins_with_time(sheet: &Sheet, skip: usize, first: usize) -> bool {
    let values = |column: usize| -> BTreeSet<&str> {
        sheet.rows_from(skip).take(SAMPLE_ROWS).map(|row| row.get(column)).collect()
    };
    let [times, ones, others] = [first, first + 1, first + 2].map(values);
    let (fewer, more) = (ones.len().min(others.len()), ones.len().max(others.len()));
    let shared = ones.intersection(&others).count();
    let are_people = shared >= 3 && 4 * shared >= fewer && 2 * fewer >= more && !others.contains("");

    let among_people = times.iter().filter(|time| ones.contains(*time) || others.contains(*time)).count();
    // Sensors report in steps, such as 20 seconds, and early times can equal small labels.
    let ticks: Option<Vec<i64>> = times.iter().map(|time| time.parse().ok()).collect();
    let is_in_steps = |ticks: Vec<i64>| ticks.len() >= 5 && ticks.iter().all(|tick| tick.abs_diff(ticks[0]) % 10 == 0);
    let are_times = times.iter().all(|time| time.starts_with(|c: char| c.is_ascii_digit()))
        && (10 * among_people <= times.len() || 2 * among_people <= times.len() && ticks.is_some_and(is_in_steps));
    times.len() >= 3 && are_people && are_times
}

/// A row that names the ends, or else words above rows of numbers. Only titles may stand above it.
fn find_header(sheet: &Sheet, usual: usize, asked: &[&str]) -> Option<usize> {
    let below = |at: usize| sheet.rows_from(at + 1).take(SAMPLE_ROWS);
    let numeric = |row: Row| row.cells().filter(|cell| is_number(cell)).count();
    for (at, row) in sheet.rows_from(0).take(TITLE_ROWS).enumerate() {
        let header = header_of(sheet, at, usual);
        // `p1,p2` above `p2,p3` is a tie.
        let stem = |label: &str| label.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
        let like_labels = |[a, b]: [usize; 2]| {
            let alike = |cell: &str| {
                stem(cell) == stem(&header[a])
                    || cell == header[b]
                    || header[a].len() == 1 && cell.len() == 1 && !is_number(cell)
            };
            below(at).any(|other| alike(other.get(a)) || alike(other.get(b)))
        };
        let named = names::ends(&header)
            .is_some_and(|ends| !ends.doubtful || !like_labels(ends.columns) && at + 1 < sheet.len());
        let as_asked = !asked.is_empty()
            && asked.iter().all(|name| !is_number(name) && names::find_asked(&header, name).is_some());
        let numbers_below = |column: usize| {
            let count = below(at).filter(|row| is_number(row.get(column))).count();
            // An empty cell above numbers is a missing weight, unless they are row numbers.
            let is_named = column == 0 || header.get(column).is_some_and(|name| !name.is_empty());
            is_named && count > 0 && count * 10 >= below(at).count() * 9
        };
        let above_numbers =
            at + 1 < sheet.len() && numeric(sheet.row(at + 1)) > 0 && (0..usual.min(20)).any(numbers_below);
        if named
            || as_asked
            || at == 0 && is_from_pandas(sheet, &header)
            || row.filled() >= 2 && numeric(row) == 0 && above_numbers
        {
            return Some(at);
        }
        let is_title =
            row.filled() < 2 || row.width() != usual || at + 1 < sheet.len() && sheet.row(at + 1).line > row.line + 1;
        let next_names_ends =
            || at + 1 < sheet.len() && names::ends(&header_of(sheet, at + 1, usual)).is_some_and(|ends| !ends.doubtful);
        if numeric(row) == row.filled() || !is_title && !next_names_ends() {
            break;
        }
    }
    None
}

/// pandas calls unnamed columns 0 and 1. They are known by the empty name of its index, or by labels that are all text.
fn is_from_pandas(sheet: &Sheet, first: &[String]) -> bool {
    let below = || sheet.rows_from(1).take(SAMPLE_ROWS);
    let has_index = || below().zip(0u64..).take(3).all(|(row, index)| row.get(0) == index.to_string());
    let counts_up = first.len() > 1 && first.iter().enumerate().all(|(column, name)| *name == column.to_string());
    let is_text = || sheet.len() > 1 && below().all(|row| !is_number(row.get(0)) && !is_number(row.get(1)));
    first.len() > 2 && first[0].is_empty() && has_index() || counts_up && is_text()
}
