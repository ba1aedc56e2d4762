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
use crate::Result;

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
    sheet.notices.note_each(comments_notice(rows.comments.count));
    Ok(sheet)
}
