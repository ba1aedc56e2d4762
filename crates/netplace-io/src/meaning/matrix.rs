//! Square matrices, with labels along the top, down the side, both or neither.

use std::collections::{BTreeMap, BTreeSet};

use netplace::Tie;

use super::frame::TITLE_ROWS;
use super::names;
use super::numbers::{Convention, blank_withheld};
use crate::formats::cell::{all_distinct, is_missing, is_number, is_withheld, parse, plain, without_flags};
use crate::formats::sheet::{Row, Sheet};
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::{Error, Result};
use crate::{Message, message};

/// A smaller square without labels could as well be an edge list with weights.
const SURELY_SQUARE: usize = 5;

pub struct Matrix {
    first_row: usize,
    first_column: usize,
    pub row_labels: Vec<String>,
    pub column_labels: Vec<String>,
    /// Otherwise the labels count from 1.
    pub labelled: bool,
}

fn is_cell(cell: &str) -> bool {
    is_missing(cell) || is_number(without_flags(cell)) || is_withheld(cell) || truth(cell).is_some()
}

fn truth(cell: &str) -> Option<&'static str> {
    [("true", "1"), ("false", "0")].into_iter().find(|word| cell.eq_ignore_ascii_case(word.0)).map(|word| word.1)
}

impl Matrix {
    /// Whether these first rows of a file leave open that it is a matrix.
    pub fn is_possible(head: &Sheet) -> bool {
        head.len() <= head.rows_from(0).map(Row::width).max().unwrap_or(0) + TITLE_ROWS
    }

    pub fn detect(sheet: &Sheet, header: Option<bool>, forced: bool) -> Option<Self> {
        let top = sheet
            .rows_from(0)
            .take(TITLE_ROWS)
            .position(|row| row.filled() > 1)
            .filter(|_| Self::is_possible(sheet))?;
        let names: Vec<String> = sheet.row(top).cells().map(String::from).collect();
        let column = |first: usize| sheet.rows_from(first).map(|row| row.get(0).to_owned()).collect::<Vec<_>>();
        let distinct = |labels: &[String]| all_distinct(labels.iter().map(String::as_str));
        let fits = |matrix: &Self| {
            let size = matrix.row_labels.len();
            let fits = |row: Row| {
                row.width() <= matrix.first_column + size && row.cells().skip(matrix.first_column).all(is_cell)
            };
            size > 1
                && distinct(&matrix.row_labels)
                && distinct(&matrix.column_labels)
                && sheet.rows_from(matrix.first_row).all(fits)
        };
        let new = |first_row, first_column, rows: Vec<String>, columns: &[String], labelled| {
            let square = rows.len() == columns.len() && first_row + rows.len() == sheet.len();
            square
                .then(|| Self { first_row, first_column, row_labels: rows, column_labels: columns.to_vec(), labelled })
                .filter(fits)
        };
        let (side, below) = (column(top + 1), sheet.len() - top - 1);

        if header != Some(false) {
            // R puts an X before a name that starts with a digit, and may leave out the corner.
            let across =
                names.get(names.len().saturating_sub(below)..).filter(|_| names.len() <= below + 1).unwrap_or_default();
            let known: BTreeSet<&str> = side.iter().map(String::as_str).collect();
            let unprefixed = |name: &String| {
                name.strip_prefix(['X', 'V'])
                    .filter(|rest| !known.contains(&name[..]) && known.contains(rest))
                    .unwrap_or(name)
                    .to_owned()
            };
            let across: Vec<String> = across.iter().map(unprefixed).collect();
            let shared = across.iter().filter(|name| known.contains(&name[..])).count();
            // Any symmetric matrix has the same numbers along its top and down its side, but seldom rising ones.
            let rising = across.iter().map(|name| name.parse::<i64>().ok()).is_sorted_by(|a, b| a.is_some() && a < b);
            let cornered = !names.iter().all(|name| is_number(name))
                || names.len() == below && forced
                || rising && (below >= SURELY_SQUARE - 1 || forced)
                || header == Some(true);
            if cornered && (shared == below || 2 * shared > below && below >= SURELY_SQUARE || forced) {
                let wide = sheet.rows_from(top + 1).any(|row| row.width() > below) || names.len() > below;
                if let Some(both) = new(top + 1, 1, side.clone(), &across, true).filter(|_| wide) {
                    return Some(both);
                }
            }
            // R writes V1, V2, … above a matrix that has only row names.
            let beside = new(top + 1, 1, side.clone(), &side, true)
                .filter(|_| names::are_default(&names) && across.len() == below);
            if let Some(beside) =
                beside.filter(|matrix| sheet.row(top + 1).width() > below && matrix.is_plausible(sheet))
            {
                return Some(beside);
            }
            let heads_a_list = names::ends(&names).is_some_and(|ends| !ends.doubtful) || names::lists_friends(&names);
            let on_top = new(top + 1, 0, names.clone(), &names, true).filter(|_| forced || !heads_a_list);
            // A cross-tabulation that lacks a column has as many names as rows, but its first column is labels too.
            let has_side = 2 * shared >= below && below >= SURELY_SQUARE && distinct(&side);
            if let Some(on_top) = on_top.filter(|matrix| forced || !has_side && matrix.is_plausible(sheet)) {
                return Some(on_top);
            }
        }
        let (side, counting) = (column(top), (1..=below + 1).map(|label| label.to_string()).collect::<Vec<_>>());
        let full = |width: usize| sheet.rows_from(top).all(|row| row.width() == width);
        let bare = new(top, 0, counting.clone(), &counting, false).filter(|_| full(below + 1));
        let beside = || new(top, 1, side.clone(), &side, true).filter(|_| full(below + 2));
        bare.or_else(beside)
            .filter(|matrix| header != Some(true) && !sheet.has_header && (forced || matrix.is_plausible(sheet)))
    }

    /// Whether a sheet that is not a matrix is so like one that reading it as a list would be a guess.
    pub fn is_resembled(sheet: &Sheet) -> bool {
        let resembles = |(top, head): (usize, Row)| {
            let (width, below) = (head.width(), || sheet.rows_from(top + 1));
            let side: BTreeSet<String> = below().flat_map(|row| [row.get(0), row.get(width)]).map(plain).collect();
            let shared = head.cells().filter(|cell| !cell.is_empty() && side.contains(&plain(cell))).count();
            let cells = || below().flat_map(|row| row.cells().skip(1));
            let numeric = cells().filter(|cell| is_cell(cell)).count() * 10 >= cells().count() * 7;
            let has_corner = head.get(0).is_empty()
                || !head.cells().any(is_number)
                || !is_cell(head.get(0))
                    && width > SURELY_SQUARE
                    && head.cells().skip(1).all(is_number)
                    && below().all(|row| is_number(row.get(0)));
            let labelled = width > 3 && 2 * shared >= width && has_corner;
            numeric
                && below().count().abs_diff(width) <= 2
                && (labelled || width >= SURELY_SQUARE && head.cells().all(is_cell))
        };
        Self::is_possible(sheet) && sheet.rows_from(0).take(3).enumerate().any(resembles)
    }

    /// Whether the labels down the side come along the top too, each above two columns.
    pub fn has_column_pairs(sheet: &Sheet) -> bool {
        let side: BTreeSet<&str> = sheet.rows_from(1).map(|row| row.get(0)).filter(|label| !is_cell(label)).collect();
        let (width, heads) = (sheet.row(sheet.len() - 1).width(), |row: Row| {
            side.iter().filter(|label| row.cells().skip(1).any(|cell| cell.starts_with(**label))).count()
        });
        Self::is_possible(sheet)
            && sheet
                .rows_from(0)
                .take(3)
                .map(heads)
                .any(|shared| shared > 2 && 2 * shared > side.len() && width > 2 * shared)
    }

    /// A small square is a matrix only if it has zeros, and is symmetric or has nothing else but ones.
    fn is_plausible(&self, sheet: &Sheet) -> bool {
        let size = self.row_labels.len();
        let cell = |row: usize, column: usize| self.cell(sheet, row, column);
        let cells = || (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
        let value = |(row, column)| parse(cell(row, column), '.').unwrap_or(0.0);
        let binary = || cells().all(|at| value(at) == 0.0 || value(at) == 1.0);
        let symmetric = || cells().all(|(row, column)| cell(row, column) == cell(column, row));
        let empty_diagonal = || (0..size).all(|at| value((at, at)) == 0.0);
        size >= SURELY_SQUARE
            || if size == 2 {
                self.labelled && binary() && empty_diagonal()
            } else {
                binary() || symmetric() || empty_diagonal()
            }
    }

    fn cell<'a>(&self, sheet: &'a Sheet, row: usize, column: usize) -> &'a str {
        let cell = sheet.row(self.first_row + row).get(self.first_column + column);
        truth(cell).unwrap_or(cell)
    }

    /// Whether its last row and column are headed as totals.
    pub fn has_margins(&self) -> bool {
        [&self.row_labels, &self.column_labels]
            .iter()
            .all(|labels| labels.last().is_some_and(|last| names::is_margin(last)))
    }

    pub fn line(&self, sheet: &Sheet, row: usize) -> u64 {
        sheet.row(self.first_row + row).line
    }

    /// The cells row by row, `None` where missing. Only counts may have a code such as −1 for that.
    pub fn values(
        &self,
        sheet: &Sheet,
        are_counts: bool,
        options: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<Vec<Option<f64>>> {
        let size = self.row_labels.len();
        let cells = (0..size * size).map(|at| (self.line(sheet, at / size), self.cell(sheet, at / size, at % size)));
        let mut values =
            Convention { asked: options.decimal, delimiter: sheet.delimiter }.read(cells, "a cell", notices)?;
        if are_counts {
            blank_withheld(&mut values, notices);
        }
        match values.iter().position(|value| value.is_some_and(|value| value < 0.0)) {
            Some(at) => Err(Error::at(
                self.line(sheet, at / size),
                "a cell of the matrix is negative; ties cannot be, so correct it",
            )),
            None => Ok(values),
        }
    }

    pub fn notice(&self) -> Message {
        let labels = if self.labelled { "" } else { ", with its rows numbered from 1" };
        message!(
            "read as a {0} × {0} matrix{1}; `--*format edgelist` reads it as a list",
            self.row_labels.len(),
            labels
        )
    }
}

/// Where no two mirrored cells differ, the matrix is symmetric or triangular, and either cell gives the pair. Otherwise
/// it holds flows, and one empty cell leaves its pair missing.
pub(crate) fn both_halves(cells: Vec<(Tie, Option<f64>)>, notices: &mut Notices) -> Vec<(Tie, Option<f64>)> {
    let by_pair: BTreeMap<Tie, Option<f64>> = cells.iter().copied().collect();
    let mirror = |[a, b]: Tie| by_pair.get(&[b, a]).copied();
    let twins = || cells.iter().filter(|([a, b], _)| a < b).filter_map(|&(pair, value)| value.zip(mirror(pair)?));
    if twins().any(|(one, other)| (one - other).abs() > 1e-9 * one) {
        return cells;
    }
    notices.note_each(twins().next().map(|_| "the matrix is symmetric, so each pair was counted once".to_owned()));
    let once = cells.iter().filter(|&&([a, b], _)| a <= b || mirror([a, b]).is_none());
    once.map(|&(pair, value)| (pair, value.or(mirror(pair).flatten()))).collect()
}
