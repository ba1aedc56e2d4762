//! Reads a result folder back.

use std::path::Path;

use serde_json::Value;

use crate::bytes::{self, Meter};
use crate::formats::delimited::{self, Dialect};
use crate::formats::parquet::{self, Parquet};
use crate::formats::sheet::Sheet;
use crate::options::ReadOptions;
use crate::outcome::{FORMAT_VERSION, Record};
use crate::read::File;
use crate::table::{Column, Table};
use crate::{Error, Result};

pub fn record(folder: &Path) -> Result<Record> {
    let path = folder.join("run.json");
    let refuse = |cause: String| Error::new(cause).in_file(&path.display().to_string(), "");
    let text = std::fs::read(&path).map_err(|_| {
        Error::Missing(format!("{}: no such file, so this is not a result folder", path.display()).into())
    })?;
    let value: Value = serde_json::from_slice(&text).map_err(|error| refuse(format!("is damaged ({error})")))?;
    match value["format_version"].as_u64().filter(|_| value["program"] == "netplace") {
        None => Err(refuse("was not written by netplace".into())),
        Some(version) if version > FORMAT_VERSION.into() => {
            Err(refuse(format!("has format version {version}, from a later netplace; upgrade to read it")))
        }
        Some(_) => serde_json::from_value(value).map_err(|error| refuse(format!("is damaged ({error})"))),
    }
}

pub fn tables(folder: &Path, record: &Record) -> Result<Vec<Table>> {
    let load = |(name, entry): (&String, &Value)| {
        let file = Path::new(entry["file"].as_str().unwrap_or("")).file_name().unwrap_or_default();
        let file = File {
            path: folder.join(file),
            options: ReadOptions { encoding: Some("utf-8".into()), ..ReadOptions::default() },
            flag_prefix: "",
        };
        let table = columns(&file, entry, record.raw_labels).map(|columns| Table { name: name.clone(), columns });
        let whole = |table: Table| if entry["rows"] == table.rows() { Ok(table) } else { Err(changed()) };
        table.and_then(whole).map_err(|error| error.in_file(&file.name(), ""))
    };
    record.tables.iter().map(load).collect()
}

fn changed() -> Error {
    Error::new("is not as netplace wrote it; read it with pandas, or run the command again")
}

fn columns(file: &File, entry: &Value, raw_labels: bool) -> Result<Vec<(String, Column)>> {
    let mut all: Vec<(String, Column)> = Vec::new();
    for part in file.parts()? {
        let content = bytes::open(&part, &Meter::default())?;
        if !parquet::recognises(&content) {
            let text = content.into_text(&file.options)?.whole()?;
            return typed(&delimited::sheet(&text, Dialect::own(raw_labels), usize::MAX)?, entry);
        }
        let more = Parquet::open(content)?.typed_columns()?;
        if all.is_empty() {
            all = more;
            continue;
        }
        for ((_, column), (_, more)) in all.iter_mut().zip(more) {
            match (column, more) {
                (Column::Integers(all), Column::Integers(more)) => all.extend(more),
                (Column::Floats(all), Column::Floats(more)) => all.extend(more),
                (Column::Texts(all), Column::Texts(more)) => {
                    for text in more.iter() {
                        all.push(text);
                    }
                }
                _ => return Err(changed()),
            }
        }
    }
    Ok(all)
}

fn typed(sheet: &Sheet, entry: &Value) -> Result<Vec<(String, Column)>> {
    let column = |(at, name): (usize, &str)| {
        let cells = sheet.rows_from(1).map(|row| row.get(at));
        let column = match entry["columns"][name].as_str() {
            Some("integer") => cells.map(|cell| cell.parse().ok()).collect::<Option<_>>().map(Column::Integers),
            Some("float") => cells
                .map(|cell| if cell.is_empty() { Some(f64::NAN) } else { cell.parse().ok() })
                .collect::<Option<_>>()
                .map(Column::Floats),
            _ => Some(Column::texts(cells)),
        };
        column.map(|column| (name.to_owned(), column)).ok_or_else(changed)
    };
    sheet.rows_from(0).next().ok_or_else(changed)?.cells().enumerate().map(column).collect()
}
