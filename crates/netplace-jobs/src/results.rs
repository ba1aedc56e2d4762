//! What a command returns.

use std::sync::Arc;

use netplace_io::Message;
use netplace_io::notices::Notices;
use netplace_io::outcome::Outcome;
use netplace_io::table::Table;
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::load::People;

/// Results that are on record.
#[derive(Clone)]
pub struct Finished {
    pub outcome: Outcome,
    /// The assignment is saved as a folder of Parquet files.
    pub partitioned: bool,
    /// The social network, if the job was to read it or to embed it once.
    pub people: Option<Arc<People>>,
}

#[derive(Default)]
pub(crate) struct Results {
    pub(crate) tables: Vec<Table>,
    /// Tables that only the report uses.
    pub(crate) figure_data: Vec<Table>,
    pub(crate) summary: Map<String, Value>,
    /// The summary in words.
    pub(crate) sentences: Vec<Message>,
    pub(crate) notices: Notices,
    /// The values that options with a default took.
    pub(crate) parameters: Map<String, Value>,
    /// The social network, if the caller may want it again.
    pub(crate) people: Option<Arc<People>>,
    /// The assignment is to be saved as a folder of Parquet files.
    pub(crate) partitioned: bool,
}

impl Results {
    /// Records the value that an option took, and passes it on.
    pub(crate) fn parameter<T: Serialize>(&mut self, name: &str, value: T) -> T {
        self.parameters.insert(name.into(), json!(value));
        value
    }

    /// Adds the keys of a JSON object to the summary.
    pub(crate) fn summarise(&mut self, values: Value) {
        if let Value::Object(values) = values {
            self.summary.extend(values);
        }
    }

    pub(crate) fn say(&mut self, sentence: impl Into<Message>) {
        self.sentences.push(sentence.into());
    }
}
