//! GAL and GWT, the neighbour files of GeoDa and PySAL, and INLA's, which is GAL with each place on one line.
//! The header is `count`, or `0 count name key`.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{cut_off, whole_number};
use super::{Format, Head, Reader, Sink};
use crate::bytes::Text;
use crate::message;
use crate::options::Setting;
use crate::wording::{plural, quoted};
use crate::{Error, Result};

pub(super) const GAL: Format = Format {
    name: "gal",
    also: &[],
    settings: &[Setting::Encoding],
    reader: Reader::Graph { recognises: is_gal, read: read_gal },
};
pub(super) const GWT: Format = Format {
    name: "gwt",
    also: &[],
    settings: &[Setting::Encoding],
    reader: Reader::Graph { recognises: is_gwt, read: read_gwt },
};

fn is_gal(head: &Head) -> bool {
    has_header(head) && second_line_width(head) != 3 || is_inla(head)
}

/// A lone count, and then lines that each have a place, a number, and so many neighbours.
fn is_inla(head: &Head) -> bool {
    let mut records = head.lines().skip(1).take(100).map(|line| line.split_whitespace().collect::<Vec<_>>()).peekable();
    matches!(head.first_words()[..], [count] if count.parse::<u64>().is_ok())
        && !GWT.is_called(head.extension)
        && records.peek().is_some()
        && records.all(|words| is_a_whole_record(&words))
}

fn is_a_whole_record(words: &[&str]) -> bool {
    matches!(words, [_, count, neighbors @ ..] if count.parse() == Ok(neighbors.len()))
}

fn is_gwt(head: &Head) -> bool {
    has_header(head) && second_line_width(head) == 3
}

fn second_line_width(head: &Head) -> usize {
    head.lines().nth(1).unwrap_or("").split_whitespace().count()
}

fn has_header(head: &Head) -> bool {
    let is_count = |word: &str| word.parse::<u64>().is_ok();
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    let is_named = GAL.is_called(head.extension) || GWT.is_called(head.extension);
    match head.first_words()[..] {
        [_, _, weight] if is_number(weight) => false,
        [first, ..] if is_named => is_count(first),
        ["0", count, _, key, ..] => is_count(count) && !is_number(key) && second_line_width(head) < 4,
        [count] => is_count(count) && has_gal_record(head.text),
        _ => false,
    }
}

/// Whether a lone count is followed by `id count` and then by that many neighbours.
fn has_gal_record(head: &str) -> bool {
    let mut lines = head.trim_start().lines().skip(1).map(|line| line.split_whitespace().collect::<Vec<_>>());
    let (record, neighbors) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    matches!(record[..], [_, count] if count.parse() == Ok(neighbors.len()))
}

fn declared_count(text: &str, line: u64) -> Result<u64> {
    let words: Vec<&str> = text.split_whitespace().take(2).collect();
    whole_number(words.last().copied(), line, "the number of places")
}

/// For each place a line `id count`, and a line of its neighbours.
fn read_gal(text: &mut Text, sink: &mut Sink) -> Result<()> {
    let (mut declared, mut records, mut place, mut awaited) = (None, 0, String::new(), 0);
    // The line that first names each place as a neighbour, until it has a record of its own.
    let mut unlisted: BTreeMap<String, Option<u64>> = BTreeMap::new();
    text.for_each_line(|line, text| {
        let mut words: Vec<&str> = text.split_whitespace().collect();
        if declared.is_some() && awaited == 0 && (words.len() == 2 || is_a_whole_record(&words)) {
            let count = whole_number(Some(words[1]), line, "the number of neighbours")?;
            (place, awaited, records) = (words[0].into(), count, records + 1);
            unlisted.insert(place.clone(), None);
            sink.node(&place)?;
            words.drain(..2);
        }
        match words[..] {
            [] => {}
            _ if declared.is_none() => declared = Some(declared_count(text, line)?),
            _ if awaited > 0 && words.len() as u64 == awaited => {
                awaited = 0;
                for &other in words.iter() {
                    _ = unlisted.entry(other.into()).or_insert(Some(line));
                }
                for &other in words.iter() {
                    sink.tie([place.as_str().into(), other.into()], None, line)?;
                }
            }
            _ if awaited > 0 => {
                return Err(Error::at(
                    line,
                    format!(
                        "lists {} of {}, which declares {awaited}; mend one of the lines",
                        plural(words.len(), "neighbour"),
                        quoted(&place)
                    ),
                ));
            }
            _ => {
                return Err(Error::at(
                    line,
                    format!("{} should be an id and its number of neighbours; mend the line", quoted(text)),
                ));
            }
        }
        Ok(())
    })?;
    let (declared, whole) = (declared.ok_or_else(super::empty)?, records - u64::from(awaited > 0));
    match unlisted.iter().find_map(|(id, &line)| Some((id, line?))) {
        _ if whole != declared || awaited > 0 => Err(cut_off(declared, whole, "places")),
        Some((id, line)) => {
            Err(Error::at(line, format!("the neighbour {} is not one of the places; correct it", quoted(id))))
        }
        None => Ok(()),
    }
}

/// A line `from to weight` for each pair.
fn read_gwt(text: &mut Text, sink: &mut Sink) -> Result<()> {
    let (mut declared, mut places) = (None, BTreeSet::new());
    text.for_each_line(|line, text| {
        match text.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            _ if declared.is_none() => declared = Some(declared_count(text, line)?),
            [from, to, weight] if weight.parse::<f64>().is_ok() => {
                places.extend([from.to_owned(), to.to_owned()]);
                sink.tie([from.into(), to.into()], Some(weight), line)?;
            }
            _ => {
                return Err(Error::at(line, format!("{} should be two ids and a weight; mend the line", quoted(text))));
            }
        }
        Ok(())
    })?;
    match (declared.ok_or_else(super::empty)?, places.len() as u64) {
        (declared, named) if named > declared => {
            return Err(Error::new(format!("declares {declared} places but names {named}; correct the count")));
        }
        (declared, named) if named < declared => sink.found.notices.warn(message!(
            "declares {} places but names only {}: the rest have no neighbours, or the file is cut off; `--places` \
             with `--unmatched keep` adds them",
            declared,
            named
        )),
        _ => {}
    }
    Ok(())
}
