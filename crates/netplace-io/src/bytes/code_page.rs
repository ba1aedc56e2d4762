//! Encodings by name or number: those of the web, and the code pages of DOS.

use std::io::{self, Read};

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

use crate::options::ReadOptions;
use crate::wording::quoted;
use crate::{Error, Result, message};

pub enum CodePage {
    Web(&'static Encoding),
    Dos(&'static TableType),
}

impl CodePage {
    /// The one that the user named.
    pub fn asked(options: &ReadOptions) -> Result<Option<Self>> {
        let Some(label) = &options.encoding else { return Ok(None) };
        let spellings = [
            label.clone(),
            label.replace(['-', '_'], ""),
            label.replace("-sig", ""),
            label.replace("mac-roman", "mac"),
        ];
        let web = spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        let unknown = || {
            let names = "names such as utf-8, latin1, cp850 or shift_jis";
            Error::new(message!("there is no encoding {}; `--*encoding` takes {}", quoted(label), names))
        };
        web.map(Self::Web).or_else(|| Self::named(label)).map(Some).ok_or_else(unknown)
    }

    /// Such as `UTF-8`, `932`, `ANSI 1251`, `OEM 850` and `88592`.
    pub fn named(name: &str) -> Option<Self> {
        let by_label = |label: &str| Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web);
        let number = name.trim_start_matches(|c: char| !c.is_ascii_digit());
        by_label(name).or_else(|| match number.strip_prefix("8859") {
            Some(part) => by_label(&format!("iso-8859-{}", part.trim_start_matches(['-', '_']))),
            None => Self::numbered(number.parse().ok()?),
        })
    }

    pub fn numbered(number: u16) -> Option<Self> {
        codepage::to_encoding_no_replacement(number)
            .map(Self::Web)
            .or_else(|| DECODING_TABLE_CP_MAP.get(&number).map(Self::Dos))
    }

    pub fn decode(&self, bytes: &[u8]) -> String {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Dos(table) => table.decode_string_lossy(bytes),
        }
    }
}

/// Text in a code page of one byte to a character, as UTF-8.
pub(super) struct Decoded<R> {
    pub(super) reader: R,
    pub(super) page: CodePage,
    pub(super) ready: io::Cursor<String>,
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.position() as usize == self.ready.get_ref().len() {
            let length = self.reader.read(buffer)?;
            self.ready = io::Cursor::new(self.page.decode(&buffer[..length]));
        }
        self.ready.read(buffer)
    }
}
