//! The `.dbf` table of a shapefile. Every field is kept as text, so that a numeric id keeps its spelling.

use super::code_page::CodePage;
use crate::formats::cell::unambiguous;
use crate::formats::sheet::Sheet;
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::{Error, Result};

const LANGUAGE_BYTE: usize = 29;

/// The rows that are not marked as deleted, and for every row whether it is.
pub fn read(bytes: &[u8], code_page: Option<&[u8]>, options: &ReadOptions) -> Result<(Sheet, Vec<bool>)> {
    let damaged = || Error::new("has a .dbf that is cut off or damaged; fetch it again");
    let number = |at: usize, length: usize| {
        Some(bytes.get(at..at + length)?.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte)))
    };
    let (count, start, length) =
        (number(4, 4).ok_or_else(damaged)?, number(8, 2).ok_or_else(damaged)?, number(10, 2).ok_or_else(damaged)?);
    let records = bytes.get(start..start + count * length).filter(|_| length > 0).ok_or_else(damaged)?;
    let fields: Vec<&[u8; 32]> =
        bytes.get(32..start).ok_or_else(damaged)?.as_chunks().0.iter().take_while(|field| field[0] != b'\r').collect();
    if fields.iter().any(|field| field[16] == 0)
        || fields.iter().map(|field| usize::from(field[16])).sum::<usize>() >= length
    {
        return Err(damaged());
    }

    let mut notices = Notices::default();
    let code_page = CodePage::of(records, code_page, bytes[LANGUAGE_BYTE], options, &mut notices)?;
    let decode =
        |bytes: &[u8]| code_page.decode(bytes.split(|&byte| byte == 0).next().unwrap_or(bytes)).trim().to_owned();

    let mut sheet = Sheet::with_header(fields.iter().map(|field| decode(&field[..11])));
    sheet.notices = notices;
    for (record, row) in records.chunks(length).zip(1..).filter(|(record, _)| record[0] != b'*') {
        let mut rest = &record[1..];
        let cell = |field: &&[u8; 32]| {
            let text = decode(rest.split_off(..usize::from(field[16])).unwrap_or_default());
            match (field[11], text.parse()) {
                (b'N' | b'F', Ok(value)) if text.contains('.') => unambiguous(value),
                (b'N' | b'F', Err(_)) if text.starts_with('*') => String::new(),
                _ => text,
            }
        };
        sheet.push(row, fields.iter().map(cell));
    }
    Ok((sheet, records.chunks(length).map(|record| record[0] == b'*').collect()))
}
