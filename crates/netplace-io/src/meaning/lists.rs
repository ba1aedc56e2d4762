//! Lists of nodes and of degrees.

use serde::{Deserialize, Serialize};

use super::frame::Frame;
use super::names;
use crate::formats::cell::{all_distinct, is_number};
use crate::formats::sheet::{Row, Sheet};
use crate::message;
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::wording::{plural, quoted};
use crate::{Error, Result};

/// One or two columns of a frame: as the user asked, else by name, else the first ones.
pub(crate) fn columns<const N: usize>(frame: &Frame, known: [&[&str]; N], options: &ReadOptions) -> Result<[usize; N]> {
    if let Some(asked) = &options.columns {
        let found: Result<Vec<usize>> = asked
            .split(',')
            .map(|name| names::require(&frame.header, frame.width, name, message!("`--*columns`")))
            .collect();
        return found?.try_into().map_err(|_| Error::new(message!("`--*columns` takes {} here", plural(N, "column"))));
    }
    let columns: [usize; N] =
        std::array::from_fn(|at| names::find(&frame.header, known[at]).unwrap_or(frame.first_column() + at));
    if columns.iter().any(|&column| column >= frame.width) || N == 2 && columns[0] == columns[N - 1] {
        return Err(Error::new(message!("needs {}, and they cannot be told; give `--*columns`", plural(N, "column"))));
    }
    Ok(columns)
}

/// Whether what was split at spaces is one column of labels such as `Ann Bradley`.
fn has_spaced_labels(sheet: &Sheet, options: &ReadOptions) -> bool {
    let has_numbers = |column: usize| sheet.rows_from(1).all(|row| is_number(row.get(column)));
    let first: Vec<String> = sheet.rows_from(0).take(1).flat_map(|row| row.cells().map(String::from)).collect();
    let has_columns = first.len() > 1
        && (names::find(&first, names::NODES).is_some() || sheet.len() > 1 && (0..first.len()).any(has_numbers));
    sheet.delimiter == Some(b' ') && options.delimiter.is_none() && options.columns.is_none() && !has_columns
}

fn rejoined(sheet: &Sheet) -> Sheet {
    let mut lines = Sheet::default();
    for row in sheet.rows_from(0) {
        lines.push(row.line, [row.cells().collect::<Vec<_>>().join(" ")]);
    }
    lines
}

/// A table with a row for each person.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NodeList {
    pub(crate) frame: Frame,
    pub(crate) id_column: usize,
}

impl NodeList {
    pub fn read(sheet: Sheet, options: &ReadOptions, notices: &mut Notices) -> Result<Self> {
        // `x` is R's name for a lone column, and a likely label too.
        let headers = &names::NODES[..names::NODES.len() - 1];
        let frame =
            Frame::new(if has_spaced_labels(&sheet, options) { rejoined(&sheet) } else { sheet }, headers, options)?;
        let id_column = match options.columns.is_some() || names::find(&frame.header, names::NODES).is_some() {
            true => columns(&frame, [names::NODES], options)?[0],
            false => unnamed_nodes(&frame, notices)?,
        };
        notices.extend(frame.notices.clone());
        if let Some(row) = frame.rows().find(|row| row.get(id_column).is_empty()) {
            return Err(Error::at(row.line, "the node has no label; fill it in, or take the row out"));
        }
        Ok(Self { frame, id_column })
    }

    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.frame.column(self.id_column)
    }
}

/// The column of nodes where none is named for them. It may be an index without a name, as pandas writes it.
fn unnamed_nodes(frame: &Frame, notices: &mut Notices) -> Result<usize> {
    let cells = |column: usize| frame.rows().map(move |row| row.get(column));
    let column = if cells(0).all(|cell| cell.parse::<u64>().is_ok()) { frame.first_column() } else { 0 };
    // A survey may begin with its wave or its school.
    let of_people = frame.header.iter().position(|name| names::is_of_a_person(name));
    let column = of_people.filter(|_| !all_distinct(cells(column))).unwrap_or(column);
    if column > 0 && frame.first_column() > 0 && !all_distinct(cells(column)) {
        return Err(Error::new(message!(
            "has no column that is plainly the nodes, since {} has repeats; give `--*columns 1` for the unnamed one, \
             or another",
            quoted(&frame.name(column))
        )));
    }
    if frame.header.get(column).is_some_and(|name| !name.is_empty()) {
        notices.note(message!("took the nodes from column {}; `--*columns` picks another", frame.name(column)));
    }
    Ok(column)
}

/// Degrees, each with the number of nodes that have it: one degree to a line, or the columns `degree` and `count`.
pub fn degrees(sheet: Sheet, options: &ReadOptions, notices: &mut Notices) -> Result<Vec<(u32, f64)>> {
    let frame = Frame::new(sheet, &["degree", "k"], options)?;
    let (column, counts) = match &options.columns {
        Some(asked) if asked.contains(',') => {
            columns(&frame, [&[]; 2], options).map(|[one, other]| (one, Some(other)))?
        }
        Some(_) => (columns(&frame, [&[]], options)?[0], None),
        None => degree_columns(&frame)?,
    };
    let whole = |cell: &str, most: f64| {
        cell.parse()
            .ok()
            .filter(|value: &f64| value.fract() == 0.0 && (0.0..most).contains(value) && !cell.ends_with(".000"))
    };
    let entry = |row: Row| match (whole(row.get(column), 4e9), counts.map_or(Some(1.0), |at| whole(row.get(at), 1e15)))
    {
        (Some(degree), Some(count)) => Ok((degree as u32, count)),
        _ => Err(Error::at(
            row.line,
            format!("{} must be whole numbers, 0 or more, without separators; correct the row", quoted(&row.text())),
        )),
    };
    notices.extend(frame.notices.clone());
    frame.rows().map(entry).collect()
}

fn degree_columns(frame: &Frame) -> Result<(usize, Option<usize>)> {
    let only = (frame.first_column() + 1 == frame.width).then_some(frame.first_column());
    let column = names::find(&frame.header, &["degree", "degrees", "k"]).or(only);
    let column =
        column.ok_or_else(|| Error::new("needs one degree in each row, or a header with a column named degree"))?;
    let counts = names::find(&frame.header, &["count", "nodes", "people", "frequency", "freq", "n"]);
    // In any network, two nodes have the same degree.
    if only.is_none() && counts.is_none() && all_distinct(frame.rows().map(|row| row.get(column))) {
        return Err(Error::new(message!(
            "has each degree once, but no column named count; give `--*columns DEGREE,COUNT`"
        )));
    }
    Ok((column, counts))
}
