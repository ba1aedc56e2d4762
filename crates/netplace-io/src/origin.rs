//! Where an input came from, and what was said in reading it.

use netplace::internal::{Dropped, Strings};
use netplace::{Label, Labels};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::notices::Notices;
use crate::options::Setting;
use crate::wording::{plural, quoted};

/// Whether a label is what a program writes for a missing value or a failed formula. Fewer words count than for numbers.
pub fn is_void(label: &str) -> bool {
    matches!(
        label,
        "NA" | "N/A"
            | "NaN"
            | "nan"
            | "NULL"
            | "null"
            | "None"
            | "<NA>"
            | "#N/A"
            | "#REF!"
            | "#VALUE!"
            | "#DIV/0!"
            | "#NAME?"
            | "#NUM!"
    )
}

/// One input as `run.json` records it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Origin {
    pub name: String,
    pub format: String,
    pub bytes: Option<u64>,
    pub blake3: Option<String>,
    #[serde(with = "crate::notices::as_text")]
    pub notices: Notices,
    /// `None` unless this process read it from a file.
    #[serde(skip)]
    pub reading: Option<Reading>,
}

/// How a file was read, which tells the settings that had no effect.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The format of the file itself, where [`Origin::format`] may give its layout or its purpose.
    pub format: &'static str,
    /// The settings that the reader followed, or would have if they had been given.
    pub settings: Vec<Setting>,
}

impl Origin {
    pub fn new(name: impl Into<String>, format: &str) -> Self {
        Self { name: name.into(), format: format.into(), ..Self::default() }
    }

    /// Says what was taken out of the ties.
    pub fn note_dropped(&mut self, dropped: Dropped) {
        let mut said = Vec::new();
        if dropped.self_loops > 0 {
            said.push(format!("dropped {}", plural(dropped.self_loops, "self-loop")));
        }
        if dropped.duplicates > 0 {
            said.push(format!("merged {}", plural(dropped.duplicates, "repeated or reversed edge")));
        }
        if !said.is_empty() {
            self.notices.note(said.join(" and "));
        }
    }

    /// Two spellings of one name make two people. Larger networks are not typed by hand, and are not searched.
    fn note_look_alikes(&mut self, texts: &Strings) {
        let fold = |text: &str| {
            text.trim().nfkc().flat_map(char::to_lowercase).collect::<String>().trim_end_matches('.').to_owned()
        };
        let mut folded: Vec<(String, &str)> =
            texts.iter().filter(|_| texts.len() <= 100_000).map(|text| (fold(text), text)).collect();
        folded.sort_unstable();
        if let Some([(_, one), (_, other)]) = folded.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let pair = format!("{} and {}", quoted(one), quoted(other));
            self.notices.warn(format!(
                "some labels differ only in case, letter forms, outer spaces or a final point, such as {pair}; each \
                 counts as a node of its own"
            ));
        }
    }

    fn warn_of_filler(&mut self, label: &str) {
        self.notices.warn(format!(
            "has a node called {label}; if that stands for a missing value or a total, take its rows out"
        ));
    }

    /// A few negative numbers among many ids are codes, such as −1 for an empty scan. The labels are in order.
    fn note_negative_codes(&mut self, labels: &[i64]) {
        let negative = labels.partition_point(|&label| label < 0);
        if (1..=3).contains(&negative) && labels.len() >= 5 * negative + 5 {
            self.warn_of_filler(&labels[0].to_string());
        }
    }

    /// A few text labels among integers are often `NA`, a header or `1e+05`.
    pub fn note_stray_labels(&mut self, labels: &Labels) {
        let Some(texts) = labels.texts() else { return self.note_negative_codes(labels.integers().unwrap_or(&[])) };
        self.note_look_alikes(texts);
        let is_a_filler = |text: &str| match text {
            "NA" => texts.iter().any(|other| other.len() != 2),
            "n/a" | "none" | "unknown" | "Unknown" | "." | "-" | "?" | "\\N" | "-99" | "-999" => true,
            _ => is_void(text) || matches!(text, "Total" | "TOTAL" | "Grand Total" | "All"),
        };
        if let Some(filler) = texts.iter().find(|text| is_a_filler(text)) {
            return self.warn_of_filler(&quoted(filler));
        }
        let is_stray = |text: &&str| {
            matches!(Label::from(*text), Label::Text(_)) && !text.bytes().all(|byte| byte.is_ascii_digit())
        };
        let strays: Vec<&str> = texts.iter().filter(is_stray).take(texts.len().min(200_000) / 2 + 1).collect();
        let odd_number = |text: &str| {
            text.parse::<f64>().is_ok_and(|value| value.fract() == 0.0 && labels.find(value as i64).is_some())
        };
        if let Some(example) =
            strays.iter().find(|text| strays.len() * 5 <= texts.len().min(500_000) || odd_number(text))
        {
            self.notices.warn(format!(
                "most labels are integers, but some are not, such as {}; each counts as a node of its own",
                quoted(example)
            ));
        }
    }
}
