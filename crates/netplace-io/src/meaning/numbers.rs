//! Numbers as people write them. A column is read under the one convention that fits all of its cells.

use crate::formats::cell::{is_missing, is_number, is_withheld, parse, without_flags};
use crate::notices::Notices;
use crate::wording::quoted;
use crate::{Error, Result};
use crate::{Message, message};

/// Lengths, weights and the like, which programs write: a point is a decimal mark unless some cell has a comma.
pub fn measures<'a>(
    cells: impl Iterator<Item = (u64, &'a str)> + Clone,
    asked: Option<char>,
    what: &str,
) -> Result<Vec<Option<f64>>> {
    let asked = asked.or_else(|| cells.clone().all(|cell| !cell.1.contains(',')).then_some('.'));
    // Doubt is then an error, and never a notice.
    Convention { asked, delimiter: Some(b';') }.read(cells, what, &mut Notices::default())
}

/// Statistics offices write −1, −9, −99 and the like for a count that they withhold. Other negatives stay.
pub fn blank_withheld(counts: &mut [Option<f64>], notices: &mut Notices) {
    let is_a_code =
        |count: &f64| *count == -1.0 || *count < 0.0 && count.abs().to_string().bytes().all(|digit| digit == b'9');
    let Some(code) = counts.iter().flatten().copied().find(is_a_code) else { return };
    notices.warn(format!("took counts such as {code} for withheld, and so unknown; if they mean none, write 0"));
    for count in counts {
        count.take_if(|count| is_a_code(count));
    }
}

/// How to settle a column that both conventions fit.
#[derive(Clone, Copy)]
pub struct Convention {
    pub asked: Option<char>,
    pub delimiter: Option<u8>,
}

impl Convention {
    /// The values of `cells`, each with its line; `None` where missing or withheld. `what` names the column in messages.
    pub fn read<'a>(
        self,
        cells: impl Iterator<Item = (u64, &'a str)> + Clone,
        what: &str,
        notices: &mut Notices,
    ) -> Result<Vec<Option<f64>>> {
        let is_flagged = |cell: &str| without_flags(cell) != cell && is_number(without_flags(cell));
        if let Some((line, cell)) = cells.clone().find(|cell| is_flagged(cell.1)) {
            notices.note(message!(
                "ignored the flags after numbers in {}, such as {} on {}",
                what,
                quoted(cell),
                Message::line(line)
            ));
        }
        let cells = cells.map(|(line, cell)| match cell {
            _ if is_withheld(cell) => (line, ""),
            _ if is_flagged(cell) => (line, without_flags(cell)),
            _ => (line, cell),
        });
        let decimal = self.decimal(cells.clone().filter(|cell| !is_missing(cell.1)), what, notices)?;
        let value = |(line, cell): (u64, &str)| match parse(cell, decimal) {
            None if !is_missing(cell) && is_number(cell) => Err(Error::at(
                line,
                format!(
                    "{what} is {}, but other cells have \"{decimal}\" as their decimal mark; write all alike",
                    quoted(cell)
                ),
            )),
            None if !is_missing(cell) => {
                Err(Error::at(line, format!("{what} is {}, which is not a number; correct the cell", quoted(cell))))
            }
            value => Ok(value),
        };
        cells.map(value).collect()
    }

    fn decimal<'a>(
        self,
        cells: impl Iterator<Item = (u64, &'a str)>,
        what: &str,
        notices: &mut Notices,
    ) -> Result<char> {
        match self.asked {
            Some(asked @ ('.' | ',')) => return Ok(asked),
            Some(other) => return Err(Error::new(message!("`--*decimal` takes . or , and not {}", other))),
            None => {}
        }
        let (mut doubtful, mut bare_integers) = (None, false);
        for (line, cell) in cells {
            match (cell.contains(['.', ',']).then(|| (parse(cell, '.'), parse(cell, ','))), &doubtful) {
                (None, _) => bare_integers = true,
                (Some((Some(_), None)), _) => return Ok('.'),
                (Some((None, Some(_))), _) => return Ok(','),
                (Some((Some(point), Some(comma))), None) => doubtful = Some((line, cell, point, comma)),
                _ => {}
            }
        }
        let Some((line, cell, point, comma)) = doubtful else { return Ok('.') };
        // Where commas part the cells, the decimal mark is a point, unless whole numbers make that doubtful.
        let has_comma = cell.contains(',');
        if self.delimiter == Some(b',') && has_comma || self.delimiter != Some(b';') && !has_comma && !bare_integers {
            notices.note(message!(
                "{} {} on {} was read as {}, not {}; `--*decimal ,` says otherwise",
                what,
                quoted(cell),
                Message::line(line),
                point,
                comma
            ));
            return Ok('.');
        }
        Err(Error::at(
            line,
            message!(
                "{} {} could be {} or {}; give the decimal mark, as `--*decimal .` or `--*decimal ,`",
                what,
                quoted(cell),
                point,
                comma
            ),
        ))
    }
}
