//! The header of an edge list, where it has one.

use super::frame::{SAMPLE_ROWS, TITLE_ROWS, header_of};
use super::names;
use crate::formats::cell::{is_number, is_time};
use crate::formats::sheet::{Row, Sheet};

/// Whether a cell is data that no header would hold.
fn is_a_value(cell: &str) -> bool {
    is_number(cell) || is_time(cell) || cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false")
}

/// A row that names the ends, or else words above rows of numbers or dates. Only titles may stand above it.
pub(super) fn find_header(sheet: &Sheet, usual: usize, asked: &[&str]) -> Option<usize> {
    let below = |at: usize| sheet.rows_from(at + 1).take(SAMPLE_ROWS);
    let numeric = |row: Row| row.cells().filter(|cell| is_a_value(cell)).count();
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
        let has_name = |name: &str| !is_number(name) && names::find_asked(&header, name).is_some();
        let as_asked = !asked.is_empty() && asked.iter().all(|name| has_name(name) || name.split('+').all(has_name));
        let numbers_below = |column: usize| {
            let count = below(at).filter(|row| is_a_value(row.get(column))).count();
            // An empty cell above numbers is a missing weight, unless they are row numbers.
            let is_named = column == 0 || header.get(column).is_some_and(|name| !name.is_empty());
            is_named && count > 0 && count * 10 >= below(at).count() * 9
        };
        let above_numbers =
            at + 1 < sheet.len() && numeric(sheet.row(at + 1)) > 0 && (0..usual.min(20)).any(numbers_below);
        if named
            || names::lists_friends(&header)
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
