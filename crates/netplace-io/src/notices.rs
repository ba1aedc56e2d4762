//! What the user is told beside a result, at two levels.
//!
//! A note says what was decided in the usual course of things. A warning says that the answer may not be the one that
//! the user meant to ask for, and where it can, by how many people.

use serde::{Deserialize, Serialize};

use crate::Message;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Level {
    Note,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Notice {
    pub level: Level,
    pub message: Message,
}

/// Notices in the order in which they arose, each once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Notices(Vec<Notice>);

impl Notices {
    pub fn note(&mut self, message: impl Into<Message>) {
        self.push(Notice { level: Level::Note, message: message.into() });
    }

    pub fn note_each(&mut self, messages: impl IntoIterator<Item = impl Into<Message>>) {
        for message in messages {
            self.note(message);
        }
    }

    pub fn warn(&mut self, message: impl Into<Message>) {
        self.push(Notice { level: Level::Warning, message: message.into() });
    }

    pub fn push(&mut self, notice: Notice) {
        match self.0.iter_mut().find(|earlier| earlier.message == notice.message) {
            Some(earlier) => earlier.level = earlier.level.max(notice.level),
            None => self.0.push(notice),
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

    /// The messages of one level.
    pub fn at(&self, level: Level) -> impl Iterator<Item = &Message> {
        self.0.iter().filter(move |notice| notice.level == level).map(|notice| &notice.message)
    }

    /// See [`Message::with_flags`].
    pub fn with_flags(&self, flag_prefix: &str) -> Self {
        self.reworded(|message| message.with_flags(flag_prefix))
    }

    /// See [`Message::about`].
    pub fn about(&self, input: &str) -> Self {
        self.reworded(|message| message.about(input, None))
    }

    fn reworded(&self, reword: impl Fn(Message) -> Message) -> Self {
        self.0.iter().map(|notice| Notice { level: notice.level, message: reword(notice.message.clone()) }).collect()
    }
}

impl Extend<Notice> for Notices {
    fn extend<I: IntoIterator<Item = Notice>>(&mut self, notices: I) {
        for notice in notices {
            self.push(notice);
        }
    }
}

impl FromIterator<Notice> for Notices {
    fn from_iter<I: IntoIterator<Item = Notice>>(notices: I) -> Self {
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

/// Notices as pickles store them, and as Python's adapters give them: a list of texts, with a mark before a warning.
pub mod as_text {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Level, Notice, Notices};

    const MARK: &str = "warning: ";

    pub fn read(texts: Vec<String>) -> Notices {
        let notice = |text: String| match text.strip_prefix(MARK) {
            Some(rest) => Notice { level: Level::Warning, message: rest.into() },
            None => Notice { level: Level::Note, message: text.into() },
        };
        texts.into_iter().map(notice).collect()
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Notices, D::Error> {
        Vec::deserialize(deserializer).map(read)
    }

    pub fn serialize<S: Serializer>(notices: &Notices, serializer: S) -> Result<S::Ok, S::Error> {
        let text = |notice: &Notice| {
            let mark = if notice.level == Level::Warning { MARK } else { "" };
            format!("{mark}{}", notice.message.for_shell())
        };
        notices.0.iter().map(text).collect::<Vec<String>>().serialize(serializer)
    }
}
