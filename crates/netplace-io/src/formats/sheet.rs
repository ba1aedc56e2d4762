//! A grid of text cells, whatever it came from.

use netplace::internal::Strings;
use serde::{Deserialize, Serialize};

use crate::notices::Notices;
use crate::{Error, Result};

/// Rows that are not blank, each with the line that it came from.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sheet {
    cells: Strings,
    /// The end of each row in `cells`, and its line.
    rows: Vec<(usize, u64)>,
    /// The name of its file's format. Empty for a table from memory.
    #[serde(skip)]
    pub format: &'static str,
    /// The columns that its format declares to be dates or times.
    #[serde(skip)]
    pub times: Vec<usize>,
    /// What stood between the cells, in text.
    pub delimiter: Option<u8>,
    /// The first row is known to hold the names of the columns.
    pub has_header: bool,
    /// The comment just above the first row, split as a row.
    pub comment_above: Vec<String>,
    pub notices: Notices,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    cells: &'a Strings,
    start: usize,
    end: usize,
    pub line: u64,
}

impl<'a> Row<'a> {
    pub fn new(cells: &'a Strings, line: u64) -> Self {
        Self { cells, start: 0, end: cells.len(), line }
    }

    /// Empty past the end.
    pub fn get(self, column: usize) -> &'a str {
        if column < self.fields() { self.cells.get(self.start + column) } else { "" }
    }

    /// The number of cells, empty ones too.
    pub fn fields(self) -> usize {
        self.end - self.start
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(self) -> usize {
        (0..self.fields()).rfind(|&column| !self.get(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.width()).map(move |column| self.get(column))
    }

    pub fn filled(self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }

    pub fn text(self) -> String {
        self.cells().collect::<Vec<_>>().join(", ")
    }
}

impl Sheet {
    pub fn with_header<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Self {
        let mut sheet = Self { has_header: true, ..Self::default() };
        sheet.push(0, names);
        sheet
    }

    pub fn push<S: AsRef<str>>(&mut self, line: u64, cells: impl IntoIterator<Item = S>) {
        for cell in cells {
            self.cells.push(cell.as_ref());
        }
        self.rows.push((self.cells.len(), line));
    }

    /// Adds the next part of a table.
    pub fn append(&mut self, part: Self) -> Result<()> {
        if self.is_empty() {
            *self = part;
        } else if self.has_header && part.has_header && self.row(0).cells().eq(part.row(0).cells()) {
            for row in part.rows_from(1) {
                self.push(row.line, row.cells());
            }
        } else {
            return Err(Error::new(
                "a table can come in parts only as Parquet files with the same columns; name one file",
            ));
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.rows[before].0);
        Row { cells: &self.cells, start, end: self.rows[index].0, line: self.rows[index].1 }
    }

    pub fn rows_from(&self, first: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        (first..self.len()).map(|index| self.row(index))
    }
}
