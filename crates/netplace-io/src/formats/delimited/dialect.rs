//! How a delimited file separates its fields and marks its comments.

/// After a `#`, these are cells and not comments.
const SPREADSHEET_ERRORS: [&str; 7] = ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// `None` is any run of white space.
    pub delimiter: Option<u8>,
    /// Whether a line like `#tag,@user` is a row. It is not where the labels are numbers.
    pub marks_begin_labels: bool,
    /// Whether apostrophes before formulas are part of the text.
    pub raw_labels: bool,
}

impl Dialect {
    /// That of the tables in a result folder.
    pub fn own(raw_labels: bool) -> Self {
        Self { delimiter: Some(b','), marks_begin_labels: true, raw_labels }
    }

    pub fn is_comment(self, line: &str) -> bool {
        let splits = |rest: &str| match self.delimiter {
            Some(delimiter) => rest.contains(char::from(delimiter)),
            None => rest.split_whitespace().count() > 1,
        };
        match line.strip_prefix(['#', '%']) {
            Some(rest) if SPREADSHEET_ERRORS.iter().any(|error| rest.starts_with(error)) => false,
            Some(rest) => !self.marks_begin_labels || rest.starts_with([' ', '#', '%']) || !splits(rest),
            // Excel's note of the delimiter.
            None => line.len() <= 5 && line.starts_with("sep="),
        }
    }
}
