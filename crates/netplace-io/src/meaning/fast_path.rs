//! The fast path for a block of an edge list in which nothing needs care: every line has the same number of fields,
//! with no quotes, comments, padding or blank lines. It refuses nothing: any other block is left to the careful
//! reader, and a property test holds the two to the same result.
//!
//! Separators are found 64 bytes at a time with the vector instructions that every x86-64 and ARM processor has, and
//! integers are read eight digits at a time in a machine word.

use netplace::Label;
use wide::u8x16;

use super::edge_list::List;
use crate::Result;
use crate::collect::Feeder;
use crate::formats::delimited::Dialect;

/// Feeds the ties of `text` and returns true, or feeds none and returns false. `separators` is scratch.
pub fn read(text: &str, dialect: Dialect, list: &List, separators: &mut Vec<u32>, feeder: &mut Feeder) -> Result<bool> {
    feeder.flush()?;
    let delimiter = dialect.delimiter.unwrap_or(b' ');
    if list.ends.iter().any(|&end| end >= list.width) || !text.ends_with('\n') || delimiter.is_ascii_digit() {
        return Ok(false);
    }
    let separators = find_separators(text.as_bytes(), delimiter, separators);
    if list.width == 2
        && list.ends == [0, 1]
        && push_integer_pairs(text.as_bytes(), separators, dialect, feeder).is_some()
    {
        return Ok(true);
    }
    feeder.batch.clear();
    // Beyond ASCII there is other white space, and a tuple has spaces inside it.
    let spaced = dialect.delimiter.is_none();
    let plain = (!spaced || text.is_ascii() && !text.contains('('))
        && push_rows(text, separators, [delimiter, if spaced { b'\t' } else { delimiter }], list, feeder).is_some();
    if !plain {
        feeder.batch.clear();
    }
    Ok(plain)
}

/// The position of each delimiter and control character.
fn find_separators<'a>(bytes: &[u8], delimiter: u8, positions: &'a mut Vec<u32>) -> &'a [u32] {
    let (chunks, rest) = bytes.as_chunks::<64>();
    let mut last = [b'x'; 64];
    last[..rest.len()].copy_from_slice(rest);
    let mut count = 0;
    for (chunk, start) in chunks.iter().chain([&last]).zip((0u32..).step_by(64)) {
        let mut mask = chunk.as_chunks::<16>().0.iter().rev().fold(0u64, |mask, &lane| {
            let lane = u8x16::from(lane);
            let found = lane.simd_eq(u8x16::splat(delimiter)) | lane.min(u8x16::splat(0x1F)).simd_eq(lane);
            mask << 16 | u64::from(found.to_bitmask())
        });
        if positions.len() < count + 72 {
            positions.resize(2 * count + 72, 0);
        }
        let end = count + mask.count_ones() as usize;
        // Twelve at a time, needed or not: that costs less than a loop whose length cannot be predicted.
        while count < end {
            for position in &mut positions[count..count + 12] {
                *position = start + mask.trailing_zeros();
                mask &= mask.wrapping_sub(1);
            }
            count += 12;
        }
        count = end;
    }
    &positions[..count]
}

#[inline]
fn push_rows(text: &str, separators: &[u32], delimiters: [u8; 2], list: &List, feeder: &mut Feeder) -> Option<()> {
    let (bytes, width) = (text.as_bytes(), list.width);
    let carriage_return = text.ends_with("\r\n");
    let rows = separators.chunks_exact(width + usize::from(carriage_return));
    rows.remainder().is_empty().then_some(())?;
    let mut start = 0;
    for row in rows {
        let line_feed = row[row.len() - 1] as usize;
        let ends_well = !carriage_return || row[width - 1] as usize + 1 == line_feed && bytes[line_feed - 1] == b'\r';
        let split_well = row[..width - 1]
            .iter()
            .all(|&at| bytes[at as usize] == delimiters[0] || bytes[at as usize] == delimiters[1]);
        (ends_well && split_well && bytes[line_feed] == b'\n').then_some(())?;
        let span =
            |column: usize| (if column == 0 { start } else { row[column - 1] as usize + 1 }, row[column] as usize);
        if width > 2 {
            (0..width).all(|column| is_ordinary(bytes, span(column))).then_some(())?;
        }
        let [a, b] = [span(list.ends[0]), span(list.ends[1])];
        if let (Some(a), Some(b)) = (integer(bytes, a), integer(bytes, b)) {
            feeder.batch.push(Label::Integer(a));
            feeder.batch.push(Label::Integer(b));
        } else {
            (is_ordinary(bytes, a) && is_ordinary(bytes, b)).then_some(())?;
            let ends = [text.get(a.0..a.1)?, text.get(b.0..b.1)?];
            (!list.is_header(ends)).then_some(())?;
            feeder.batch.push(ends[0].into());
            feeder.batch.push(ends[1].into());
        }
        start = line_feed + 1;
    }
    Some(())
}

/// Whether the careful reader would take this field just as it stands.
#[inline]
fn is_ordinary(bytes: &[u8], (start, end): (usize, usize)) -> bool {
    start < end
        && bytes[start].is_ascii_graphic()
        && bytes[end - 1].is_ascii_graphic()
        && !matches!(bytes[start], b'"' | b'#' | b'%' | b'\'' | b'=' | b'{')
        && !bytes[start..].starts_with(b"sep=")
}

/// The commonest block of all: two plain integers on each line. Each step is one short loop over many fields.
fn push_integer_pairs(bytes: &[u8], separators: &[u32], dialect: Dialect, feeder: &mut Feeder) -> Option<()> {
    const GROUP: usize = 512;
    let signs = dialect.delimiter.map_or([b' ', b'\t'], |sign| [sign; 2]);
    let (mut words, mut lengths, mut low, mut high) = ([0; GROUP], [0; GROUP], [0; GROUP], [0; GROUP]);
    let mut previous = u32::MAX;
    for ends in separators.chunks(GROUP) {
        let (lines, rest) = ends.as_chunks::<2>();
        let is_line = |&[middle, end]: &[u32; 2]| {
            let sign = bytes[middle as usize];
            (bytes[end as usize] == b'\n') & ((sign == signs[0]) | (sign == signs[1]))
        };
        (rest.is_empty() && lines.iter().all(is_line)).then_some(())?;
        lengths[0] = ends[0].wrapping_sub(previous) - 1;
        for (length, (end, before)) in lengths[1..].iter_mut().zip(ends[1..].iter().zip(ends)) {
            *length = end - before - 1;
        }
        let lengths = &lengths[..ends.len()];
        let longest = lengths.iter().copied().max()?;
        (longest <= 16).then_some(())?;

        for (word, &end) in words.iter_mut().zip(ends) {
            *word = word_before(bytes, end as usize);
        }
        let mut largest = last_digits(&words, lengths, 0, &mut low)?;
        if longest > 8 {
            for (word, &end) in words.iter_mut().zip(ends) {
                *word = word_before(bytes, (end as usize).saturating_sub(8));
            }
            largest += 100_000_000 * last_digits(&words, lengths, 8, &mut high)?;
            for (low, high) in low.iter_mut().zip(high).take(ends.len()) {
                *low += 100_000_000 * high;
            }
        }
        feeder.batch.push_integers(&low[..ends.len()], largest);
        previous = ends[ends.len() - 1];
    }
    Some(())
}

/// The eight bytes before `end`, with zeros for any before the start.
#[inline(always)]
fn word_before(bytes: &[u8], end: usize) -> u64 {
    match bytes[..end].last_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => bytes[..end].iter().fold(0, |word, &byte| word >> 8 | u64::from(byte) << 56),
    }
}

/// Reads the digits that end each word, which is `skipped` bytes short of the end of a field of this length. Returns
/// the largest value, unless some field is not a plain integer.
#[multiversion::multiversion(targets = "simd")]
fn last_digits(words: &[u64], lengths: &[u32], skipped: u32, values: &mut [u64]) -> Option<u64> {
    let (mut largest, mut faults) = (0, 0);
    for ((value, &word), &length) in values.iter_mut().zip(words).zip(lengths) {
        let (length, left) = (u64::from(length), u64::from(length.saturating_sub(skipped)));
        let unused = 64 - 8 * left.clamp(1, 8);
        let digits = if left == 0 { 0 } else { (word ^ (EACH * 0x30)) >> unused };
        let leading_zero = (digits & 0xFF == 0) & (length > 1) & (1..=8).contains(&left);
        faults |= non_digits(digits) | u64::from(leading_zero) | u64::from(length == 0);
        *value = value_of(digits << unused);
        largest = largest.max(*value);
    }
    (faults == 0).then_some(largest)
}

const EACH: u64 = 0x0101_0101_0101_0101;

/// Not zero if some byte is over 9.
#[inline(always)]
fn non_digits(word: u64) -> u64 {
    (word.wrapping_add(EACH * 0x76) | word) & (EACH * 0x80)
}

/// The number whose eight digits are the bytes of `word`, the first in the lowest.
#[inline(always)]
fn value_of(word: u64) -> u64 {
    let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The value of a plain integer of up to 16 digits, unless it is too near the end of the block to load.
#[inline(always)]
fn integer(bytes: &[u8], (start, end): (usize, usize)) -> Option<i64> {
    let length = end - start;
    if bytes[start] == b'0' && length > 1 {
        return None;
    }
    match length {
        1..=8 => digits(bytes, start, length),
        9..=16 => Some(digits(bytes, start, length - 8)? * 100_000_000 + digits(bytes, end - 8, 8)?),
        _ => None,
    }
}

#[inline(always)]
fn digits(bytes: &[u8], start: usize, length: usize) -> Option<i64> {
    let word = (u64::from_le_bytes(*bytes.get(start..)?.first_chunk()?) ^ (EACH * 0x30)) << (64 - 8 * length);
    (non_digits(word) == 0).then(|| value_of(word) as i64)
}
