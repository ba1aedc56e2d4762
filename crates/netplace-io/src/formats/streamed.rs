//! The formats whose [`Records`] are left unread until their columns are known: delimited text and Parquet.

use super::parquet::{self, Parquet};
use super::{Format, Parsed, Reader, Records, delimited};
use crate::Result;
use crate::bytes::{Content, Text};
use crate::options::ReadOptions;

const DELIMITED: Reader = Reader::Text { recognises: |_| false, read: open_delimited };

pub(super) const CSV: Format = Format { name: "csv", also: &["tsv", "txt"], reader: DELIMITED };
// These name a layout of the records, which is the next stage's to follow.
pub const EDGE_LIST: Format = Format { name: "edgelist", also: &["edges"], reader: DELIMITED };
pub const MATRIX: Format = Format { name: "matrix", also: &[], reader: DELIMITED };
pub const POINTS: Format = Format { name: "points", also: &[], reader: DELIMITED };

pub(super) const PARQUET: Format = Format {
    name: "parquet",
    also: &["pq"],
    reader: Reader::Binary { recognises: parquet::recognises, read: open_parquet },
};

fn open_delimited(text: Text, options: &ReadOptions) -> Result<Parsed> {
    let dialect = delimited::detect(text.head(), options)?;
    Ok(Parsed::Records(Records::Delimited(text, dialect)))
}

fn open_parquet(content: Content, _: &ReadOptions) -> Result<Parsed> {
    Ok(Parsed::Records(Records::Parquet(Parquet::open(content)?)))
}
