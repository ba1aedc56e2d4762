//! The ties of a network or the borders of a map, from whatever a format made of its file.

use super::edge_list::{EVIDENCE_ROWS, List};
use super::frame::SAMPLE_ROWS;
use super::layout::Layout;
use super::matrix::Matrix;
use super::weights::COUNT;
use super::{names, stream};
use crate::bytes::Text;
use crate::collect::Collector;
use crate::formats::cell::{is_number, unambiguous};
use crate::formats::delimited::split::{comments_notice, open_quote};
use crate::formats::delimited::{self, Dialect};
use crate::formats::parquet::Parquet;
use crate::formats::sheet::Sheet;
use crate::formats::{
    self, EDGE_LIST, Features, Found, MATRIX, Opened, POINTS, Parsed, Records, Request, Sink, empty, shapes, with_sink,
};
use crate::message;
use crate::notices::Notices;
use crate::wording::some;
use crate::{Error, Result};

/// With room for titles and a header.
const SAMPLED_ROWS: usize = EVIDENCE_ROWS + 100;

/// Feeds the ties to `collector`.
pub fn read(opened: Opened, request: Request, collector: &Collector) -> Result<Found> {
    let (mut found, mut notices) = (Found::default(), Notices::default());
    // Delimited text is better described by its layout.
    let goes_by_layout = matches!(opened.parsed, Parsed::Records(Records::Delimited(..)));
    match opened.parsed {
        Parsed::Graph(text, read) => {
            text.read(&mut notices, |text| with_sink(collector, request, &mut found, |sink| read(text, sink)))?;
        }
        Parsed::Features(features) => found.features = Some(features),
        Parsed::Records(Records::Delimited(text, dialect)) => {
            text.read(&mut notices, |text| read_text(text, dialect, request, collector, &mut found))?;
        }
        Parsed::Records(Records::Parquet(file)) => read_parquet(file, request, collector, &mut found)?,
        Parsed::Records(Records::Sheet(sheet)) => read_sheet(sheet, request, collector, &mut found)?,
    }
    if !goes_by_layout {
        found.format = opened.format.name;
    }
    found.notices.extend(notices);
    Ok(found)
}

/// The edge list that `sample` is the start of, unless the whole table is needed.
fn streamable(sample: &Sheet, is_whole: bool, request: Request) -> Result<Option<List>> {
    let is_asked_matrix = formats::asked(request.options)?.is_some_and(|format| format.name == MATRIX.name);
    if is_asked_matrix || Matrix::is_possible(sample) || request.weight.is_some() {
        return Ok(None);
    }
    match Layout::detect(sample, is_whole && sample.len() < SAMPLED_ROWS, request.options)? {
        Layout::List(list) if !(request.attributes && list.lists_neighbours()) => Ok(Some(list)),
        _ => Ok(None),
    }
}

fn read_text(
    text: &mut Text,
    dialect: Dialect,
    request: Request,
    collector: &Collector,
    found: &mut Found,
) -> Result<()> {
    let cut_quote = open_quote(text.head(), 0, dialect).filter(|_| !text.is_short());
    let head = &text.head()[..cut_quote.unwrap_or(text.head().len())];
    let sample = delimited::sheet(head, dialect, SAMPLED_ROWS)?;
    // KONECT and SNAP say so in their first comment.
    found.directed = ["% asym", "# Directed"].iter().any(|words| head.starts_with(words));
    if head.starts_with("% bip") {
        return Err(Error::new(
            "is a two-mode KONECT network, whose two columns number different things; project it to one mode first",
        ));
    }
    let Some(list) = streamable(&sample, text.is_short(), request)? else {
        return read_sheet(delimited::sheet(&text.whole()?, dialect, usize::MAX)?, request, collector, found);
    };
    describe(&list, None, request, found)?;
    let comments = stream::text(text, dialect, &list, collector)?;
    found.notices.note_each(comments_notice(comments));
    Ok(())
}

fn read_parquet(mut file: Parquet, request: Request, collector: &Collector, found: &mut Found) -> Result<()> {
    let header = file.header();
    let names_ends_with = |more: Vec<String>| names::ends(&[header.clone(), more].concat()).is_some();
    let asked = request.options.columns.as_deref();
    let is_a_map = |file: &Parquet| {
        let layout = file.first_rows(SAMPLE_ROWS).and_then(|sample| Layout::detect(&sample, false, request.options));
        matches!(layout, Ok(Layout::Shapes(_)))
    };
    let is_asked = |name: String| asked.is_some_and(|asked| asked.split(',').any(|column| column == name));
    let is_open = asked.is_none() && names::ends(&header).is_none();
    if is_open && names_ends_with(file.partition_names().collect()) || file.partition_names().any(is_asked) {
        file.add_partitions();
    } else if let Some((name, crs)) = file.geometry.as_ref().filter(|_| is_open || asked.is_none() && is_a_map(&file)) {
        let column = header.iter().position(|column| column == name);
        let column =
            column.ok_or_else(|| Error::new("has its shapes in GeoArrow's form; save it with the encoding WKB"))?;
        found.features = Some(shapes::column::features(&file.sheet()?, column, Some(crs.clone()))?);
        return Ok(());
    } else if is_open && names_ends_with(file.lists.clone()) {
        let columns = some(&file.lists);
        return Err(Error::new(format!(
            "has the ends of its ties nested in lists ({columns}); save it with a row for each tie"
        )));
    }
    match streamable(&file.first_rows(SAMPLED_ROWS)?, true, request)? {
        Some(list) if list.rules.are_none() && list.ends.iter().all(|&end| file.stores(end)) => {
            describe(&list, None, request, found)?;
            stream::parquet(&file, &list, collector)
        }
        _ => read_sheet(file.sheet()?, request, collector, found),
    }
}

/// Notes how a network's list is read, or refuses it.
pub fn describe(list: &List, weight: Option<usize>, request: Request, found: &mut Found) -> Result<()> {
    let is_open = request.options.columns.is_none() && request.options.format.is_none();
    match list.objection.clone() {
        // A table of places that is given as the map has a better refusal, once it has been read.
        Some(objection) if request.attributes && is_open && list.is_headed_otherwise => {
            found.objection = Some(objection)
        }
        Some(objection) => return Err(Error::new(objection)),
        None => {}
    }
    found.has_more_columns = !list.other_columns().is_empty();
    found.has_unrelated_header = is_open && list.is_headed_otherwise;
    (found.format, found.ends) = (EDGE_LIST.name, Some((list.ends, !list.header.is_empty())));
    found.likely_weight = list.likely_weight.map(|column| list.name(column));
    found.notices.extend(list.notices.clone());
    found.notices.extend(list.rules.notices.clone());
    found.notices.note_each(list.ignoring(weight));
    Ok(())
}

pub fn read_sheet(mut sheet: Sheet, request: Request, collector: &Collector, found: &mut Found) -> Result<()> {
    if sheet.is_empty() {
        return Err(empty());
    }
    found.notices.append(&mut sheet.notices);
    match Layout::detect(&sheet, true, request.options)? {
        Layout::Points => {
            // A matrix whose labels include x and y has the header of a table of points.
            let is_square =
                || Matrix::detect(&sheet, request.options.header, false).is_some_and(|matrix| matrix.labelled);
            if request.options.format.is_none() && is_square() {
                found.notices.warn(message!(
                    "was read as a table of points, but could be a matrix; say which with `--*format points` or \
                     `--*format matrix`"
                ));
            }
            (found.format, found.features) = (POINTS.name, Some(Features::of_table(sheet)));
            Ok(())
        }
        Layout::Shapes(column) => {
            (found.format, found.features) = ("shapes", Some(shapes::column::features(&sheet, column, None)?));
            Ok(())
        }
        Layout::List(list) => with_sink(collector, request, found, |sink| read_list(&sheet, list, sink)),
        Layout::Matrix(matrix) => with_sink(collector, request, found, |sink| read_matrix(&sheet, &matrix, sink)),
        Layout::CensusBlocks => with_sink(collector, request, found, |sink| read_census(&sheet, sink)),
    }
}

fn read_list(sheet: &Sheet, mut list: List, sink: &mut Sink) -> Result<()> {
    let flag = if sink.request.attributes { message!("`--border-weight`") } else { message!("`--tie-weight`") };
    let weight = sink.request.weight.and_then(|name| list.weight_column(name));
    if let (None, Some(name)) = (weight, sink.request.weight.filter(|&name| name != COUNT || sink.request.attributes)) {
        let has_numbers = |column| sheet.rows_from(list.skip).take(EVIDENCE_ROWS).all(|row| is_number(row.get(column)));
        names::require_one(&list.header, list.width, name, flag.clone(), |column| {
            !list.ends.contains(&column) && has_numbers(column)
        })?;
    }
    if let Some(end) = weight.filter(|column| list.ends.contains(column)) {
        return Err(Error::new(message!("has an end of each tie in column {}; give {} another", list.name(end), flag)));
    }
    sink.found.weights.are_named = true;
    // A border of weight 0 is there, and cannot be crossed.
    if sink.request.attributes && weight.is_some() && list.rules.zero_column.is_some() {
        list.rules = Default::default();
    }
    describe(&list, weight, sink.request, sink.found)?;
    let has_islands = sink.request.attributes && list.lists_neighbours();
    for row in sheet.rows_from(list.skip) {
        match list.ends.map(|end| row.get(end)) {
            [island, ""] if has_islands && !island.is_empty() => sink.node(island)?,
            _ => list.read_row(row, |one, other| match other {
                Some(other) => sink.tie([one.into(), other.into()], weight.map(|at| row.get(at)), row.line),
                None => sink.node(one),
            })?,
        }
    }
    Ok(())
}

fn read_matrix(sheet: &Sheet, matrix: &Matrix, sink: &mut Sink) -> Result<()> {
    (sink.found.format, sink.found.is_matrix) = (MATRIX.name, true);
    sink.found.notices.note(matrix.notice());
    let (values, size) =
        (matrix.values(sheet, false, sink.request.options, &mut sink.found.notices)?, matrix.row_labels.len());
    let kept = size - usize::from(matrix.has_margins());
    sink.found.notices.note_each((kept < size).then_some("left out its row and column of totals"));
    for label in matrix.row_labels[..kept].iter().chain(&matrix.column_labels[..kept]) {
        sink.node(label)?;
    }
    let aligned = matrix.row_labels == matrix.column_labels;
    for (row, column, value) in
        values.iter().enumerate().filter_map(|(at, value)| Some((at / size, at % size, (*value)?)))
    {
        let mirrored = aligned && values[column * size + row] == Some(value);
        sink.found.directed |= aligned && !mirrored && values[column * size + row].is_some();
        if value != 0.0 && row.max(column) < kept && (row <= column || !mirrored) {
            let ends = [&matrix.row_labels[row][..], &matrix.column_labels[column]].map(Into::into);
            sink.tie(ends, Some(&unambiguous(value)), matrix.line(sheet, row))?;
        }
    }
    Ok(())
}

fn read_census(sheet: &Sheet, sink: &mut Sink) -> Result<()> {
    sink.found.format = "census adjacency";
    let (mut county, mut names) = ("", std::collections::BTreeMap::new());
    for row in sheet.rows_from(0) {
        if row.width() != 4 || row.get(1).is_empty() && !row.get(0).is_empty() {
            return Err(Error::at(
                row.line,
                "a line of county adjacency needs four fields: name, id, neighbour's name and id; mend it",
            ));
        }
        county = if row.get(1).is_empty() { county } else { row.get(1) };
        names.insert(row.get(3), row.get(2));
        sink.tie([county.into(), row.get(3).into()], None, row.line)?;
    }
    let attributes = sink.found.attributes.insert(Sheet::with_header(["id", "name"]));
    for (id, name) in names {
        attributes.push(0, [id, name]);
    }
    Ok(())
}
