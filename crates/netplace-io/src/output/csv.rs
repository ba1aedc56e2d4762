//! Tables as delimited text, formatted on all threads. Numbers read back exactly.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::formats::delimited::formula::needs_apostrophe;
use crate::lock::lock_eagerly;
use crate::table::{Table, Values};

const CHUNK_ROWS: usize = 1 << 13;

#[derive(Clone, Copy)]
pub struct Style {
    pub delimiter: u8,
    pub header: bool,
    /// Leave out the apostrophes that keep labels from being taken for formulas.
    pub raw_labels: bool,
}

/// Returns whether any text got an apostrophe.
pub fn write(table: &Table, style: Style, out: &mut (dyn Write + Send)) -> io::Result<bool> {
    let (protected, next_chunk) = (AtomicBool::new(false), AtomicUsize::new(0));
    if style.header {
        let mut line = Vec::new();
        for (name, _) in &table.columns {
            protected.fetch_or(push_text(name, style, &mut line), Relaxed);
            line.push(style.delimiter);
        }
        line.pop();
        line.push(b'\n');
        out.write_all(&line)?;
    }
    // The chunk whose turn it is, and those that were ready before their turn.
    let queue = Mutex::new((out, 0, BTreeMap::new()));
    let work = |_| {
        let mut buffer = Vec::new();
        loop {
            let chunk = next_chunk.fetch_add(1, Relaxed);
            if chunk * CHUNK_ROWS >= table.rows() {
                return Ok::<_, io::Error>(());
            }
            buffer.clear();
            let rows = chunk * CHUNK_ROWS..table.rows().min((chunk + 1) * CHUNK_ROWS);
            protected.fetch_or(format(table, rows, style, &mut buffer), Relaxed);
            let (out, turn, waiting) = &mut *lock_eagerly(&queue);
            waiting.insert(chunk, std::mem::take(&mut buffer));
            while let Some(ready) = waiting.remove(turn) {
                out.write_all(&ready).inspect_err(|_| next_chunk.store(table.rows(), Relaxed))?;
                (*turn, buffer) = (*turn + 1, ready);
            }
        }
    };
    (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).try_for_each(work)?;
    Ok(protected.into_inner())
}

fn format(table: &Table, rows: std::ops::Range<usize>, style: Style, out: &mut Vec<u8>) -> bool {
    let columns: Vec<Values> = table.columns.iter().map(|column| column.1.values(rows.clone())).collect();
    if format_small_integers(&columns, style.delimiter, out).is_some() {
        return false;
    }
    let (mut integer, mut float, mut protected) = (itoa::Buffer::new(), ryu::Buffer::new(), false);
    for row in 0..rows.len() {
        for column in &columns {
            match column {
                Values::Integers(values) => out.extend_from_slice(integer.format(values[row]).as_bytes()),
                Values::Floats(values) if values[row].is_finite() => {
                    out.extend_from_slice(float.format_finite(values[row]).as_bytes())
                }
                Values::Floats(_) => {}
                Values::Texts(texts) => protected |= push_text(texts[row], style, out),
            }
            out.push(style.delimiter);
        }
        out.pop();
        out.push(b'\n');
    }
    protected
}

/// Rows of nothing but integers of up to eight digits, as the largest tables are. `None` for any others.
fn format_small_integers(columns: &[Values], delimiter: u8, out: &mut Vec<u8>) -> Option<()> {
    let digits = |column: &Values| if let Values::Integers(values) = column { digits_of(values) } else { None };
    let columns: Vec<Vec<u64>> = columns.iter().map(digits).collect::<Option<_>>()?;
    let rows = columns.first()?.len();
    out.resize(9 * rows * columns.len(), 0);
    let (bytes, mut at) = (&mut out[..], 0);
    for row in 0..rows {
        for column in &columns {
            let leading_zeros = (column[row] | 1 << 56).trailing_zeros() as usize / 8;
            let cell = &mut bytes[at..at + 9];
            cell[..8].copy_from_slice(&((column[row] | 0x3030_3030_3030_3030) >> (8 * leading_zeros)).to_le_bytes());
            cell[8 - leading_zeros] = delimiter;
            at += 9 - leading_zeros;
        }
        bytes[at - 1] = b'\n';
    }
    out.truncate(at);
    Some(())
}

/// Each value's eight digits, worked out side by side in the bytes of one word.
#[multiversion::multiversion(targets = "simd")]
fn digits_of(values: &[i64]) -> Option<Vec<u64>> {
    let (mut words, mut largest) = (vec![0; values.len()], 0);
    for (word, &value) in words.iter_mut().zip(values) {
        largest = largest.max(value as u64);
        let fours = u64::from(value as u32 / 10_000 % 10_000) | u64::from(value as u32 % 10_000) << 32;
        let high_pairs = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
        let pairs = high_pairs | (fours - high_pairs * 100) << 16;
        let tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
        *word = tens | (pairs - tens * 10) << 8;
    }
    (largest < 100_000_000).then_some(words)
}

#[inline]
fn push_text(text: &str, style: Style, out: &mut Vec<u8>) -> bool {
    let bytes = text.as_bytes();
    let simple = |byte: &u8| byte.is_ascii_alphanumeric() | matches!(byte, b'_' | b'.');
    if bytes.iter().fold(true, |all, byte| all & simple(byte)) {
        out.extend_from_slice(bytes);
        return false;
    }
    let protect = !style.raw_labels && needs_apostrophe(text);
    let quote = text.contains(['"', '\n', '\r', ',', ';', '|', '\t', char::from(style.delimiter)])
        || text.starts_with(['#', '%'])
        || text.trim() != text;
    let (fence, apostrophe) = (if quote { "\"" } else { "" }, if protect { "'" } else { "" });
    for part in [fence, apostrophe, &text.replace('"', "\"\""), fence] {
        out.extend_from_slice(part.as_bytes());
    }
    protect
}

#[cfg(test)]
mod tests {
    #[test]
    fn digits_agree_with_the_standard_library() {
        let edges = (0..8).flat_map(|power| [10u64.pow(power), 10u64.pow(power + 1) - 1]);
        for value in (0..20_000).chain((0..100_000_000).step_by(9973)).chain(edges) {
            let mut out = Vec::new();
            super::format_small_integers(&[super::Values::Integers(vec![value as i64].into())], b',', &mut out)
                .unwrap();
            assert_eq!(out, format!("{value}\n").as_bytes());
        }
    }
}
