//! Rows and columns. The two kinds that can outgrow memory are left unread, so that they can be streamed.

use super::delimited::{self, Dialect};
use super::parquet::Parquet;
use super::sheet::Sheet;
use crate::Result;
use crate::bytes::Text;
use crate::notices::Notices;

pub enum Records {
    Delimited(Text, Dialect),
    Parquet(Parquet),
    Sheet(Sheet),
}

impl Records {
    pub fn into_sheet(self) -> Result<Sheet> {
        match self {
            Records::Delimited(text, dialect) => {
                let mut notices = Notices::default();
                let mut sheet =
                    text.read(&mut notices, |text| delimited::sheet(&text.whole()?, dialect, usize::MAX))?;
                sheet.notices.extend(notices);
                Ok(sheet)
            }
            Records::Parquet(parquet) => parquet.sheet(),
            Records::Sheet(sheet) => Ok(sheet),
        }
    }
}
