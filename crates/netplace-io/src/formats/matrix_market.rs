//! Matrix Market, in coordinate or array form. An entry that is zero is no tie.

use netplace::Label;

use super::graph::{cut_off, node_number, whole_number};
use super::{Format, Head, Reader, Sink};
use crate::bytes::Text;
use crate::options::Setting;
use crate::wording::quoted;
use crate::{Error, Result, limits};

pub(super) const FORMAT: Format = Format {
    name: "mtx",
    also: &["matrixmarket"],
    settings: &[Setting::Encoding],
    reader: Reader::Graph { recognises, read },
};

fn recognises(head: &Head) -> bool {
    let banner = head.text.trim_start_matches(['%', ' ']).get(.."matrixmarket".len());
    let has_banner = head.text.starts_with('%') && banner.is_some_and(|word| word.eq_ignore_ascii_case("matrixmarket"));
    let has_size_line = matches!(head.first_words()[..], [rows, columns, _] if rows == columns);
    has_banner || FORMAT.is_called(head.extension) && has_size_line
}

/// The size and the entries, where the size line is the last comment and the first line of data cannot be one.
fn commented_size(head: &str) -> Option<(u64, u64)> {
    let square =
        |line: &str| match line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<u64>>>()?[..] {
            [rows, columns, entries] if rows == columns => Some((rows, entries)),
            _ => None,
        };
    let lines = || head.lines().map(str::trim).filter(|line| !line.is_empty());
    let first_data = lines().find(|line| !line.starts_with('%'))?;
    let last_comment = lines().take_while(|line| line.starts_with('%')).last()?;
    square(last_comment.trim_start_matches('%')).filter(|_| square(first_data).is_none())
}

fn read(text: &mut Text, sink: &mut Sink) -> Result<()> {
    let banner = text.head().trim_start().lines().next().unwrap_or("").to_lowercase();
    let says = |word: &str| banner.starts_with('%') && banner.split_whitespace().any(|other| other == word);
    let (dense, skew) = (says("array"), says("skew-symmetric"));
    let triangle = skew || says("symmetric") || says("hermitian");
    sink.found.directed = says("general");

    // An array runs down each column, from the diagonal if only a triangle is stored.
    let first_row = |column: i64| if triangle { column + i64::from(skew) } else { 1 };
    let declared = commented_size(text.head()).filter(|_| !dense);
    if declared.is_some() {
        sink.found.notices.note("took the size of the matrix from a comment");
    }
    let (mut declared, mut read, mut cell) = (declared, 0, [first_row(1), 1]);
    text.for_each_line(|line, text| {
        let mut words = text.split_whitespace();
        if text.is_empty() || text.starts_with('%') {
            return Ok(());
        }
        let Some((size, entries)) = declared else {
            let (size, columns) = (
                whole_number(words.next(), line, "the number of rows")?,
                whole_number(words.next(), line, "the number of columns")?,
            );
            if !dense && words.clone().next().is_none() {
                return Err(Error::at(
                    line,
                    "the size line is missing; put the rows, columns and entries before this line",
                ));
            }
            if size != columns {
                return Err(Error::at(
                    line,
                    format!(
                        "the matrix is {size} × {columns}, and a network's must be square; project it to one mode first"
                    ),
                ));
            }
            let cells = if triangle {
                size.saturating_mul(if skew { size.saturating_sub(1) } else { size.saturating_add(1) }) / 2
            } else {
                size.saturating_mul(size)
            };
            declared =
                Some((size, if dense { cells } else { whole_number(words.next(), line, "the number of entries")? }));
            return Ok(());
        };
        read += 1;
        if read > entries {
            return Err(Error::at(line, format!("is past the {entries} declared entries; correct the count")));
        }
        let ends =
            if dense { cell } else { [node_number(words.next(), size, line)?, node_number(words.next(), size, line)?] };
        cell = if (cell[0] as u64) < size { [cell[0] + 1, cell[1]] } else { [first_row(cell[1] + 1), cell[1] + 1] };
        let (weight, mut zero) = (words.clone().next(), words.clone().next().is_some());
        for word in words.take(if says("complex") { 2 } else { 1 }) {
            let value: f64 = word
                .replace(['d', 'D'], "e")
                .parse()
                .map_err(|_| Error::at(line, format!("{} is not a number; mend it", quoted(word))))?;
            zero &= value == 0.0;
        }
        if zero { Ok(()) } else { sink.tie(ends.map(Label::Integer), weight, line) }
    })?;
    let (size, entries) = declared.ok_or_else(super::empty)?;
    limits::check_declared(size, sink.request.meter.bytes())?;
    if read < entries { Err(cut_off(entries, read, "entries")) } else { sink.numbered_nodes(size) }
}
