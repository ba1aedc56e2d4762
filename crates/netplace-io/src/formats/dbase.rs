//! The `.dbf` table of a shapefile. Every field is kept as text, so that a numeric id keeps its spelling.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::cell::unambiguous;
use super::sheet::Sheet;
use crate::options::ReadOptions;
use crate::{Error, Result};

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

    let code_page =
        code_page.map(|text| String::from_utf8_lossy(text).trim().replace("ANSI ", "").replace("88591", "latin1"));
    let declared = code_page
        .and_then(|page| Encoding::for_label(page.as_bytes()).or(Encoding::for_label(format!("cp{page}").as_bytes())));
    let encoding =
        options.encoding()?.or(declared).unwrap_or(if str::from_utf8(records).is_ok() { UTF_8 } else { WINDOWS_1252 });
    let decode = |bytes: &[u8]| {
        encoding.decode_without_bom_handling(bytes.split(|&byte| byte == 0).next().unwrap_or(bytes)).0.trim().to_owned()
    };

    let mut sheet = Sheet::with_header(fields.iter().map(|field| decode(&field[..11])));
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
