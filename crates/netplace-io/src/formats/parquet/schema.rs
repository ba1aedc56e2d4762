//! Which columns a Parquet file has, with what pandas, GeoPandas and Hive keep outside its schema.

use std::path::Path;

use parquet::basic::LogicalType;
use parquet::file::metadata::FileMetaData;
use serde::Deserialize;
use serde_json::Value;

use crate::formats::cell::is_row_number;
use crate::geometry::Crs;

fn entry(metadata: &FileMetaData, key: &str) -> Option<Value> {
    let entry = metadata.key_value_metadata()?.iter().find(|entry| entry.key == key)?;
    serde_json::from_str(entry.value.as_ref()?).ok()
}

/// The index and name of each column with one value to a row. The fields of structs come last, as `outer.inner`.
pub(super) fn columns(metadata: &FileMetaData) -> Vec<(usize, String)> {
    let leaves = metadata.schema_descr().columns().iter().enumerate();
    let mut leaves: Vec<_> = leaves.filter(|(_, column)| column.max_rep_level() == 0).collect();
    // pandas puts its index last here, and first in every other format. One named level most often only numbers the
    // rows, unless they are those of a square matrix.
    let pandas = entry(metadata, "pandas").unwrap_or_default();
    let levels = pandas["index_columns"].as_array().map_or(&[][..], Vec::as_slice);
    let comes_first = levels.len() > 1 || leaves.len() as i64 == metadata.num_rows().saturating_add(1);
    let is_index = |name: &str| is_row_number(name) || comes_first && levels.contains(&name.into());
    leaves.sort_by_key(|(_, column)| (column.path().parts().len() > 1, !is_index(column.name())));
    leaves.into_iter().map(|(index, column)| (index, column.path().string())).collect()
}

/// Which of `columns` are declared as dates or times. They are stored as plain integers.
pub(super) fn times(metadata: &FileMetaData, columns: &[(usize, String)]) -> Vec<usize> {
    let is_a_time = |&at: &usize| {
        let column = metadata.schema_descr().column(columns[at].0);
        matches!(
            column.logical_type_ref(),
            Some(LogicalType::Date | LogicalType::Time { .. } | LogicalType::Timestamp { .. })
        )
    };
    (0..columns.len()).filter(is_a_time).collect()
}

/// The names of the columns that hold lists, which are not read.
pub(super) fn lists(metadata: &FileMetaData) -> Vec<String> {
    let repeated = metadata.schema_descr().columns().iter().filter(|column| column.max_rep_level() > 0);
    repeated.filter_map(|column| column.path().parts().first().cloned()).collect()
}

/// GeoParquet's column of shapes, and their system.
pub(super) fn geometry(metadata: &FileMetaData) -> Option<(String, Crs)> {
    let geo = entry(metadata, "geo")?;
    let column = geo["primary_column"].as_str()?;
    let crs = &geo["columns"][column]["crs"];
    Some((column.into(), if crs.is_object() { Crs::new(&crs.to_string()) } else { Crs::default() }))
}

/// A column that the file does not store.
#[derive(Deserialize)]
#[serde(untagged)]
pub(super) enum Implied {
    /// A named index of evenly spaced integers, which pandas keeps in the metadata.
    Range { name: String, start: i64, step: i64 },
    /// From the name of a folder, such as `source=7`.
    #[serde(skip)]
    Partition { name: String, value: String },
}

impl Implied {
    pub(super) fn range(metadata: &FileMetaData) -> Option<Self> {
        Self::deserialize(entry(metadata, "pandas")?.pointer("/index_columns/0")?).ok()
    }

    pub(super) fn partitions(file: &Path) -> Vec<Self> {
        let partition = |folder: &Path| {
            let (name, value) = folder.file_name()?.to_str()?.split_once('=')?;
            let value = if value == "__HIVE_DEFAULT_PARTITION__" { String::new() } else { percent_decoded(value) };
            Some(Self::Partition { name: percent_decoded(name), value })
        };
        file.ancestors().skip(1).map_while(partition).collect()
    }

    pub(super) fn name(&self) -> &String {
        let (Self::Range { name, .. } | Self::Partition { name, .. }) = self;
        name
    }

    pub(super) fn at(&self, row: u64) -> String {
        match self {
            &Self::Range { start, step, .. } => (i128::from(start) + i128::from(step) * i128::from(row)).to_string(),
            Self::Partition { value, .. } => value.clone(),
        }
    }
}

fn percent_decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or("").as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
