//! Tells a file's dialect from its first rows.

use netplace::internal::Strings;

use super::dialect::Dialect;
use super::split::Rows;
use crate::formats::cell::{is_number, mode};
use crate::message;
use crate::options::ReadOptions;
use crate::wording::quoted;
use crate::{Error, Result, limits};

const SAMPLE_ROWS: usize = 200;
const SIGNS: [u8; 4] = [b',', b'|', b';', b'\t'];

pub fn detect(head: &str, options: &ReadOptions) -> Result<Dialect> {
    let noted = head.strip_prefix("sep=").and_then(|rest| rest.get(..1));
    let delimiter = match options.delimiter.as_deref().or(noted) {
        None => best_delimiter(head),
        Some("tab" | "\\t") => Some(b'\t'),
        Some("space" | "whitespace" | " ") => None,
        Some(one) if one.len() == 1 && !one.contains(['"', '\n', '\r']) => Some(one.as_bytes()[0]),
        Some(other) => {
            return Err(Error::new(message!(
                "`--*delimiter` takes one character, tab or space, not {}",
                quoted(other)
            )));
        }
    };
    let rows = sample(head, delimiter);
    let numeric = rows.iter().filter(|row| is_number(row.get(0))).count();
    // A few rows of numbers are too little to rule out a label that begins with a mark.
    let all_numeric = numeric > 0 && numeric + 1 >= rows.len() || numeric * 10 > rows.len() * 9;
    // `#,from,to` is a header whose first column is called #.
    let numbered =
        delimiter.is_some_and(|delimiter| head.as_bytes().starts_with(&[b'#', delimiter]) && delimiter != b'\t');
    Ok(Dialect { delimiter, marks_begin_labels: !all_numeric || numbered, raw_labels: false })
}

/// The first rows, up to one that cannot be split.
fn sample(head: &str, delimiter: Option<u8>) -> Vec<Strings> {
    let read = |marks_begin_labels| {
        let mut rows = Rows::new(head, 1, Dialect { delimiter, marks_begin_labels, raw_labels: false });
        let next = || {
            let mut fields = Strings::default();
            rows.next(&mut fields).ok()?.map(|_| fields)
        };
        std::iter::from_fn(next).take(SAMPLE_ROWS).collect::<Vec<_>>()
    };
    Some(read(false)).filter(|rows| !rows.is_empty()).unwrap_or_else(|| read(true))
}

/// The sign that splits the most rows alike. White space is the last resort, since labels may hold it.
fn best_delimiter(head: &str) -> Option<u8> {
    let spaced = sample(head, None);
    let is_tuple = |field: &str| field.starts_with('(') && field.ends_with(')');
    if !spaced.is_empty() && spaced.iter().all(|row| row.len() > 1 && is_tuple(row.get(0)) && is_tuple(row.get(1))) {
        return None;
    }
    // A row that is too wide cannot be sampled. With its own delimiter it is refused for what it is.
    let is_too_wide = |&sign: &u8| {
        head.lines().take(2).any(|line| line.bytes().filter(|&byte| byte == sign).count() >= limits::COLUMNS)
    };
    if let Some(sign) = SIGNS.into_iter().find(is_too_wide).filter(|&sign| sample(head, Some(sign)).len() < 2) {
        return Some(sign);
    }
    let score = |delimiter: u8| {
        let rows = sample(head, Some(delimiter));
        let split: Vec<&Strings> = rows.iter().filter(|row| row.len() > 1).collect();
        // In `a b 0,5` and in `a b {'x': 1, 'y': 2}` the comma is inside a field.
        let inside_a_field = |row: &&Strings| {
            let words: Vec<&str> = row.get(0).split_whitespace().collect();
            let is_weighted = delimiter == b',' && row.len() == 2 && row.get(1).parse::<u64>().is_ok();
            let numbers = &words[if is_weighted { words.len().min(2) } else { 0 }..];
            words.len() > 2 && (words[2].starts_with('{') || numbers.iter().all(|word| is_number(word)))
        };
        // Tabs in some rows and spaces in others are both white space.
        let mixed = delimiter == b'\t'
            && split.len() < rows.len()
            && spaced.iter().all(|row| Some(row.len()) == split.first().map(|row| row.len()));
        let plausible = !split.is_empty() && 2 * split.len() >= rows.len().min(spaced.len().max(1));
        (plausible && !mixed && !split.iter().all(inside_a_field)).then(|| mode(split.iter().map(|row| row.len())).1)
    };
    SIGNS.into_iter().filter_map(|sign| Some((score(sign)?, sign))).max_by_key(|entry| entry.0).map(|entry| entry.1)
}
