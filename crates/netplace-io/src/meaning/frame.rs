//! A sheet with its header found: the form of tables of places, nodes and homes.

use serde::{Deserialize, Serialize};

use super::names;
use super::numbers::{self, Convention};
use crate::formats::cell::{all_distinct, is_number, is_row_number, mode, plain};
use crate::formats::sheet::{Row, Sheet};
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::wording::{plural, quoted};
use crate::{Error, Result};
use crate::{Message, message};

/// The rows that a layout is told from.
pub const SAMPLE_ROWS: usize = 1000;

/// How far down a header is looked for.
pub const TITLE_ROWS: usize = 30;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Frame {
    sheet: Sheet,
    /// Empty where there is none.
    pub header: Vec<String>,
    pub width: usize,
    /// The rows of `sheet` that hold data.
    rows: Vec<usize>,
    decimal: Option<char>,
    pub notices: Notices,
}

/// The names in the row `at`, with an empty one for each column that it leaves unnamed.
pub fn header_of(sheet: &Sheet, at: usize, data_width: usize) -> Vec<String> {
    let row = sheet.row(at);
    let names = (0..row.fields().min(data_width).max(row.width())).map(|column| row.get(column));
    has_row_names(sheet, at, data_width).then_some("").into_iter().chain(names).map(|name| name.trim().into()).collect()
}

/// R's `write.table` gives each row a name, and that column none.
fn has_row_names(sheet: &Sheet, at: usize, data_width: usize) -> bool {
    let row = sheet.row(at);
    if row.fields() + 1 != data_width || row.width() < 2 || !matches!(sheet.delimiter, Some(b' ' | b'\t')) {
        return false;
    }
    let firsts = || sheet.rows_from(at + 1).take(SAMPLE_ROWS).map(|row| row.get(0));
    // Below a header that names its labels, a first column of text is more likely those.
    let header: Vec<String> = row.cells().map(String::from).collect();
    let names_labels = names::ends(&header).is_some() || names::find(&header, names::IDS).is_some();
    all_distinct(firsts()) && (!names_labels || firsts().all(|name| name.parse::<u64>().is_ok()))
}

/// What was decided in taking the row `at` as the header.
pub fn header_notices(sheet: &Sheet, at: usize, data_width: usize) -> impl Iterator<Item = String> {
    let titles = (at > 0)
        .then(|| format!("skipped {} above the header, from {}", plural(at, "line"), quoted(&sheet.row(0).text())));
    let row_names =
        "the header is one name short, so the first column was taken as R's row names; if it is not, name every column";
    titles.into_iter().chain(has_row_names(sheet, at, data_width).then(|| row_names.into()))
}

/// The row that has most of the `expected` names. Only titles may stand above it.
fn named_row(sheet: &Sheet, usual: usize, expected: &[String]) -> Option<usize> {
    let known = |row: Row| row.cells().filter(|cell| !cell.starts_with('@') && expected.contains(&plain(cell))).count();
    let has_number = |row: Row| row.cells().any(is_number);
    let is_data = |at: usize| {
        let row = sheet.row(at);
        row.filled() >= usual
            && (usual > 1 || !is_sentence(row))
            && sheet.row(at + 1).line == row.line + 1
            && has_number(row) == has_number(sheet.row(sheet.len() - 1))
    };
    let rows = (0..sheet.len().min(TITLE_ROWS)).take_while(|&at| at == 0 || !is_data(at - 1));
    rows.filter(|&at| known(sheet.row(at)) > 0 && (sheet.row(at).filled() >= 2 || sheet.row(at).width() >= usual))
        .min_by_key(|&at| (std::cmp::Reverse(known(sheet.row(at))), at))
}

/// A header such as `Country,2018,2019`: words, and then years that follow each other.
fn row_of_years(sheet: &Sheet, usual: usize) -> Option<usize> {
    let is_years = |row: Row| {
        let years: Vec<&str> = row.cells().skip_while(|cell| !is_number(cell)).collect();
        let is_in_order = years.is_sorted_by(|a, b| a < b) || years.is_sorted_by(|a, b| a > b);
        (2..row.width()).contains(&years.len()) && years.iter().all(|cell| names::is_year(cell)) && is_in_order
    };
    let first_full = sheet.rows_from(0).take(TITLE_ROWS).position(|row| row.width() >= usual)?;
    (is_years(sheet.row(first_full)) && !sheet.rows_from(first_full + 1).take(3).any(is_years)).then_some(first_full)
}

fn is_sentence(row: Row) -> bool {
    row.width() == 1 && row.get(0).split_whitespace().count() > 2
}

impl Frame {
    /// `expected` are names that mark a row as the header.
    pub fn new(mut sheet: Sheet, expected: &[&str], options: &ReadOptions) -> Result<Self> {
        let usual = mode(sheet.rows_from(0).take(SAMPLE_ROWS).map(Row::width)).0;
        let expected: Vec<String> = expected.iter().map(|name| plain(name)).collect();
        let named = named_row(&sheet, usual, &expected);
        let numeric_below =
            |at: usize, column: usize| sheet.rows_from(at + 1).take(20).all(|row| is_number(row.get(column)));
        let words_above_numbers = sheet
            .rows_from(0)
            .take(TITLE_ROWS)
            .position(|row| row.width() >= usual && row.filled() >= usual.min(2))
            .filter(|&at| {
                at + 1 < sheet.len()
                    && (0..usual).any(|column| !is_number(sheet.row(at).get(column)) && numeric_below(at, column))
            });
        let header_row = match (sheet.has_header, options.header) {
            (true, _) => Some(0),
            (_, Some(false)) => None,
            (_, Some(true)) => named.or(Some(0)),
            (_, None) => named.or(words_above_numbers).or_else(|| row_of_years(&sheet, usual)),
        };

        let mut notices = std::mem::take(&mut sheet.notices);
        let commented = sheet.comment_above.len() == usual
            && sheet.comment_above.iter().any(|name| expected.contains(&plain(name)));
        let header = match header_row {
            Some(at) => header_of(&sheet, at, usual),
            None if commented && options.header.is_none() => sheet.comment_above.clone(),
            None => Vec::new(),
        };
        notices.note_each(header_row.into_iter().flat_map(|at| header_notices(&sheet, at, usual)));
        if let ([name], false, None) = (&header[..], sheet.has_header, options.header)
            && !expected.contains(&plain(name))
        {
            notices.note(message!("took {} as a header; if that row is data, give `--*header no`", quoted(name)));
        }
        let mut rows: Vec<usize> = (header_row.map_or(0, |at| at + 1)..sheet.len()).collect();
        let is_note = |row: Row| !sheet.has_header && usual > 1 && is_sentence(row);
        while let Some(note) = rows.pop_if(|&mut at| is_note(sheet.row(at))) {
            notices.note(message!(
                "skipped the note {} on {}",
                quoted(sheet.row(note).get(0)),
                Message::line(sheet.row(note).line)
            ));
        }
        let width = if header.is_empty() { usual } else { header.len() };
        if let Some(row) = rows.iter().map(|&at| sheet.row(at)).find(|row| row.width() > width) {
            return Err(too_wide(row, width));
        }
        if rows.is_empty() {
            return Err(Error::new("has a header and no rows; check that it was saved whole"));
        }
        Ok(Self { sheet, header, width, rows, decimal: options.decimal, notices })
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        self.sheet.row(self.rows[index])
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|&at| self.sheet.row(at))
    }

    /// Keeps the rows whose entry of `keep` is true.
    pub fn retain(&mut self, keep: &[bool]) {
        self.rows = self.rows.iter().zip(keep).filter(|(_, keep)| **keep).map(|(&at, _)| at).collect();
    }

    pub fn name(&self, column: usize) -> String {
        self.header.get(column).cloned().unwrap_or_else(|| format!("column {}", column + 1))
    }

    /// The first column that is not a row number.
    pub fn first_column(&self) -> usize {
        usize::from(self.width > 1 && self.header.first().is_some_and(|name| is_row_number(name)))
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().map(move |row| row.get(column))
    }

    /// The numbers in `column`. A row that is not `wanted` has none, whatever it holds.
    pub fn numbers(&self, column: usize, wanted: &[bool], notices: &mut Notices) -> Result<Vec<Option<f64>>> {
        let convention = Convention { asked: self.decimal, delimiter: self.sheet.delimiter };
        let cells = self.rows().zip(wanted).map(|(row, &wanted)| (row.line, if wanted { row.get(column) } else { "" }));
        convention.read(cells, &self.name(column), notices)
    }

    /// The x and y of each row in turn, which share one decimal mark.
    pub fn coordinates(&self, columns: [usize; 2], geographic: bool) -> Result<Vec<Option<f64>>> {
        let cells = self.rows().flat_map(move |row| columns.map(|column| (row.line, row.get(column))));
        // No degree reaches a thousand.
        let in_degrees = || (geographic && cells.clone().any(|cell| cell.1.contains(','))).then_some(',');
        numbers::measures(cells.clone(), self.decimal.or_else(in_degrees), "a coordinate")
    }
}

pub fn too_wide(row: Row, width: usize) -> Error {
    let advice = "name every column in the header, and put quotes around a field that holds the delimiter";
    Error::at(
        row.line,
        format!(
            "has {} where {width} are expected, in {}; {advice}",
            plural(row.width(), "field"),
            quoted(&row.text())
        ),
    )
}
