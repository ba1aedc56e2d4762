//! What GeoJSON and TopoJSON share.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, SeqAccess};
use serde_json::{Map, Value};

use crate::Error;
use crate::formats::cell::unambiguous;
use crate::formats::sheet::Sheet;
use crate::wording::quoted;

/// The name of the column that holds the ids at the top level of the features.
pub const FEATURE_ID: &str = "feature id";
const MOST_PROPERTIES: usize = 2000;

/// Two numbers, and any altitude dropped.
pub(super) struct Position(pub(super) [f64; 2]);

impl<'de> Deserialize<'de> for Position {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Position;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a position of two numbers")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Position, A::Error> {
                let mut next = |at| numbers.next_element()?.ok_or_else(|| de::Error::invalid_length(at, &self));
                let position = Position([next(0)?, next(1)?]);
                while numbers.next_element::<IgnoredAny>()?.is_some() {}
                Ok(position)
            }
        }
        deserializer.deserialize_seq(Visitor)
    }
}

pub(super) fn invalid(format: &str, error: serde_json::Error) -> Error {
    let cause: String = error.to_string().chars().take(200).collect();
    let way_out = match cause.starts_with("trailing characters") {
        true => "if it has a feature on each line, convert it to one collection, as ogr2ogr does",
        false => "if it is cut off, fetch it again",
    };
    Error::at(error.line() as u64, format!("is not valid {format} ({cause}); {way_out}"))
}

/// Python writes `NaN` and `Infinity`, which are not JSON. They become `null`.
pub(super) fn with_nulls(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut mended, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let (outside, string) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
        mended.push_str(&outside.replace("-Infinity", "null").replace("Infinity", "null").replace("NaN", "null"));
        let (string, after) = string.split_at(string_length(string.as_bytes()));
        mended.push_str(string);
        rest = after;
    }
    mended.into()
}

/// Of the string that `text` starts with, quotes included.
fn string_length(text: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = text.get(at) {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == b'"' {
            break;
        }
    }
    at.min(text.len())
}

/// One feature's row.
pub(super) struct Properties<'a> {
    pub(super) line: u64,
    pub(super) id: Option<&'a Value>,
    pub(super) values: Option<&'a Map<String, Value>>,
}

pub(super) fn table(rows: &[Properties]) -> Sheet {
    let has_ids = rows.iter().any(|row| row.id.is_some());
    let (mut keys, mut left_out) = (Map::new(), None);
    for key in rows.iter().filter_map(|row| row.values).flat_map(Map::keys) {
        if keys.len() < MOST_PROPERTIES && !keys.contains_key(key) {
            keys.insert(key.clone(), Value::Null);
        }
        left_out = left_out.or((!keys.contains_key(key)).then_some(key));
    }
    let mut table =
        Sheet::with_header(has_ids.then_some(FEATURE_ID).into_iter().chain(keys.keys().map(String::as_str)));
    if let Some(key) = left_out {
        let key = quoted(key);
        table.notices.warn(format!(
            "has over 2,000 properties, and those from {key} on were not read; keep only the ones that you need"
        ));
    }
    for row in rows {
        let values = keys.keys().map(|key| row.values?.get(key));
        table.push(row.line, has_ids.then_some(row.id).into_iter().chain(values).map(cell));
    }
    table
}

fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.trim().into(),
        Some(Value::Number(number)) if number.is_f64() => unambiguous(number.as_f64().unwrap_or(f64::NAN)),
        Some(other) => other.to_string(),
    }
}
