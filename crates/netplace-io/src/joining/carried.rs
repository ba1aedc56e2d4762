//! The columns of a list of nodes or ties that netplace has no use for, lined up to be handed on.

use netplace::{Labels, Network};

use super::spelling::Matcher;
use crate::Result;
use crate::formats::sheet::{Row, Sheet};
use crate::meaning::layout::Layout;
use crate::meaning::lists;
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::table::{Column, Table};
use crate::wording::plural;

/// The table `node_attributes`, with a row for each of `nodes`.
pub fn of_nodes(sheet: Sheet, nodes: &Labels, options: &ReadOptions) -> Result<Table> {
    let (frame, id_column) = lists::node_table(sheet, options, &mut Notices::default())?;
    let mut matcher = Matcher::new(nodes);
    let found = frame.rows().filter_map(|row| Some((matcher.find(row.get(id_column))?, row)));
    let (rows, _) = line_up(found, nodes.len(), &[]);
    let others = (frame.first_column()..frame.width).filter(|&column| column != id_column);
    Ok(table("node_attributes", &rows, others.map(|column| (frame.name(column), column))))
}

/// The table `tie_attributes`, with a row for each tie of `network`.
pub fn of_ties(sheet: &Sheet, network: &Network, options: &ReadOptions, notices: &mut Notices) -> Result<Table> {
    let Layout::List(list) = Layout::detect(sheet, false, options)? else { return Ok(Table::new("tie_attributes")) };
    let (mut matcher, others) = (Matcher::new(network.labels()), list.other_columns());
    let mut tie_of = |row: Row| {
        let [a, b] = list.ends_of(row).ok()?.map(|id| matcher.find(id));
        network.ties().binary_search(&[a?.min(b?) as u32, a?.max(b?) as u32]).ok()
    };
    let found = sheet.rows_from(list.skip).filter_map(|row| Some((tie_of(row)?, row)));
    let (rows, differing) = line_up(found, network.ties().len(), &others);
    if differing > 0 {
        notices.warn(format!(
            "repeats {} with other values; each contact has those of the row that sorts first",
            plural(differing, "tie")
        ));
    }
    Ok(table("tie_attributes", &rows, others.into_iter().map(|column| (list.name(column), column))))
}

/// One row for each of `count` indices, and how many had rows that differ in `columns`. Their order does not show.
fn line_up<'a>(
    found: impl Iterator<Item = (usize, Row<'a>)>,
    count: usize,
    columns: &[usize],
) -> (Vec<Option<Row<'a>>>, usize) {
    let (mut rows, mut differs) = (vec![None::<Row>; count], vec![false; count]);
    let values = |row: Row<'a>| columns.iter().map(move |&column| row.get(column));
    for (index, row) in found {
        let kept = rows[index].get_or_insert(row);
        differs[index] |= values(row).ne(values(*kept));
        if values(row).chain(row.cells()).lt(values(*kept).chain(kept.cells())) {
            *kept = row;
        }
    }
    (rows, differs.into_iter().filter(|&differs| differs).count())
}

fn table(name: &str, rows: &[Option<Row>], columns: impl Iterator<Item = (String, usize)>) -> Table {
    let cells = |column: usize| rows.iter().map(move |row| row.map_or("", |row| row.get(column)));
    columns.fold(Table::new(name), |table, (name, column)| table.with(&name, Column::of_cells(cells(column))))
}
