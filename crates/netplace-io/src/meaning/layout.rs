//! What a table is: shapes, points, a matrix or an edge list, and where its parts are. Every file and every frame in
//! memory comes through here.
//!
//! Evidence counts in one order: what the user said, what the format declares, names, and last position.

use std::collections::BTreeSet;

use super::edge_list::List;
use super::frame::{SAMPLE_ROWS, TITLE_ROWS};
use super::matrix::Matrix;
use super::names;
use crate::formats::cell::{all_distinct, is_missing, is_number, is_time};
use crate::formats::shapes;
use crate::formats::sheet::{Row, Sheet};
use crate::formats::{LAYOUTS, MATRIX, POINTS};
use crate::message;
use crate::options::ReadOptions;
use crate::{Error, Result, formats};

pub enum Layout {
    List(List),
    Matrix(Matrix),
    Points,
    /// This column holds shapes.
    Shapes(usize),
    /// The Census Bureau's county adjacency of 2010, which names a county on the first of its lines only.
    CensusBlocks,
}

impl Layout {
    /// `sheet` need not be `whole`, but only a whole one is taken for a matrix.
    pub fn detect(sheet: &Sheet, whole: bool, options: &ReadOptions) -> Result<Self> {
        let format = formats::asked(options)?.map(|format| format.name).filter(|name| LAYOUTS.contains(name));
        let open = format.is_none() && options.columns.is_none();
        let header = |row: Row| row.cells().map(String::from).collect::<Vec<_>>();
        let has_points = |row: Row| {
            let header = header(row);
            names::coordinates(&header).is_some_and(|(_, on_earth)| on_earth || has_plane_points(sheet, &header))
                && names::ends(&header).is_none_or(|ends| !points_belong_to_ties(sheet, &header, ends))
        };
        let named_ends = names::ends(&header(sheet.row(0)));
        let are_of_ties = |&column: &usize| named_ends.is_some_and(|ends| shapes_belong_to_ties(sheet, column, ends));
        if let Some(column) = shapes::column::find(sheet).filter(|column| open && !are_of_ties(column)) {
            return Ok(Layout::Shapes(column));
        }
        if format == Some(POINTS.name)
            || open && options.header != Some(false) && sheet.rows_from(0).take(TITLE_ROWS).any(has_points)
        {
            return Ok(Layout::Points);
        }
        if open && named_ends.is_none() && names::find(&header(sheet.row(0)), &["geometry", "wkt"]).is_some() {
            return Err(Error::new(
                "has a column of geometry that is neither polygons nor points in well-known text; export the map again",
            ));
        }
        if open && is_census(sheet) {
            return Ok(Layout::CensusBlocks);
        }
        let forced = format == Some(MATRIX.name);
        match if whole && (open || forced) { Matrix::detect(sheet, options.header, forced) } else { None } {
            Some(matrix) => Ok(Layout::Matrix(matrix)),
            None if forced => {
                Err(Error::new("is not a square matrix of numbers, with or without labels; check its rows and columns"))
            }
            None if whole && open && Matrix::has_column_pairs(sheet) => Err(Error::new(
                "looks like a matrix with two columns for each place, such as an estimate and its margin of error; \
                 keep only the estimates, under one row of labels",
            )),
            None if whole && open && Matrix::is_resembled(sheet) => Err(Error::new(message!(
                "looks like a matrix, but is not a square of numbers with the same labels on top and at the side; \
                 give every label a row and a column and take out any totals, or give `--*format edgelist` if each \
                 row is one tie"
            ))),
            None => List::detect(sheet, whole, open, options).map(Layout::List),
        }
    }
}

/// Shapes outrank names, unless the ends are plainly named and the shapes cannot be a map's: they repeat, or they are
/// points beside two columns that share their labels.
fn shapes_belong_to_ties(sheet: &Sheet, column: usize, ends: names::Ends) -> bool {
    let cells = |column: usize| sheet.rows_from(1).take(SAMPLE_ROWS).map(move |row| row.get(column));
    let shapes: Vec<&str> = cells(column).filter(|cell| !is_missing(cell)).collect();
    let [one, other] = ends.columns.map(|end| cells(end).collect::<BTreeSet<_>>());
    let are_meetings = !shapes.iter().any(|cell| shapes::column::is_an_area(cell)) && !one.is_disjoint(&other);
    !ends.doubtful
        && !ends.is_partial
        && !holds_times(sheet, ends)
        && (!all_distinct(shapes.into_iter()) || are_meetings)
}

/// The names of ends outrank coordinates, unless each row has a point of its own and two more signs of a place: a
/// population, an id of its own, or only such ends as `NAME_1,NAME_2`.
fn points_belong_to_ties(sheet: &Sheet, header: &[String], ends: names::Ends) -> bool {
    let rows = || sheet.rows_from(1).take(SAMPLE_ROWS);
    let distinct = |columns: &[usize]| -> BTreeSet<Vec<&str>> {
        rows().map(|row| columns.iter().map(|&column| row.get(column)).collect()).collect()
    };
    let differs_by_row = |columns: &[usize]| distinct(columns).len() == rows().count();
    let has_own_id = !ends.columns.contains(&0) && !names::numbers_ties(&header[0]) && differs_by_row(&[0]);
    let are_strangers = distinct(&ends.columns[..1]).is_disjoint(&distinct(&ends.columns[1..]));
    let has_population = names::find(header, names::ATTRACTIVENESS).is_some();
    let are_places = names::coordinates(header).is_some_and(|(columns, _)| differs_by_row(&columns))
        && (has_population && (has_own_id || ends.doubtful) || has_own_id && ends.doubtful && are_strangers);
    !ends.is_partial && !holds_times(sheet, ends) && !are_places
}

/// As `from,to` and `start,end` may.
fn holds_times(sheet: &Sheet, ends: names::Ends) -> bool {
    let last = sheet.row(sheet.len() - 1);
    ends.columns.iter().any(|column| sheet.times.contains(column) || is_time(last.get(*column)))
}

/// `x,y` may as well name the ends of ties, if they are whole numbers with at most a weight beside them.
fn has_plane_points(sheet: &Sheet, header: &[String]) -> bool {
    let is_fraction = |cell: &str| cell.parse::<f64>().is_ok_and(|value| value.fract() != 0.0);
    let has_fractions = || sheet.rows_from(0).take(SAMPLE_ROWS).any(|row| row.cells().take(2).any(is_fraction));
    let has_two_numbers = |row: Row| row.cells().filter(|cell| is_number(cell)).count() >= 2;
    // The very last row may be a total.
    (sheet.len() == 1 || sheet.rows_from(sheet.len() - 2).any(has_two_numbers))
        && (header.len() > 2 && header != ["x", "y", "weight"] || has_fractions())
}

fn is_census(sheet: &Sheet) -> bool {
    let rows = || sheet.rows_from(0).take(SAMPLE_ROWS);
    let shaped =
        |row: Row| row.width() == 4 && is_number(row.get(3)) && !is_number(row.get(2)) && !is_number(row.get(0));
    let fitting = rows().filter(|&row| shaped(row)).count();
    shaped(sheet.row(0))
        && is_number(sheet.row(0).get(1))
        && fitting * 10 >= rows().count() * 7
        && rows().any(|row| row.get(1).is_empty())
}
