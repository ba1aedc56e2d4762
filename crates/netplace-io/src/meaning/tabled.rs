//! A table with the name and the flags that messages about it need.

use crate::Result;
use crate::formats::sheet::Sheet;
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::origin::Origin;

/// A table that has been read, from a file or from memory.
#[derive(Clone, Debug)]
pub struct Tabled {
    pub sheet: Sheet,
    pub origin: Origin,
    pub options: ReadOptions,
    pub flag_prefix: &'static str,
}

impl Tabled {
    /// Interprets the table, naming it in errors and keeping its notices.
    pub fn interpret<T>(
        self,
        work: impl FnOnce(Sheet, &ReadOptions, &mut Notices) -> Result<T>,
    ) -> Result<(T, Origin)> {
        let (mut origin, mut notices) = (self.origin, Notices::default());
        let value = work(self.sheet, &self.options, &mut notices)
            .map_err(|error| error.in_file(&origin.name, self.flag_prefix))?;
        origin.notices.extend(notices.with_flags(self.flag_prefix));
        Ok((value, origin))
    }
}
