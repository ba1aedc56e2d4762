//! The values of a Parquet column, as its logical type means them.

use netplace::Label;
use netplace::internal::Strings;
use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::schema::types::ColumnDescriptor;

use crate::formats::cell::unambiguous;

/// A stretch of one column. Text is empty where a value is null.
pub enum Cells {
    Integers(Vec<i64>),
    Floats(Vec<f64>),
    Texts(Strings),
}

impl Cells {
    pub fn rows(&self) -> usize {
        match self {
            Cells::Integers(values) => values.len(),
            Cells::Floats(values) => values.len(),
            Cells::Texts(texts) => texts.len(),
        }
    }

    pub fn text(&self, row: usize) -> String {
        match self {
            Cells::Integers(values) => values[row].to_string(),
            Cells::Floats(values) => unambiguous(values[row]),
            Cells::Texts(texts) => texts.get(row).into(),
        }
    }

    pub fn into_labels(self) -> Self {
        if let Cells::Floats(values) = self {
            Cells::Texts(values.into_iter().map(unambiguous).collect())
        } else {
            self
        }
    }

    #[inline]
    pub fn label(&self, row: usize) -> Option<Label<'_>> {
        match self {
            Cells::Integers(values) => Some(Label::Integer(values[row])),
            Cells::Texts(texts) => Some(texts.get(row)).filter(|text| !text.is_empty()).map(Label::from),
            Cells::Floats(_) => None,
        }
    }
}

pub(super) fn next_cells(
    reader: &mut ColumnReader,
    column: &ColumnDescriptor,
    rows: usize,
) -> parquet::errors::Result<Cells> {
    fn values<T: DataType>(
        reader: &mut ColumnReaderImpl<T>,
        (rows, present): (usize, i16),
    ) -> parquet::errors::Result<Vec<Option<T::T>>> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        reader.read_records(rows, Some(&mut levels), None, &mut values)?;
        let mut values = values.into_iter();
        Ok(if levels.is_empty() {
            values.map(Some).collect()
        } else {
            levels.iter().map(|&level| if level == present { values.next() } else { None }).collect()
        })
    }
    fn texts<T>(values: Vec<Option<T>>, text: impl Fn(T) -> String) -> Cells {
        Cells::Texts(values.into_iter().map(|value| value.map(&text).unwrap_or_default()).collect())
    }
    let (kind, scale) = (column.converted_type(), column.type_scale().max(0));
    let stretch = (rows, column.max_def_level());
    let decimal = |units: i128| match 10i128.checked_pow(scale as u32) {
        Some(one) if units % one == 0 => (units / one).to_string(),
        _ => unambiguous(units as f64 / 10f64.powi(scale)),
    };
    let integers = |values: Vec<Option<i64>>| match values.iter().copied().collect::<Option<Vec<i64>>>() {
        _ if kind == ConvertedType::DECIMAL => texts(values, |units| decimal(units.into())),
        _ if kind == ConvertedType::UINT_64 => texts(values, |value| (value as u64).to_string()),
        Some(all) => Cells::Integers(all),
        None => texts(values, |value| value.to_string()),
    };
    let of_bytes = |bytes: &[u8]| match kind {
        ConvertedType::DECIMAL => {
            decimal(bytes.iter().fold(-i128::from(bytes.first().is_some_and(|&first| first > 127)), |units, &byte| {
                units << 8 | i128::from(byte)
            }))
        }
        _ if column.logical_type_ref() == Some(&LogicalType::Float16) => {
            bytes.try_into().map_or_else(|_| String::new(), |bytes| unambiguous(half::f16::from_le_bytes(bytes).into()))
        }
        _ => str::from_utf8(bytes)
            .ok()
            .filter(|text| !text.contains('\0'))
            .map_or_else(|| hexadecimal(bytes), String::from),
    };
    let widen = |value: i32| if kind == ConvertedType::UINT_32 { i64::from(value as u32) } else { value.into() };
    Ok(match reader {
        ColumnReader::Int32ColumnReader(reader) => {
            integers(values(reader, stretch)?.into_iter().map(|value| value.map(widen)).collect())
        }
        ColumnReader::Int64ColumnReader(reader) => integers(values(reader, stretch)?),
        ColumnReader::FloatColumnReader(reader) => {
            Cells::Floats(values(reader, stretch)?.into_iter().map(|value| value.map_or(f64::NAN, f64::from)).collect())
        }
        ColumnReader::DoubleColumnReader(reader) => {
            Cells::Floats(values(reader, stretch)?.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect())
        }
        ColumnReader::BoolColumnReader(reader) => texts(values(reader, stretch)?, |value| value.to_string()),
        ColumnReader::Int96ColumnReader(reader) => texts(values(reader, stretch)?, |value| value.to_string()),
        ColumnReader::ByteArrayColumnReader(reader) => texts(values(reader, stretch)?, |value| of_bytes(value.data())),
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            texts(values(reader, stretch)?, |value| of_bytes(value.data()))
        }
    })
}

fn hexadecimal(bytes: &[u8]) -> String {
    let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}
