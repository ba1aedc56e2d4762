//! The encoding of a `.dbf`: from the `.cpg` beside it, or else from the language byte in its header.

use encoding_rs::{UTF_8, WINDOWS_1252};

pub(super) use crate::bytes::code_page::CodePage;
use crate::message;
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::wording::quoted;
use crate::{Error, Result};

impl CodePage {
    /// Many writers leave the language byte at its default, so text that is valid UTF-8 outranks it.
    pub(super) fn of(
        records: &[u8],
        cpg: Option<&[u8]>,
        language: u8,
        options: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<Self> {
        if let Some(asked) = Self::asked(options)? {
            return Ok(asked);
        }
        let cpg = String::from_utf8_lossy(cpg.unwrap_or_default());
        let cpg = cpg.trim_start_matches('\u{FEFF}').trim();
        if let Some(named) = Self::named(cpg) {
            return Ok(named);
        }
        if str::from_utf8(records).is_ok() {
            return Ok(Self::Web(UTF_8));
        }
        match of_language(language).and_then(Self::numbered) {
            Some(page) => Ok(page),
            None if !cpg.is_empty() => Err(Error::new(message!(
                "has a .cpg that says {}, which is no known code page; give `--*encoding`",
                quoted(cpg)
            ))),
            None => {
                notices.note(message!(
                    "its .dbf names no encoding, so it was read as Windows-1252; `--*encoding` names another"
                ));
                Ok(Self::Web(WINDOWS_1252))
            }
        }
    }
}

/// The code page of a language driver.
fn of_language(driver: u8) -> Option<u16> {
    Some(match driver {
        0x01 | 0x0B | 0x0D | 0x0F | 0x11 | 0x15 | 0x18 | 0x19 | 0x1B => 437,
        0x02 | 0x0A | 0x0E | 0x10 | 0x12 | 0x14 | 0x16 | 0x1A | 0x1D | 0x25 | 0x37 => 850,
        0x03 | 0x57..=0x59 => 1252,
        0x04 => 10000,
        0x08 | 0x17 | 0x66 => 865,
        0x13 | 0x7B => 932,
        0x1C | 0x6C => 863,
        0x1F | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
        0x24 => 860,
        0x26 | 0x65 => 866,
        0x4D | 0x7A => 936,
        0x4E | 0x79 => 949,
        0x4F | 0x78 => 950,
        0x50 | 0x7C => 874,
        0x67 => 861,
        0x6A | 0x86 => 737,
        0x6B | 0x88 => 857,
        0x7D => 1255,
        0x7E => 1256,
        0xC8 => 1250,
        0xC9 => 1251,
        0xCA => 1254,
        0xCB => 1253,
        0xCC => 1257,
        _ => return None,
    })
}
