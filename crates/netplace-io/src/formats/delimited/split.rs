//! The careful splitter of delimited text.
//!
//! The `csv` crate is not used because it cannot split at runs of white space, and takes an unclosed quote as a field
//! that swallows the rest of the file.

use netplace::internal::Strings;

use super::dialect::Dialect;
use super::formula::unprotected;
use crate::bytes::{Block, Text};
use crate::wording::plural;
use crate::{Error, Result, limits};

/// The rows of some text that ends in a line feed. Blank lines and comments are passed over.
pub struct Rows<'a> {
    rest: &'a str,
    line: u64,
    dialect: Dialect,
    pub comments: Comments<'a>,
}

/// The comments that were passed over.
#[derive(Default)]
pub struct Comments<'a> {
    pub count: u64,
    pub last: &'a str,
}

/// For comments below the first row, where they may be data.
pub fn comments_notice(count: u64) -> Option<String> {
    let lines = plural(count, "comment line");
    (count > 0).then(|| format!("skipped {lines} among the rows; put quotes around a label that begins with # or %"))
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}')
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, first_line: u64, dialect: Dialect) -> Self {
        Self { rest: text, line: first_line, dialect, comments: Comments::default() }
    }

    /// The text that has not been split yet, and its first line.
    pub fn rest(&self) -> (&'a str, u64) {
        (self.rest, self.line)
    }

    /// Overwrites `fields` with the next row, and gives its line.
    pub fn next(&mut self, fields: &mut Strings) -> Result<Option<u64>> {
        while !self.rest.is_empty() {
            let (text, after) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            let (line, trimmed) = (self.line, text.trim_matches(is_padding));
            if self.dialect.is_comment(trimmed) {
                self.comments = Comments { count: self.comments.count + 1, last: trimmed };
            } else if !trimmed.is_empty() {
                self.split(fields)?;
                if fields.iter().any(|field| !field.is_empty()) {
                    return Ok(Some(line));
                }
                continue;
            }
            (self.rest, self.line) = (after, line + 1);
        }
        Ok(None)
    }

    fn split(&mut self, fields: &mut Strings) -> Result<()> {
        let delimiter = self.dialect.delimiter.map(char::from);
        let ends_field = |c: char| c == '\n' || delimiter.map_or(is_padding(c), |delimiter| c == delimiter);
        let skip_padding =
            |text: &'a str| text.trim_start_matches(|c| is_padding(c) && c != '\n' && Some(c) != delimiter);
        let unprotected: fn(&str) -> &str = if self.dialect.raw_labels { |text| text } else { unprotected };
        fields.clear();
        loop {
            self.rest = skip_padding(self.rest);
            if let Some(inside) = self.rest.strip_prefix('"') {
                let length = self.quoted_length(inside)?;
                fields.push(unprotected(&inside[..length].replace("\"\"", "\"")));
                self.line += inside[..length].matches('\n').count() as u64;
                self.rest = &inside[length + 1..];
                let unpadded = skip_padding(self.rest);
                if !self.rest.starts_with(ends_field) && !unpadded.is_empty() && !unpadded.starts_with(ends_field) {
                    return Err(Error::at(
                        self.line,
                        "text follows a closing quote; inside quotes, write a quote as two",
                    ));
                }
                self.rest = unpadded;
            } else {
                // networkx ends a line with the attributes of the edge, in braces.
                let attributes = delimiter.is_none() && fields.len() == 2 && self.rest.starts_with('{');
                let from = if delimiter.is_none() { tuple_length(self.rest) } else { 0 };
                let end = match attributes {
                    true => self.rest.find('\n'),
                    false => self.rest[from..].find(ends_field).map(|length| from + length),
                };
                let (field, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
                fields.push(unprotected(field.trim_end_matches(is_padding)));
                self.rest = skip_padding(rest);
            }
            if fields.len() > limits::COLUMNS {
                return Err(Error::at(
                    self.line,
                    "has over 100,000 fields, the limit for a table; save a matrix so large as an edge list or Matrix Market",
                ));
            }
            match self.rest.as_bytes().first() {
                None | Some(b'\n') => {
                    (self.rest, self.line) = (self.rest.get(1..).unwrap_or(""), self.line + 1);
                    return Ok(());
                }
                Some(_) => self.rest = &self.rest[usize::from(delimiter.is_some())..],
            }
        }
    }

    fn quoted_length(&self, inside: &str) -> Result<usize> {
        let reach = if self.dialect.delimiter.is_some() { inside } else { inside.split('\n').next().unwrap_or("") };
        closing_quote(reach.as_bytes())
            .ok_or_else(|| Error::at(self.line, "a quote opens here and never closes; close it, or take it out"))
    }
}

/// Of the label like `(0, 1)` that `text` begins with, as networkx writes a tuple; 0 if there is none.
fn tuple_length(text: &str) -> usize {
    let mut depth = 0;
    for (at, byte) in text.bytes().enumerate().take_while(|&(_, byte)| byte != b'\n') {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        if depth <= 0 {
            return if text[..at].contains(", ") { at } else { 0 };
        }
    }
    0
}

fn closing_quote(inside: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr(b'"', &inside[at..])?;
        if inside.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Where a quoted field opens that `text` does not close, looking from `from`, which is outside quotes.
pub fn open_quote(text: &str, mut from: usize, dialect: Dialect) -> Option<usize> {
    let (bytes, delimiter) = (text.as_bytes(), dialect.delimiter?);
    loop {
        let at = from + memchr::memchr(b'"', &bytes[from..])?;
        let before = bytes[..at].iter().rev().find(|&&byte| byte != b' ');
        from = at + 1;
        if before.is_none_or(|&byte| byte == delimiter || byte == b'\n') {
            match closing_quote(&bytes[from..]) {
                Some(length) => from += length + 1,
                None => return Some(at),
            }
        }
    }
}

/// [`Text::next_block`], extended where it would end inside a quoted field.
pub fn next_rows(text: &mut Text, block: &mut Block, dialect: Dialect) -> Result<bool> {
    let any = text.next_block(block)?;
    let (mut from, mut more) = (0, Block::default());
    while let Some(open) = open_quote(&block.text, from, dialect) {
        if block.text.len() > limits::LINE_BYTES || !text.next_block(&mut more)? {
            break;
        }
        block.text.push_str(&more.text);
        from = open;
    }
    Ok(any)
}
