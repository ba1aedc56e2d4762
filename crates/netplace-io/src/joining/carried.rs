//! The further columns of a list of nodes or ties, lined up with the network.

use netplace::{Labels, Network};

use super::spelling::Matcher;
use crate::formats::sheet::{Row, Sheet};
use crate::meaning::layout::Layout;
use crate::meaning::lists::NodeList;
use crate::meaning::names;
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::table::{Column, Table};
use crate::wording::{plural, quoted};
use crate::{Error, Message, Result, message};

/// The table `node_attributes`, with a row for each of `nodes`.
pub fn of_nodes(NodeList { frame, id_column }: &NodeList, nodes: &Labels) -> Table {
    let mut matcher = Matcher::new(nodes);
    let found = frame.rows().filter_map(|row| Some((matcher.find(row.get(*id_column))?, row)));
    let (rows, _) = line_up(found, nodes.len(), &[]);
    let others = (frame.first_column()..frame.width).filter(|column| column != id_column);
    table("node_attributes", &rows, others.map(|column| (frame.name(column), column)))
}

/// One person's value in a column.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub line: u64,
}

/// For each of `nodes` that is listed, its cell in the column that the user `asked` for with `flag`.
pub fn column_of_nodes<'a>(
    list: &'a NodeList,
    nodes: &Labels,
    asked: &str,
    flag: Message,
) -> Result<Vec<Option<Cell<'a>>>> {
    let NodeList { frame, id_column } = list;
    let column = names::require_one(&frame.header, frame.width, asked, flag.clone(), |column| column != *id_column)?;
    let name = frame.name(column);
    if column == *id_column {
        return Err(Error::new(message!(
            "has the labels of the nodes in {}; give {} another column, or name that of the labels with `--*columns`",
            name,
            flag
        )));
    }
    let (mut matcher, mut cells) = (Matcher::new(nodes), vec![None::<Cell>; nodes.len()]);
    for row in frame.rows() {
        let Some(node) = matcher.find(row.get(*id_column)) else { continue };
        let earlier = *cells[node].get_or_insert(Cell { text: row.get(column), line: row.line });
        if earlier.text != row.get(column) {
            let (id, line) = (quoted(row.get(*id_column)), Message::line(earlier.line));
            return Err(Error::at(
                row.line,
                message!("{} has another {} on {}; keep one row for each node", id, name, line),
            ));
        }
    }
    Ok(cells)
}

/// The table `tie_attributes`, with a row for each tie of `network`. The column that was read as the `weight` is left
/// out, since its sums are handed on.
pub fn of_ties(
    sheet: &Sheet,
    network: &Network,
    weight: Option<&str>,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Table> {
    let Layout::List(list) = Layout::detect(sheet, false, options)? else { return Ok(Table::new("tie_attributes")) };
    let (mut matcher, mut others) = (Matcher::new(network.labels()), list.other_columns());
    let weight = weight.and_then(|name| list.weight_column(name));
    others.retain(|&column| Some(column) != weight);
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
