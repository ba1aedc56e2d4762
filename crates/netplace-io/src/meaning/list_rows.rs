//! The ties in one row of an edge list, once its columns are known.

use super::edge_list::List;
use super::frame::too_wide;
use crate::formats::cell::{is_missing, is_number};
use crate::formats::sheet::Row;
use crate::origin::is_void;
use crate::wording::{plural, quoted};
use crate::{Error, Message, Result, message};

impl List {
    /// Hands `take` each tie in a row of a network, and each person whom it lists without one.
    #[inline]
    pub fn read_row<'a>(
        &self,
        row: Row<'a>,
        mut take: impl FnMut(&'a str, Option<&'a str>) -> Result<()>,
    ) -> Result<()> {
        let is_absent = |end: &str| self.rules.has_void_ends && is_void(end);
        if !self.rules.more_ends.is_empty() && !row.get(self.ends[0]).is_empty() && row.width() <= self.width {
            let ego = row.get(self.ends[0]);
            let mut alters =
                [self.ends[1]].into_iter().chain(self.rules.more_ends.iter().copied()).map(|column| row.get(column));
            let is_somebody = |alter: &&str| !is_missing(alter) && !self.rules.fillers.contains(*alter);
            return alters.try_for_each(|alter| take(ego, Some(alter).filter(is_somebody)));
        }
        let [a, b] = self.ends_of(row)?;
        if self.rules.says_no_tie(row) || is_absent(a) || is_absent(b) {
            return [a, b].into_iter().filter(|end| !is_absent(end)).try_for_each(|end| take(end, None));
        }
        take(a, Some(b))
    }

    /// The two ends in a row of data.
    #[inline]
    pub fn ends_of<'a>(&self, row: Row<'a>) -> Result<[&'a str; 2]> {
        let ends = self.ends.map(|column| row.get(column));
        let refuse = |cause: Message| Err(Error::at(row.line, message!("{} {}", quoted(&row.text()), cause)));
        if ends.contains(&"") {
            // A line that was mended by hand, with a space for the tab.
            let spaced = row
                .get(0)
                .split_once(' ')
                .map(|(a, b)| [a, b.trim_start()])
                .filter(|_| self.tabbed && row.width() == 1);
            if let Some(both) = spaced.filter(|both| both.iter().all(|end| end.parse::<u64>().is_ok())) {
                return Ok(self.ends.map(|column| both[column.min(1)]));
            }
            return match row.filled() {
                1 if ends == ["", ""] => refuse("has neither end of a tie; if it is a total, take the row out".into()),
                1 => refuse(message!(
                    "has one field, and a tie needs two; mend the row, or give `--*delimiter` (people without ties go \
                     in `--nodes`)"
                )),
                _ => refuse("lacks an end of the tie; fill it in, or take the row out".into()),
            };
        }
        if self.is_header(ends) {
            return refuse(message!("repeats the header; take the row out, or give `--*header no` if it is a tie"));
        }
        match row.width() {
            width if !self.strict || width == self.width => Ok(ends),
            width if width < self.width && (self.skip > 0 || row.fields() == self.width) => Ok(ends),
            _ if self.skip > 0 => Err(too_wide(row, self.width)),
            width => refuse(message!(
                "has {} where others have {}; quote labels that hold the delimiter, or give `--*columns 1,2` to \
                 ignore the rest",
                plural(width, "field"),
                self.width
            )),
        }
    }

    #[inline]
    pub fn is_header(&self, ends: [&str; 2]) -> bool {
        self.strict
            && self.skip > 0
            && (0..2).all(|end| self.header.get(self.ends[end]).is_some_and(|name| name == ends[end]))
            && !is_number(ends[0])
    }
}
