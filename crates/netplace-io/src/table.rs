//! Tables of results, by column.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use netplace::Labels;
use netplace::internal::Strings;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Column {
    /// The labels at these indices, or with no indices all of them.
    Labels(Arc<Labels>, Option<Vec<u32>>),
    Integers(Vec<i64>),
    /// NaN stands for an empty cell.
    Floats(Vec<f64>),
    Texts(Strings),
}

/// Some rows of a column, as a writer wants them.
pub enum Values<'a> {
    Integers(Cow<'a, [i64]>),
    Floats(&'a [f64]),
    Texts(Vec<&'a str>),
}

impl Column {
    pub fn labels(labels: &Arc<Labels>, indices: impl IntoIterator<Item = u32>) -> Self {
        Column::Labels(labels.clone(), Some(indices.into_iter().collect()))
    }

    pub fn floats(values: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Self {
        Column::Floats(values.into_iter().map(|value| value.into().unwrap_or(f64::NAN)).collect())
    }

    pub fn counts(values: impl IntoIterator<Item = u64>) -> Self {
        Column::Integers(values.into_iter().map(|value| value as i64).collect())
    }

    pub fn texts(values: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Column::Texts(values.into_iter().collect())
    }

    /// Cells of a user's table: as numbers where that loses nothing but their spelling, and else as text.
    pub fn of_cells<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let integer = |cell: &str| cell.parse::<i64>().ok().filter(|value| value.to_string() == cell);
        if let Some(integers) = cells.clone().map(integer).collect() {
            return Column::Integers(integers);
        }
        let float = |cell: &str| match cell.as_bytes() {
            [] => Some(f64::NAN),
            // A code, such as 01001.
            [b'0', b'0'..=b'9', ..] | [b'+', ..] => None,
            _ => cell.parse::<f64>().ok().filter(|value| value.abs() < 1e15),
        };
        cells.clone().map(float).collect::<Option<_>>().map_or_else(|| Column::texts(cells), Column::Floats)
    }

    pub fn rows(&self) -> usize {
        match self {
            Column::Labels(labels, indices) => indices.as_ref().map_or(labels.len(), Vec::len),
            Column::Integers(values) => values.len(),
            Column::Floats(values) => values.len(),
            Column::Texts(texts) => texts.len(),
        }
    }

    pub fn values(&self, rows: Range<usize>) -> Values<'_> {
        match self {
            Column::Labels(labels, indices) => {
                let indices: Cow<[u32]> = match indices {
                    Some(indices) => indices[rows].into(),
                    None => (rows.start as u32..rows.end as u32).collect(),
                };
                let indices = indices.iter().map(|&index| index as usize);
                match labels.texts() {
                    Some(texts) => Values::Texts(texts.pick(indices)),
                    None => labels
                        .integers()
                        .map(|integers| Values::Integers(indices.map(|index| integers[index]).collect()))
                        .expect("not text"),
                }
            }
            Column::Integers(values) => Values::Integers(values[rows].into()),
            Column::Floats(values) => Values::Floats(&values[rows]),
            Column::Texts(texts) => Values::Texts(rows.map(|row| texts.get(row)).collect()),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    pub name: String,
    pub columns: Vec<(String, Column)>,
}

impl Table {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), columns: Vec::new() }
    }

    pub fn with(mut self, name: &str, column: Column) -> Self {
        assert!(
            self.columns.is_empty() || column.rows() == self.rows(),
            "the columns of {} differ in length",
            self.name
        );
        self.columns.push((name.into(), column));
        self
    }

    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.1.rows())
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.0 == name).map(|column| &column.1)
    }

    /// A numeric column. Empty if there is none of that name.
    pub fn numbers(&self, name: &str) -> Cow<'_, [f64]> {
        match self.column(name) {
            Some(Column::Floats(values)) => values.into(),
            Some(Column::Integers(values)) => values.iter().map(|&value| value as f64).collect(),
            _ => Cow::default(),
        }
    }

    /// The indices behind a column of labels. Empty if there is none of that name.
    pub fn indices(&self, name: &str) -> Cow<'_, [u32]> {
        match self.column(name) {
            Some(Column::Labels(_, Some(indices))) => indices.into(),
            Some(Column::Labels(labels, None)) => (0..labels.len() as u32).collect(),
            _ => Cow::default(),
        }
    }

    /// A column of text. Empty if there is none of that name.
    pub fn texts(&self, name: &str) -> Vec<&str> {
        if let Some(Column::Texts(texts)) = self.column(name) { texts.iter().collect() } else { Vec::new() }
    }
}
