//! Groups of options that several commands share. An option that is left out is `None`, and gets its default where it
//! is used, so that the command line and Python cannot differ.

mod networks;
mod output;
mod placing;
mod reading;
mod run;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

pub use networks::{MapFlags, Networks, ShapeFlags, SocialFlags};
pub use output::{Export, OutputFlags, TableFormat};
pub use placing::PlacingFlags;
pub(crate) use reading::READ_FLAGS_HELP;
pub use reading::{A, ASSIGNMENT, NODES, ONLY, ReadFlags, TIES};
pub use run::{DiskFlags, RunFlags};

/// Parses one of `names` as serde would.
pub(crate) fn choice<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value(name.into()))
}

/// The options that were given, without those that were not.
pub(crate) fn given(value: Value) -> Map<String, Value> {
    let Value::Object(options) = value else { return Map::new() };
    let prune = |(key, value): (String, Value)| match value {
        Value::Null => None,
        // Only these two tell "no" from "not said".
        Value::Bool(false) if key != "header" && key != "smooth" => None,
        Value::Array(items) if items.is_empty() => None,
        Value::Object(_) => Some(given(value)).filter(|inner| !inner.is_empty()).map(|inner| (key, inner.into())),
        other => Some((key, other)),
    };
    options.into_iter().filter_map(prune).collect()
}
