//! Excel workbooks. Cells are streamed, so a stray one far from the rest costs nothing.

use std::io::Cursor;

use calamine::{DataRef, Reader as _, Xlsx};

use super::cell::unambiguous;
use super::sheet::Sheet;
use super::{Format, Parsed, Reader, Records, delimited};
use crate::bytes::Content;
use crate::options::ReadOptions;
use crate::wording::{quoted, some};
use crate::{Error, Result, limits};

pub(super) const FORMAT: Format = Format { name: "xlsx", also: &[], reader: Reader::Binary { recognises, read } };

/// A cell's row, column and text.
type Cell = (u32, u32, String);

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("is not a readable xlsx workbook ({cause}); save it again, or as CSV"))
}

fn recognises(content: &Content) -> bool {
    matches!(content, Content::Archive(archive) if archive.names().any(|name| name == "xl/workbook.xml"))
}

fn read(content: Content, options: &ReadOptions) -> Result<Parsed> {
    let bytes = content.into_bytes()?;
    let sheet = std::panic::catch_unwind(|| read_workbook(&bytes, options)).map_err(|_| damaged("it is damaged"))??;
    Ok(Parsed::Records(Records::Sheet(sheet)))
}

/// The sheet that was asked for, or else the one with the most cells.
fn read_workbook(bytes: &[u8], options: &ReadOptions) -> Result<Sheet> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let mut names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    if let Some(asked) = &options.sheet {
        if !names.contains(asked) {
            return Err(Error::new(format!("has no sheet {}; --*sheet takes one of {}", quoted(asked), some(&names))));
        }
        names = vec![asked.clone()];
    }
    let mut filled = Vec::new();
    for name in names {
        filled.extend(Some(cells(&mut workbook, &name)?).filter(|cells| !cells.is_empty()).map(|cells| (name, cells)));
    }
    let several = filled.len() > 1;
    let (name, cells) = filled.into_iter().rev().max_by_key(|sheet| sheet.1.len()).ok_or_else(super::empty)?;
    let mut sheet = arrange(cells, options)?;
    sheet
        .notices
        .extend(several.then(|| format!("read the sheet {}, the largest; --*sheet picks another", quoted(&name))));
    Ok(sheet)
}

fn cells(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Vec<Cell>> {
    let (mut reader, mut cells, mut bytes) = (workbook.worksheet_cells_reader(name).map_err(damaged)?, Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) => unambiguous(*value),
            DataRef::Bool(value) => value.to_string(),
            DataRef::SharedString(text) => text.trim().into(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.trim().into(),
            // Not a bare number, so that an id which Excel turned into a date is noticed.
            DataRef::DateTime(date) => format!("date {}", date.as_f64()),
            DataRef::Error(error) => error.to_string(),
        };
        bytes += text.len() + size_of::<Cell>();
        if bytes > limits::DOCUMENT_BYTES {
            return Err(damaged("its cells are over 4 GiB"));
        }
        cells.extend((!text.is_empty()).then_some((row, column, text)));
    }
    Ok(cells)
}

/// Rows and columns that are empty throughout are left out.
fn arrange(mut cells: Vec<Cell>, options: &ReadOptions) -> Result<Sheet> {
    cells.sort_by_key(|cell| (cell.0, cell.1));
    let columns: Vec<u32> =
        cells.iter().map(|cell| cell.1).collect::<std::collections::BTreeSet<_>>().into_iter().collect();
    let rows = || cells.chunk_by(|a, b| a.0 == b.0);
    if rows().count() * columns.len() > 64 * cells.len() + 50_000_000 {
        return Err(damaged("its cells are scattered, not a table"));
    }
    // A CSV file that was opened with the wrong delimiter has each line in one cell.
    if columns.len() == 1 {
        let text: String = cells.iter().flat_map(|cell| [&cell.2[..], "\n"]).collect();
        let dialect = delimited::detect(&text, options)?;
        if dialect.delimiter.is_some() {
            return delimited::sheet(&text, dialect, usize::MAX);
        }
    }
    let mut sheet = Sheet::default();
    for row in rows() {
        let text = |column: &u32| row.binary_search_by_key(column, |cell| cell.1).map_or("", |at| &row[at].2);
        sheet.push(u64::from(row[0].0) + 1, columns.iter().map(text));
    }
    // Numbers that were typed as text are no surer here than in a file of semicolons.
    sheet.delimiter = Some(b';');
    Ok(sheet)
}
