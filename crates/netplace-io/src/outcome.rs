//! What a command gives: the same for the terminal, a folder, a report and Python.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::Message;
use crate::message::Dialect;
use crate::place_map::PlaceMap;
use crate::table::Table;

/// The version of `run.json` and of the tables beside it. A release that changes what a key or a column means raises
/// it, and still reads all earlier versions. A new key has a default, and needs no new version.
pub const FORMAT_VERSION: u32 = 1;

/// The false-discovery rate at which `compare` flags a pair, in its summary and in its report.
pub const FDR_LEVEL: f64 = 0.05;
/// The values of q in the paper's figures.
pub const PAPER_QS: [f64; 3] = [0.0, 0.5, 1.0];

/// The content of `run.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub format_version: u32,
    pub program: String,
    pub version: String,
    pub command: String,
    pub parameters: Map<String, Value>,
    pub seed: Option<u64>,
    pub inputs: Map<String, Value>,
    /// All that the user was told beside the result: the notes, and then the warnings.
    pub notices: Vec<String>,
    /// Those of the notices that bear on the answer.
    #[serde(default)]
    pub warnings: Vec<String>,
    pub summary: Map<String, Value>,
    /// The outcome in plain words.
    pub sentences: Vec<String>,
    /// The parts of each notice or sentence that names a flag or a command. The texts above are in the shell's dialect.
    #[serde(default)]
    pub message_parts: Vec<Message>,
    /// The file and the column types of each table.
    #[serde(default)]
    pub tables: Map<String, Value>,
    /// Whether text in CSV tables was written without protecting apostrophes.
    #[serde(default)]
    pub raw_labels: bool,
    /// Every file in the folder that netplace wrote, and so may replace.
    #[serde(default)]
    pub files: Vec<String>,
}

impl Record {
    /// The notices that are not warnings.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.notices.iter().filter(|notice| !self.warnings.contains(notice))
    }

    pub fn add_note(&mut self, message: Message) {
        let text = self.keep_parts(message);
        self.notices.insert(self.notes().count(), text);
    }

    pub fn add_warning(&mut self, message: Message) {
        let text = self.keep_parts(message);
        self.notices.push(text.clone());
        self.warnings.push(text);
    }

    pub fn add_sentence(&mut self, message: Message) {
        let text = self.keep_parts(message);
        self.sentences.push(text);
    }

    /// Returns the text that goes on record.
    pub fn keep_parts(&mut self, message: Message) -> String {
        let text = message.for_shell();
        if message.depends_on_dialect() && !self.message_parts.contains(&message) {
            self.message_parts.push(message);
        }
        text
    }

    /// One of the notices or sentences, as a front end prints it.
    pub fn in_dialect(&self, text: &str, dialect: &dyn Dialect) -> String {
        let parts = self.message_parts.iter().find(|message| message.for_shell() == text);
        parts.map_or_else(|| text.into(), |message| message.in_dialect(dialect))
    }

    /// A number of the summary, or else of the parameters.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.summary.get(key).or(self.parameters.get(key))?.as_f64()
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub record: Record,
    pub tables: Vec<Table>,
    /// Tables that only the report uses.
    pub figure_data: Vec<Table>,
    pub map: Option<Arc<PlaceMap>>,
}

impl Outcome {
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().chain(&self.figure_data).find(|table| table.name == name)
    }
}
