//! Observed ties between the places of a map.

use std::collections::{BTreeMap, BTreeSet};

use netplace::Tie;

use super::connectedness;
use super::finder::{find_place, find_places};
use crate::formats::cell::{is_number, plain};
use crate::formats::sheet::{Row, Sheet};
use crate::meaning::edge_list::List;
use crate::meaning::frame::SAMPLE_ROWS;
use crate::meaning::layout::Layout;
use crate::meaning::matrix::{Matrix, both_halves};
use crate::meaning::names;
use crate::meaning::numbers::{Convention, blank_withheld};
use crate::notices::Notices;
use crate::options::{ReadOptions, Unmatched};
use crate::place_map::PlaceMap;
use crate::wording::{count, percent, plural, quoted, some};
use crate::{Error, Message, Result, message};

/// The ties between two places. `None` is a missing count.
type Counts = Vec<(Tie, Option<f64>)>;

/// Places that a long table never names were not surveyed if they hold this share of the people,
const UNSURVEYED_SHARE: f64 = 0.25;
/// and would each have had so many ends of ties.
const UNSURVEYED_ENDS: f64 = 100.0;
const MOST_MISSING_PAIRS: usize = 50_000_000;

/// Counts of ties between the places of `map`, from a long table or a matrix.
pub fn observed_ties(
    sheet: &Sheet,
    map: &PlaceMap,
    options: &ReadOptions,
    unmatched: Option<Unmatched>,
    notices: &mut Notices,
) -> Result<Counts> {
    let (mut counts, is_a_census) = match Layout::detect(sheet, true, options)? {
        Layout::List(list) => of_list(sheet, list, map, options, unmatched, notices)?,
        Layout::Matrix(matrix) => (of_matrix(sheet, &matrix, map, options, unmatched, notices)?, true),
        _ => {
            return Err(Error::new(
                "is not a table of ties; it needs two columns of places and a count, or to be a square matrix",
            ));
        }
    };
    let missing = counts.iter().filter(|count| count.1.is_none()).count();
    if missing > 0 {
        notices.note(format!("has {} without a value, left out and not taken as zero", plural(missing, "count")));
    }
    warn_of_half_pairs(&counts, notices);
    account_for_absent_places(&mut counts, is_a_census, map, notices)?;
    Ok(counts)
}

/// With whether it would list every pair that it knows of.
fn of_list(
    sheet: &Sheet,
    mut list: List,
    map: &PlaceMap,
    options: &ReadOptions,
    unmatched: Option<Unmatched>,
    notices: &mut Notices,
) -> Result<(Counts, bool)> {
    if let (Some((ends, index)), None) = (connectedness::columns(&list), &options.columns) {
        (list.ends, list.third) = (ends, Some(index));
    } else if let Some(rival) = list.rival {
        // The map settles a close call, as between the columns of states and those of counties.
        let first_rows = || sheet.rows_from(list.skip).take(SAMPLE_ROWS);
        let are_places =
            |ends: [usize; 2]| first_rows().any(|row| ends.iter().all(|&end| find_place(map, row.get(end)).is_ok()));
        match [list.ends, rival].map(are_places) {
            [false, true] => list.ends = rival,
            [true, true] => notices.warn(list.close_call(rival)),
            _ => {}
        }
    }
    notices.extend(list.notices.clone());
    let mut values = list_counts(sheet, &list, options, notices).or_else(|error| {
        // Its advice takes the two ends for granted.
        let named = sheet.rows_from(list.skip).flat_map(|row| list.ends.map(|end| (row.get(end), row.line)));
        find_places(named, &[], map, Some(Unmatched::Drop), &mut Notices::default()).and(Err(error))
    })?;
    blank_withheld(&mut values, notices);
    let (mut rows, mut lines, mut totals) = (Vec::new(), Vec::new(), Vec::new());
    for (row, value) in sheet.rows_from(list.skip).zip(values) {
        let ends = list.ends.map(|end| row.get(end));
        // A spreadsheet heads its subtotals "Kent Total".
        let sums_others = ends.contains(&"") && row.cells().flat_map(str::split_whitespace).any(names::is_total);
        if sums_others || ends.iter().any(|end| is_a_total(end, map)) {
            totals.push(row.line);
        } else if row.filled() == 1 && row.get(0).contains(": ") {
            notices.note(message!("skipped the note {} on {}", quoted(row.get(0)), Message::line(row.line)));
        } else if value.is_some_and(|value| value < 0.0) {
            return Err(Error::at(
                row.line,
                "the count of ties is negative; correct it, or leave it empty if it is withheld",
            ));
        } else {
            rows.push((list.ends_of(row)?, value));
            lines.push(row.line);
        }
    }
    if let Some(&first) = totals.first() {
        notices.note(message!("left out {}, the first on {}", plural(totals.len(), "total"), Message::line(first)));
    }
    let named = rows.iter().zip(lines).flat_map(|((ends, _), line)| ends.map(|id| (id, line)));
    let places = find_places(named, &rows, map, unmatched, notices)?;
    let mut counts: Counts =
        rows.iter().filter_map(|([a, b], value)| Some(([*places.get(a)?, *places.get(b)?], *value))).collect();
    let is_index = list.third.is_some_and(|column| connectedness::is_index(&list.name(column)));
    if is_index {
        connectedness::into_ties(&mut counts, &map.places, notices);
    } else {
        notices.note_each(directions_notice(&counts));
    }
    Ok((counts, is_index))
}

/// The rows of one pair are summed. That is right for the two sexes, and wrong for their total or for several years.
fn check_repeats(sheet: &Sheet, list: &List, counts: usize, notices: &mut Notices) -> Result<()> {
    let categories: Vec<usize> = list.other_columns().into_iter().filter(|&column| column != counts).collect();
    if categories.is_empty() {
        return Ok(());
    }
    let is_total = |cell: &str| {
        let words = ["all", "bothsexes", "allpersons", "persons", "insgesamt"];
        names::is_margin(cell) || cell == "_T" || words.contains(&&plain(cell)[..])
    };
    let is_a_pair =
        |row: &Row| list.ends.iter().map(|&end| row.get(end)).all(|id| !id.is_empty() && !names::is_total(id));
    let (mut first_rows, mut repeat) = (BTreeMap::new(), None);
    for row in sheet.rows_from(list.skip).filter(is_a_pair) {
        let first = *first_rows.entry(list.ends.map(|end| row.get(end))).or_insert(row);
        for &column in categories.iter().filter(|&&column| row.get(column) != first.get(column)) {
            let cells = [first.get(column), row.get(column)];
            let both = || format!("{} and {} in column {}", quoted(cells[0]), quoted(cells[1]), list.name(column));
            if cells.into_iter().any(is_total) {
                let cause = format!("has {} for one pair of places, which would count its ties twice", both());
                return Err(Error::at(row.line, format!("{cause}; keep only the totals")));
            }
            repeat.get_or_insert_with(both);
        }
    }
    if let Some(both) = repeat.filter(|_| list.third.is_none()) {
        notices.warn(message!(
            "has several rows for one pair of places, such as {}, and they were summed; keep those of one year and \
             measure, without totals, or confirm it with {}",
            both,
            list.flag_with_counts(counts)
        ));
    }
    Ok(())
}

fn of_matrix(
    sheet: &Sheet,
    matrix: &Matrix,
    map: &PlaceMap,
    options: &ReadOptions,
    unmatched: Option<Unmatched>,
    notices: &mut Notices,
) -> Result<Counts> {
    let (size, values) = (matrix.row_labels.len(), matrix.values(sheet, true, options, notices)?);
    let [rows, columns]: [Vec<Option<u32>>; 2] = if matrix.labelled {
        let sides = [&matrix.row_labels, &matrix.column_labels];
        let named = sides.into_iter().flat_map(|labels| labels.iter().enumerate());
        let named = named.map(|(at, id)| (&id[..], matrix.line(sheet, at))).filter(|(id, _)| !is_a_total(id, map));
        let ends = |at: usize| [&matrix.row_labels[at / size][..], &matrix.column_labels[at % size]];
        let is_total: Vec<bool> =
            matrix.row_labels.iter().chain(&matrix.column_labels).map(|id| is_a_total(id, map)).collect();
        let counted = (0..values.len())
            .filter(|at| !is_total[at / size] && !is_total[size + at % size] && values[*at] != Some(0.0));
        let places =
            find_places(named, &counted.map(|at| (ends(at), values[at])).collect::<Vec<_>>(), map, unmatched, notices)?;
        notices.note_each(is_total.contains(&true).then_some("left out its row and column of totals"));
        sides.map(|labels| labels.iter().map(|id| places.get(&id[..]).copied()).collect())
    } else if size == map.places.count() {
        notices.warn("the matrix has no labels, so its rows were taken to be the places in label order");
        [(); 2].map(|()| (0..size as u32).map(Some).collect())
    } else {
        let places = map.places.count();
        return Err(Error::new(format!(
            "is a matrix of {size} rows without labels, but the map has {places} places; add labels"
        )));
    };
    let cells = values.into_iter().enumerate();
    let counts = both_halves(
        cells.filter_map(|(at, value)| Some(([rows[at / size]?, columns[at % size]?], value))).collect(),
        notices,
    );
    notices.note_each(directions_notice(&counts));
    Ok(counts)
}

fn is_a_total(id: &str, map: &PlaceMap) -> bool {
    (names::is_total(id) || names::is_margin(id)) && find_place(map, id).is_err()
}

/// A pair is missing if either direction is, so the count of the other is lost.
fn warn_of_half_pairs(counts: &Counts, notices: &mut Notices) {
    let unordered = |[a, b]: Tie| [a.min(b), a.max(b)];
    let missing: BTreeSet<Tie> =
        counts.iter().filter(|count| count.1.is_none()).map(|count| unordered(count.0)).collect();
    let between = || counts.iter().filter(|([a, b], _)| a != b);
    let lost: f64 = between().filter(|count| missing.contains(&unordered(count.0))).filter_map(|count| count.1).sum();
    if lost > 0.0 {
        notices.warn(format!(
            "gives some pairs a count in one direction only, which leaves those pairs unknown, and {} of its ties \
             between places unused; if a blank means none, write 0",
            percent(lost / between().filter_map(|count| count.1).sum::<f64>())
        ));
    }
}

/// A place in no row has no ties in a sparse sample, and unknown ties in a table that would have shown them.
fn account_for_absent_places(
    counts: &mut Counts,
    is_a_census: bool,
    map: &PlaceMap,
    notices: &mut Notices,
) -> Result<()> {
    let people = map.places.attractiveness();
    let mut is_absent: Vec<bool> = people.iter().map(|&share| share > 0.0).collect();
    for &place in counts.iter().flat_map(|(pair, _)| pair) {
        is_absent[place as usize] = false;
    }
    let absent: Vec<usize> = (0..people.len()).filter(|&place| is_absent[place]).collect();
    if absent.is_empty() || counts.is_empty() {
        return Ok(());
    }
    let share: f64 = absent.iter().map(|&place| people[place]).sum();
    let ends_each = 2.0 * counts.iter().filter_map(|count| count.1).sum::<f64>() * share / absent.len() as f64;
    let lacks = format!(
        "has no row for {} of the map's {}, with {} of people, such as {}",
        count(absent.len()),
        plural(people.len(), "place"),
        percent(share),
        map.describe(absent.iter().copied().max_by(|&a, &b| people[a].total_cmp(&people[b])).unwrap_or(0))
    );
    let has_diagonal = counts.iter().any(|([a, b], _)| a == b);
    match is_a_census || share >= UNSURVEYED_SHARE && ends_each >= UNSURVEYED_ENDS {
        true if absent.len() * people.len() > MOST_MISSING_PAIRS => {
            return Err(Error::new(format!("{lacks}; keep only the places that it covers in the map")));
        }
        true => {
            notices.warn(format!("{lacks}; their ties count as unknown, not as zero"));
            let pairs =
                absent.iter().flat_map(|&place| (0..people.len()).map(move |other| [place as u32, other as u32]));
            counts.extend(pairs.filter(|[a, b]| a != b || has_diagonal).map(|pair| (pair, None)));
        }
        false if ends_each >= UNSURVEYED_ENDS => {
            notices.warn(format!(
                "{lacks}; they count as having no ties, so take them off the map if they were not surveyed"
            ));
        }
        false => notices.note(format!("{lacks}; they count as having no ties")),
    }
    Ok(())
}

/// Says that flows were summed, and warns where that has probably doubled them.
fn directions_notice(counts: &[(Tie, Option<f64>)]) -> Option<String> {
    let mut flows = BTreeMap::<Tie, f64>::new();
    for &(pair, value) in counts.iter().filter(|([a, b], value)| a != b && value.is_some_and(|ties| ties > 0.0)) {
        *flows.entry(pair).or_default() += value.unwrap_or(0.0);
    }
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
    // Names beside the codes of places are no counts.
    let mut others = list.other_columns();
    others.retain(|&column| sheet.rows_from(list.skip).any(|row| is_number(row.get(column))));
    let column = match (
        list.third
            .or(names::find(&list.header, names::WEIGHTS)
                .filter(|at| others.contains(at) || list.other_columns() == [*at])),
        &others[..],
    ) {
        (Some(column), _) => column,
        (None, &[column]) if !names::is_never_a_count(&list.name(column)) => column,
        (None, _) if list.other_columns().is_empty() || options.columns.is_some() => {
            notices.note("there is no column of counts, so each row is one tie");
            return Ok(vec![Some(1.0); sheet.len() - list.skip]);
        }
        (None, _) => {
            let [a, b] = list.ends.map(|end| list.name(end));
            let names = some(list.other_columns().iter().map(|&at| list.name(at)));
            return Err(Error::new(message!(
                "has no column that is plainly the count ({}); give `--*columns {},{},COUNT`, or `--*columns {},{}` \
                 if each row is one tie",
                names,
                a,
                b,
                a,
                b
            )));
        }
    };
    check_repeats(sheet, list, column, notices)?;
    if list.third.is_none() && (others.len() > 1 || names::find(&list.header, names::WEIGHTS) != Some(column)) {
        let (name, is_a_count) = (list.name(column), |at: &usize| names::is_like_a_count(&list.name(*at)));
        let confirmation = message!("confirm it with {}", list.flag_with_counts(column));
        match others.iter().find(|&at| *at != column && is_a_count(at)) {
            Some(&other) => notices.warn(message!(
                "took the counts from column {}; {}, or give {}",
                name,
                confirmation,
                list.flag_with_counts(other)
            )),
            None if list.header.is_empty() || is_a_count(&column) => {
                notices.note(message!("took the counts from column {}; `--*columns` picks another", name));
            }
            None => notices.warn(message!(
                "took the counts from column {}; {}, or if each row is one tie, take that column out",
                name,
                confirmation
            )),
        }
    }
    let cells = sheet.rows_from(list.skip).map(|row| (row.line, row.get(column)));
    Convention { asked: options.decimal, delimiter: sheet.delimiter }.read(
        cells,
        &format!("column {}", list.name(column)),
        notices,
    )
}
