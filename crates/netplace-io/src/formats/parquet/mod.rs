//! Parquet. It can be read whole, or by row groups and only some columns.

mod cells;
mod schema;

use std::sync::Mutex;

pub use cells::Cells;
use cells::next_cells;
use parquet::column::reader::ColumnReader;
use parquet::file::reader::{FileReader, SerializedFileReader};
use schema::Implied;

use super::sheet::Sheet;
use crate::bytes::{Content, Seekable};
use crate::geometry::Crs;
use crate::table::Column;
use crate::{Error, Result, limits};

const BATCH_ROWS: usize = 1 << 15;

pub struct Parquet {
    /// Readers of one file share its cursor, so only one may fetch pages at a time.
    file: Mutex<Box<dyn FileReader>>,
    /// The index and name of each column that is read.
    columns: Vec<(usize, String)>,
    times: Vec<usize>,
    /// The number of rows before each row group, and after the last.
    offsets: Vec<u64>,
    implied: Vec<Implied>,
    /// Those of its folders, until they are asked for.
    partitions: Vec<Implied>,
    /// The columns that hold lists, which are not read.
    pub lists: Vec<String>,
    /// GeoParquet's column of shapes, and their system.
    pub geometry: Option<(String, Crs)>,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("is not a readable Parquet file ({cause}); if it is cut off, fetch it again"))
}

/// The library panics on some damaged files.
fn guarded<T>(work: impl FnOnce() -> parquet::errors::Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|_| damaged("it is damaged"))?.map_err(damaged)
}

pub fn recognises(content: &Content) -> bool {
    content.start().starts_with(b"PAR1")
}

impl Parquet {
    pub fn open(content: Content) -> Result<Self> {
        let partitions = content.path().map(Implied::partitions).unwrap_or_default();
        let (size, file): (u64, Box<dyn FileReader>) = match content.into_seekable()? {
            Seekable::File(file) => (file.metadata()?.len(), Box::new(guarded(|| SerializedFileReader::new(file))?)),
            Seekable::Memory(bytes) => {
                (bytes.len() as u64, Box::new(guarded(|| SerializedFileReader::new(bytes::Bytes::from(bytes)))?))
            }
        };
        let metadata = file.metadata().file_metadata();
        let columns = schema::columns(metadata);
        let mut offsets = vec![0u64];
        for group in file.metadata().row_groups() {
            offsets.push(offsets[offsets.len() - 1].saturating_add(group.num_rows() as u64));
        }
        if columns.is_empty() || offsets[offsets.len() - 1] > limits::unpacked_bytes(size) {
            return Err(damaged("it has no plain columns, or declares more rows than its size allows"));
        }
        let (implied, lists) = (Implied::range(metadata).into_iter().collect(), schema::lists(metadata));
        let (geometry, times) = (schema::geometry(metadata), schema::times(metadata, &columns));
        Ok(Self { file: Mutex::new(file), columns, times, offsets, implied, partitions, lists, geometry })
    }

    pub fn header(&self) -> Vec<String> {
        self.columns.iter().map(|column| &column.1).chain(self.implied.iter().map(Implied::name)).cloned().collect()
    }

    /// The columns that the names of its folders give, such as `source` for `source=7`.
    pub fn partition_names(&self) -> impl Iterator<Item = String> {
        self.partitions.iter().map(|partition| partition.name().clone())
    }

    /// Makes those a part of the table.
    pub fn add_partitions(&mut self) {
        self.implied.append(&mut self.partitions);
    }

    /// The number of row groups.
    pub fn groups(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether [`Self::scan`] can read this column of the sheet.
    pub fn stores(&self, column: usize) -> bool {
        column < self.columns.len()
    }

    /// Calls `take` with the number of rows so far and a stretch of each of `columns`, until it returns false.
    pub fn scan(
        &self,
        group: usize,
        columns: &[usize],
        mut take: impl FnMut(u64, Vec<Cells>) -> Result<bool>,
    ) -> Result<bool> {
        let lock = || self.file.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let schema = lock().metadata().file_metadata().schema_descr_ptr();
        let open = |&at: &usize| guarded(|| lock().get_row_group(group)?.get_column_reader(self.columns[at].0));
        let mut readers: Vec<ColumnReader> = columns.iter().map(open).collect::<Result<_>>()?;
        let mut done = self.offsets[group];
        while done < self.offsets[group + 1] {
            let (rows, file) = (BATCH_ROWS.min((self.offsets[group + 1] - done) as usize), lock());
            let next = |(reader, &at): (&mut ColumnReader, &usize)| {
                guarded(|| next_cells(reader, &schema.column(self.columns[at].0), rows))
            };
            let cells: Vec<Cells> = readers.iter_mut().zip(columns).map(next).collect::<Result<_>>()?;
            drop(file);
            if cells.iter().any(|cells| cells.rows() != rows) {
                return Err(damaged("a column is shorter than declared"));
            }
            if !take(done, cells)? {
                return Ok(false);
            }
            done += rows as u64;
        }
        Ok(true)
    }

    pub fn first_rows(&self, most: usize) -> Result<Sheet> {
        let mut sheet = Sheet::with_header(self.header());
        sheet.times = self.times.clone();
        let (all, mut bytes): (Vec<usize>, usize) = ((0..self.columns.len()).collect(), 0);
        for group in 0..self.groups() {
            let more = self.scan(group, &all, |before, cells| {
                for row in 0..cells[0].rows().min(most - (sheet.len() - 1)) {
                    let number = before + row as u64;
                    let texts = cells
                        .iter()
                        .map(|cells| cells.text(row))
                        .chain(self.implied.iter().map(|column| column.at(number)));
                    sheet.push(number + 1, texts.inspect(|text| bytes += text.len() + 8));
                }
                if bytes > limits::DOCUMENT_BYTES {
                    Err(damaged("as a table it is over 4 GiB"))
                } else {
                    Ok(sheet.len() <= most)
                }
            })?;
            if !more {
                break;
            }
        }
        Ok(sheet)
    }

    pub fn sheet(&self) -> Result<Sheet> {
        self.first_rows(usize::MAX)
    }

    /// Every column with its name and type, as netplace wrote it.
    pub fn typed_columns(&self) -> Result<Vec<(String, Column)>> {
        let mut columns: Vec<Option<Column>> = self.columns.iter().map(|_| None).collect();
        for group in 0..self.groups() {
            self.scan(group, &(0..columns.len()).collect::<Vec<_>>(), |_, cells| {
                for (column, cells) in columns.iter_mut().zip(cells) {
                    match (column, cells) {
                        (Some(Column::Integers(all)), Cells::Integers(more)) => all.extend(more),
                        (Some(Column::Floats(all)), Cells::Floats(more)) => all.extend(more),
                        (Some(Column::Texts(all)), Cells::Texts(more)) => {
                            for text in more.iter() {
                                all.push(text);
                            }
                        }
                        (Some(_), _) => return Err(damaged("a column changes its type")),
                        (column, Cells::Integers(values)) => *column = Some(Column::Integers(values)),
                        (column, Cells::Floats(values)) => *column = Some(Column::Floats(values)),
                        (column, Cells::Texts(texts)) => *column = Some(Column::Texts(texts)),
                    }
                }
                Ok(true)
            })?;
        }
        Ok(self
            .columns
            .iter()
            .zip(columns)
            .map(|(entry, column)| (entry.1.clone(), column.unwrap_or(Column::Integers(Vec::new()))))
            .collect())
    }
}
