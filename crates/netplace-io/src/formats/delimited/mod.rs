//! Text with a delimiter between its fields.

mod detect;
mod dialect;
pub mod formula;
pub mod split;

pub use detect::detect;
pub use dialect::Dialect;
use netplace::internal::Strings;
use split::{Rows, comments_notice};

use super::sheet::Sheet;
use super::{Format, Parsed, Reader, Records};
use crate::Result;
use crate::bytes::Text;
use crate::options::ReadOptions;

const READER: Reader = Reader::Text { recognises: |_| false, read };
pub const FORMAT: Format = Format { name: "csv", also: &["tsv", "txt"], reader: READER };
// These name a layout of the records, which is the next stage's to follow.
pub const EDGE_LIST: Format = Format { name: "edgelist", also: &["edges"], reader: READER };
pub const MATRIX: Format = Format { name: "matrix", also: &[], reader: READER };
pub const POINTS: Format = Format { name: "points", also: &[], reader: READER };

fn read(text: Text, options: &ReadOptions) -> Result<Parsed> {
    let dialect = detect(text.head(), options)?;
    Ok(Parsed::Records(Records::Delimited(text, dialect)))
}

/// The first `most` rows of `text`.
pub fn sheet(text: &str, dialect: Dialect, most: usize) -> Result<Sheet> {
    let mut sheet = Sheet::default();
    sheet.delimiter = Some(dialect.delimiter.unwrap_or(b' '));
    let (mut rows, mut fields) = (Rows::new(text, 1, dialect), Strings::default());
    while sheet.len() < most
        && let Some(line) = rows.next(&mut fields)?
    {
        sheet.push(line, fields.iter());
        if sheet.len() == 1 {
            let comment = std::mem::take(&mut rows.comments).last.trim_start_matches(['#', '%']);
            if let Ok(Some(_)) = Rows::new(comment, 1, dialect).next(&mut fields) {
                sheet.comment_above = fields.iter().map(String::from).collect();
            }
        }
    }
    sheet.notices.extend(comments_notice(rows.comments.count));
    Ok(sheet)
}
