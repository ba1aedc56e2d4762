//! What the user is told beside a result, at two levels.
//!
//! A note says what was decided in the usual course of things. A warning says that the answer may not be the one that
//! the user meant to ask for, and where it can, by how many people.

use serde::{Deserialize, Serialize};

/// Begins a warning where notices travel as plain text: in pickles, to a cluster and from Python's adapters.
const MARK: &str = "warning: ";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Note,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Notice {
    pub level: Level,
    pub text: String,
}

impl From<String> for Notice {
    fn from(text: String) -> Self {
        match text.strip_prefix(MARK) {
            Some(rest) => Self { level: Level::Warning, text: rest.into() },
            None => Self { level: Level::Note, text },
        }
    }
}

impl From<Notice> for String {
    fn from(notice: Notice) -> Self {
        match notice.level {
            Level::Note => notice.text,
            Level::Warning => format!("{MARK}{}", notice.text),
        }
    }
}

/// Notices in the order in which they arose, each once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Notices(Vec<Notice>);

impl Notices {
    pub fn note(&mut self, text: impl Into<String>) {
        self.push(Notice { level: Level::Note, text: text.into() });
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.push(Notice { level: Level::Warning, text: text.into() });
    }

    pub fn push(&mut self, notice: Notice) {
        if !self.0.contains(&notice) {
            self.0.push(notice);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Moves all of `others` here.
    pub fn append(&mut self, others: &mut Self) {
        self.extend(std::mem::take(others));
    }

    /// The texts of one level.
    pub fn at(&self, level: Level) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |notice| notice.level == level).map(|notice| notice.text.as_str())
    }

    /// Readers write flags as `--*header`, since they do not know which input they read.
    pub fn with_flags(&self, flag_prefix: &str) -> Self {
        self.reworded(|text| text.replace("--*", flag_prefix))
    }

    /// The same notices in other words, as with a file's name before them.
    pub fn reworded(&self, reword: impl Fn(&str) -> String) -> Self {
        self.0.iter().map(|notice| Notice { level: notice.level, text: reword(&notice.text) }).collect()
    }
}

impl<T: Into<Notice>> Extend<T> for Notices {
    fn extend<I: IntoIterator<Item = T>>(&mut self, notices: I) {
        for notice in notices {
            self.push(notice.into());
        }
    }
}

impl<T: Into<Notice>> FromIterator<T> for Notices {
    fn from_iter<I: IntoIterator<Item = T>>(notices: I) -> Self {
        let mut all = Self::default();
        all.extend(notices);
        all
    }
}

impl IntoIterator for Notices {
    type Item = Notice;
    type IntoIter = std::vec::IntoIter<Notice>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
