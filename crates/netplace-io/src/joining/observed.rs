//! Observed ties between the places of a map.

use std::collections::BTreeMap;

use netplace::{Places, Tie};

use super::connectedness;
use super::ids::Finder;
use crate::formats::sheet::Sheet;
use crate::meaning::edge_list::List;
use crate::meaning::layout::Layout;
use crate::meaning::names;
use crate::meaning::numbers::Convention;
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::wording::{plural, some};
use crate::{Error, Result};

/// Counts of ties between `places`, from a long table or a matrix. `None` is a missing count.
pub fn observed_ties(
    sheet: &Sheet,
    places: &Places,
    options: &ReadOptions,
    drop_unknown: bool,
    notices: &mut Notices,
) -> Result<Vec<(Tie, Option<f64>)>> {
    let (mut finder, mut counts) = (Finder::new(places.borders().labels()), Vec::new());
    let mut is_index = false;
    match Layout::detect(sheet, true, options)? {
        Layout::List(mut list) => {
            if let (Some((ends, index)), None) = (connectedness::columns(&list), &options.columns) {
                (list.ends, list.third) = (ends, Some(index));
            }
            is_index = list.third.is_some_and(|column| connectedness::is_index(&list.name(column)));
            notices.extend(list.notices.clone());
            for (row, value) in sheet.rows_from(list.skip).zip(list_counts(sheet, &list, options, notices)?) {
                if value.is_some_and(|value| value < 0.0) {
                    return Err(Error::at(row.line, "the count of ties is negative; correct it"));
                }
                if let [Some(a), Some(b)] = list.ends_of(row)?.map(|id| finder.find(id, row.line)) {
                    counts.push(([a, b], value));
                }
            }
        }
        Layout::Matrix(matrix) => {
            let size = matrix.row_labels.len();
            if !matrix.labelled {
                if size != places.count() {
                    return Err(Error::new(format!(
                        "is a matrix of {size} rows without labels, but the map has {} places; add labels",
                        places.count()
                    )));
                }
                notices.note("the matrix has no labels, so its rows were taken to be the places in label order");
            }
            let [rows, columns] = [&matrix.row_labels, &matrix.column_labels].map(|labels| -> Vec<Option<u32>> {
                let find = |(at, id): (usize, &String)| {
                    if matrix.labelled { finder.find(id, matrix.line(sheet, at)) } else { Some(at as u32) }
                };
                labels.iter().enumerate().map(find).collect()
            });
            let cells = matrix.values(sheet, options, notices)?.into_iter().enumerate();
            counts.extend(cells.filter_map(|(at, value)| Some(([rows[at / size]?, columns[at % size]?], value))));
            counts = both_halves(counts, notices);
        }
        _ => {
            return Err(Error::new(
                "is not a table of ties; it needs two columns of places and a count, or to be a square matrix",
            ));
        }
    }
    finder.finish("place", "the map", drop_unknown, notices)?;
    if is_index {
        connectedness::into_ties(&mut counts, places, notices);
    } else {
        notices.extend(directions_notice(&counts));
    }
    let missing = counts.iter().filter(|count| count.1.is_none()).count();
    notices.extend(
        (missing > 0)
            .then(|| format!("has {} without a value, left out and not taken as zero", plural(missing, "count"))),
    );
    Ok(counts)
}

/// Says that flows were summed, and warns where that has probably doubled them.
fn directions_notice(counts: &[(Tie, Option<f64>)]) -> Option<String> {
    let between = counts.iter().filter(|([a, b], _)| a != b);
    let flows: BTreeMap<Tie, f64> =
        between.filter_map(|&(pair, value)| Some((pair, value.filter(|&n| n > 0.0)?))).collect();
    let mirrors = || flows.iter().map(|(&[a, b], value)| (value, flows.get(&[b, a])));
    let doubt = if mirrors().all(|(value, mirror)| Some(value) == mirror) {
        "; they are always equal, so if each repeats the other, keep only one"
    } else {
        ""
    };
    mirrors().any(|entry| entry.1.is_some()).then(|| format!("summed the two directions of each pair{doubt}"))
}

/// The count in each row of a long table.
fn list_counts(sheet: &Sheet, list: &List, options: &ReadOptions, notices: &mut Notices) -> Result<Vec<Option<f64>>> {
    let others = list.other_columns();
    let column = match (
        list.third.or(names::find(&list.header, names::WEIGHTS).filter(|at| others.contains(at))),
        &others[..],
    ) {
        (Some(column), _) => column,
        (None, &[column]) if !names::is_never_a_count(&list.name(column)) => column,
        (None, _) if others.is_empty() || options.columns.is_some() => {
            notices.note("there is no column of counts, so each row is one tie");
            return Ok(vec![Some(1.0); sheet.len() - list.skip]);
        }
        (None, _) => {
            let [a, b] = list.ends.map(|end| list.name(end));
            let names = some(others.iter().map(|&at| list.name(at)));
            return Err(Error::new(format!(
                "has no column that is plainly the count ({names}); give --*columns {a},{b},COUNT, or {a},{b} if each row is one tie"
            )));
        }
    };
    if list.third.is_none() && (others.len() > 1 || names::find(&list.header, names::WEIGHTS) != Some(column)) {
        notices.note(format!("took the counts from column {}; --*columns picks another", list.name(column)));
    }
    let cells = sheet.rows_from(list.skip).map(|row| (row.line, row.get(column)));
    Convention { asked: options.decimal, delimiter: sheet.delimiter }.read(
        cells,
        &format!("column {}", list.name(column)),
        notices,
    )
}

/// Where no two mirrored cells differ, the matrix is symmetric or triangular, and either cell gives the pair. Otherwise
/// it holds flows, and one empty cell leaves its pair missing.
fn both_halves(cells: Vec<(Tie, Option<f64>)>, notices: &mut Notices) -> Vec<(Tie, Option<f64>)> {
    let by_pair: BTreeMap<Tie, Option<f64>> = cells.iter().copied().collect();
    let mirror = |[a, b]: Tie| by_pair.get(&[b, a]).copied();
    let twins = || cells.iter().filter(|([a, b], _)| a < b).filter_map(|&(pair, value)| value.zip(mirror(pair)?));
    if twins().any(|(one, other)| (one - other).abs() > 1e-9 * one) {
        return cells;
    }
    notices.extend(twins().next().map(|_| "the matrix is symmetric, so each pair was counted once".to_owned()));
    let once = cells.iter().filter(|&&([a, b], _)| a <= b || mirror([a, b]).is_none());
    once.map(|&(pair, value)| (pair, value.or(mirror(pair).flatten()))).collect()
}
