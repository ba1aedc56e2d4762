//! What a table would give as a table of places, or as observed ties: what `inspect` says of it.

use super::attributes::{self, attractiveness_column, measures};
use super::keys::{self, Key, Standing};
use super::layout::Layout;
use super::matrix::both_halves;
use super::names;
use super::numbers::Convention;
use crate::Result;
use crate::formats::shapes;
use crate::formats::sheet::Sheet;
use crate::notices::Notices;
use crate::options::{MapOptions, ReadOptions};

pub struct PlacesSurvey {
    pub rows: usize,
    pub columns: Vec<String>,
    /// The likeliest column of ids, and the first few of them.
    pub id_column: String,
    pub first_ids: Vec<String>,
    /// The column that would be taken without `--attractiveness`.
    pub attractiveness: Option<String>,
    /// The columns of numbers.
    pub measures: Vec<String>,
    /// Its header has a name that only tables of places have.
    pub is_evident: bool,
}

/// `None` if the table has no header, names the ends of ties, or has no column of distinct ids.
pub fn of_places(
    sheet: Sheet,
    options: &MapOptions,
    read: &ReadOptions,
    notices: &mut Notices,
) -> Result<Option<PlacesSurvey>> {
    if shapes::column::find(&sheet).is_some() {
        return Ok(None);
    }
    let frame = attributes::frame(sheet, options, read, notices)?;
    if frame.header.is_empty() || names::ends(&frame.header).is_some() {
        return Ok(None);
    }
    let Some(key) = keys::candidates(&frame, options).into_iter().find(Key::is_distinct) else { return Ok(None) };
    Ok(Some(PlacesSurvey {
        is_evident: key.standing >= Standing::Hinted
            && !key.name.is_empty()
            && !measures(&frame, &key).is_empty()
            && names::coordinates(&frame.header).is_none(),
        rows: frame.len(),
        attractiveness: attractiveness_column(&frame, None).map(|column| frame.name(column)),
        measures: measures(&frame, &key).into_iter().map(|column| frame.name(column)).collect(),
        first_ids: key.ids.into_iter().take(12).collect(),
        id_column: key.name,
        columns: frame.header,
    }))
}

pub struct TiesSurvey {
    /// The column of counts.
    pub column: String,
    pub total: f64,
    /// Of the total, the part in rows whose two ends are the same.
    pub within: f64,
    pub missing: usize,
}

/// `None` unless it is a list with a column that is named as a count, or a matrix of more than noughts and ones.
pub fn of_ties(sheet: &Sheet, read: &ReadOptions) -> Option<TiesSurvey> {
    let notices = &mut Notices::default();
    let (column, cells): (String, Vec<(bool, Option<f64>)>) = match Layout::detect(sheet, true, read).ok()? {
        Layout::List(list) => {
            let column =
                list.third.or(names::find(&list.header, names::WEIGHTS)).filter(|at| !list.ends.contains(at))?;
            let rows = sheet.rows_from(list.skip);
            let convention = Convention { asked: read.decimal, delimiter: sheet.delimiter };
            let values = convention.read(rows.clone().map(|row| (row.line, row.get(column))), "", notices).ok()?;
            (list.name(column), rows.map(|row| row.get(list.ends[0]) == row.get(list.ends[1])).zip(values).collect())
        }
        Layout::Matrix(matrix) => {
            let values = matrix
                .values(sheet, true, read, notices)
                .ok()
                .filter(|values| values.iter().flatten().any(|&value| value > 1.0))?;
            let row_of = |label| matrix.row_labels.iter().position(|row| row == label).map(|row| row as u32);
            let columns: Vec<u32> = matrix.column_labels.iter().map(row_of).collect::<Option<_>>()?;
            let pairs = (0..columns.len() as u32).flat_map(|row| columns.iter().map(move |&column| [row, column]));
            let cells = both_halves(pairs.zip(values).collect(), notices);
            ("its cells".into(), cells.into_iter().map(|([a, b], value)| (a == b, value)).collect())
        }
        _ => return None,
    };
    Some(TiesSurvey {
        column,
        total: cells.iter().filter_map(|cell| cell.1).sum(),
        within: cells.iter().filter(|cell| cell.0).filter_map(|cell| cell.1).sum(),
        missing: cells.iter().filter(|cell| cell.1.is_none()).count(),
    })
}
