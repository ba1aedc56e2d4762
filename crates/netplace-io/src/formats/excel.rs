//! Excel workbooks, new and old. The cells of an xlsx are streamed, so a stray one far from the rest costs nothing.

use std::io::Cursor;

use calamine::{Data, DataRef, Reader as _, SheetType, SheetVisible, Xls, Xlsx};

use super::cell::unambiguous;
use super::sheet::Sheet;
use super::{Format, Parsed, Reader, Records, delimited};
use crate::bytes::Content;
use crate::message;
use crate::options::{ReadOptions, Setting};
use crate::wording::{quoted, some};
use crate::{Error, Result, limits};

/// The delimiter splits a sheet that has each line of a CSV file in one cell.
const WORKBOOK_SETTINGS: &[Setting] = &[Setting::Header, Setting::Delimiter, Setting::Sheet];

pub(super) const XLSX: Format = Format {
    name: "xlsx",
    also: &[],
    settings: WORKBOOK_SETTINGS,
    reader: Reader::Binary { recognises: is_new, read: read_new },
};
pub(super) const XLS: Format = Format {
    name: "xls",
    also: &[],
    settings: WORKBOOK_SETTINGS,
    reader: Reader::Binary { recognises: is_old, read: read_old },
};

/// A cell's row, column and text.
type Cell = (u32, u32, String);

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("is not a readable Excel workbook ({cause}); save it again without a password, or as CSV"))
}

fn is_new(content: &Content) -> bool {
    matches!(content, Content::Archive(archive) if archive.names().any(|name| name == "xl/workbook.xml"))
}

fn is_old(content: &Content) -> bool {
    content.start().starts_with(&[0xD0, 0xCF, 0x11, 0xE0])
}

/// The library panics on some damaged files.
fn guarded(read: impl FnOnce() -> Result<Sheet> + std::panic::UnwindSafe) -> Result<Parsed> {
    let sheet = std::panic::catch_unwind(read).map_err(|_| damaged("it is damaged"))??;
    Ok(Parsed::Records(Records::Sheet(sheet)))
}

fn read_new(content: Content, options: &ReadOptions) -> Result<Parsed> {
    let bytes = content.into_bytes(limits::DOCUMENT_BYTES)?;
    guarded(|| {
        let mut workbook = Xlsx::new(Cursor::new(&bytes[..])).map_err(damaged)?;
        let sheets = workbook.sheets_metadata().to_vec();
        pick_sheet(&sheets, options, |name| streamed_cells(&mut workbook, name))
    })
}

fn read_old(content: Content, options: &ReadOptions) -> Result<Parsed> {
    let bytes = content.into_bytes(limits::OLD_WORKBOOK_BYTES)?;
    guarded(|| {
        let mut workbook = Xls::new(Cursor::new(&bytes[..])).map_err(damaged)?;
        let sheets = workbook.sheets_metadata().to_vec();
        pick_sheet(&sheets, options, |name| {
            let range = workbook.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            let cell =
                |(row, column, value): (usize, usize, &Data)| (top + row as u32, left + column as u32, text(value));
            Ok(Filled {
                cells: range.used_cells().map(cell).filter(|cell| !cell.2.is_empty()).collect(),
                uncalculated: None,
            })
        })
    })
}

#[derive(Default)]
struct Filled {
    cells: Vec<Cell>,
    /// The first line with a formula whose value the file lacks.
    uncalculated: Option<u64>,
}

/// The sheet that was asked for, or else the visible one with the most cells.
fn pick_sheet(
    sheets: &[calamine::Sheet],
    options: &ReadOptions,
    mut read: impl FnMut(&str) -> Result<Filled>,
) -> Result<Sheet> {
    let worksheets = || sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let is_wanted = |sheet: &&calamine::Sheet| match &options.sheet {
        Some(asked) => sheet.name == *asked,
        None => sheet.visible == SheetVisible::Visible,
    };
    if let (Some(asked), None) = (&options.sheet, worksheets().find(is_wanted)) {
        let names = some(worksheets().map(|sheet| &sheet.name));
        return Err(Error::new(message!("has no sheet {}; `--*sheet` takes one of {}", quoted(asked), names)));
    }
    let mut candidates = Vec::new();
    for sheet in worksheets().filter(is_wanted) {
        candidates.push((&sheet.name, read(&sheet.name)?));
    }
    candidates.retain(|(_, filled)| !filled.cells.is_empty() || filled.uncalculated.is_some());
    let several = candidates.len() > 1;
    let (name, filled) =
        candidates.into_iter().rev().max_by_key(|(_, filled)| filled.cells.len()).ok_or_else(super::empty)?;

    let mut sheet = arrange(filled.cells, options)?;
    if several {
        sheet.notices.note(message!("read the sheet {}, the largest; `--*sheet` picks another", quoted(name)));
    }
    if let Some(line) = filled.uncalculated {
        sheet.notices.warn(format!(
            "has formulas that were never calculated, the first on line {line}, and those cells count as empty; open \
             the workbook in a spreadsheet program and save it"
        ));
    }
    Ok(sheet)
}

fn streamed_cells(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Filled> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut filled, mut bytes) = (Filled::default(), 0);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = cell.pos;
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            filled.uncalculated.get_or_insert(u64::from(row) + 1);
        }
        let text = text(&cell.value.into());
        if text.is_empty() {
            continue;
        }
        bytes += text.len() + size_of::<Cell>();
        if bytes > limits::DOCUMENT_BYTES {
            return Err(damaged("its cells are over 4 GiB"));
        }
        filled.cells.push((row, column, text));
    }
    Ok(filled)
}

fn text(value: &Data) -> String {
    match value {
        Data::Empty => String::new(),
        Data::Int(value) => value.to_string(),
        Data::Float(value) => unambiguous(*value),
        Data::Bool(value) => value.to_string(),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text.trim().into(),
        // Not a bare number, so that an id which Excel turned into a date is noticed.
        Data::DateTime(date) => format!("date {}", date.as_f64()),
        Data::Error(error) => error.to_string(),
    }
}

/// Rows and columns that are empty throughout are left out.
fn arrange(mut cells: Vec<Cell>, options: &ReadOptions) -> Result<Sheet> {
    if cells.is_empty() {
        return Err(Error::new(
            "has only formulas that were never calculated; open it in a spreadsheet program and save it",
        ));
    }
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
