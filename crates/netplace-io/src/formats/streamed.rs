//! The formats whose [`Records`] are left unread until their columns are known: delimited text and Parquet.

use super::parquet::{self, Parquet};
use super::{Format, Parsed, Reader, Records, delimited};
use crate::Result;
use crate::bytes::{Content, Text};
use crate::options::{ReadOptions, Setting};

const DELIMITED: Reader = Reader::Text { recognises: |_| false, read: open_delimited };
const TEXT_SETTINGS: &[Setting] = &[Setting::Header, Setting::Encoding, Setting::Delimiter];

pub(super) const CSV: Format =
    Format { name: "csv", also: &["tsv", "txt"], settings: TEXT_SETTINGS, reader: DELIMITED };
// These name a layout of the records, which is the next stage's to follow.
pub const EDGE_LIST: Format = Format { name: "edgelist", also: &["edges"], settings: TEXT_SETTINGS, reader: DELIMITED };
pub const MATRIX: Format = Format { name: "matrix", also: &[], settings: TEXT_SETTINGS, reader: DELIMITED };
pub const POINTS: Format = Format { name: "points", also: &[], settings: TEXT_SETTINGS, reader: DELIMITED };
pub const LAYOUTS: [&str; 3] = [EDGE_LIST.name, MATRIX.name, POINTS.name];

pub(super) const PARQUET: Format = Format {
    name: "parquet",
    also: &["pq"],
    settings: &[],
    reader: Reader::Binary { recognises: parquet::recognises, read: open_parquet },
};

fn open_delimited(text: Text, options: &ReadOptions) -> Result<Parsed> {
    let dialect = delimited::detect(text.head(), options)?;
    Ok(Parsed::Records(Records::Delimited(text, dialect)))
}

fn open_parquet(content: Content, _: &ReadOptions) -> Result<Parsed> {
    Ok(Parsed::Records(Records::Parquet(Parquet::open(content)?)))
}
