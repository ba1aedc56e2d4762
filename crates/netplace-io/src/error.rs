//! Errors that name the file, the line, the cause and the way out.

use std::fmt::{self, Display};
use std::path::Path;

use crate::{Message, message};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Readers leave `file` empty and write flags as `--*header`; [`Error::in_file`] fills both in.
    Input {
        file: String,
        line: Option<u64>,
        message: Message,
    },
    Missing(Message),
    Output(Message),
    Memory(Message),
    Model(#[from] netplace::Error),
}

impl Error {
    pub fn new(message: impl Into<Message>) -> Self {
        Self::at(0, message)
    }

    /// Line 0 stands for none.
    pub fn at(line: u64, message: impl Into<Message>) -> Self {
        Error::Input { file: String::new(), line: (line > 0).then_some(line), message: message.into() }
    }

    pub fn message(&self) -> Message {
        match self {
            Error::Input { file, line, message } => message.clone().about(file, *line),
            Error::Missing(message) | Error::Output(message) | Error::Memory(message) => message.clone(),
            Error::Model(error) => error.into(),
        }
    }

    /// Names the file, and the flags that go with it, unless that is done already.
    pub fn in_file(self, name: &str, flag_prefix: &str) -> Self {
        match self {
            Error::Input { file, line, message } if file.is_empty() => {
                Error::Input { file: name.into(), line, message: message.with_flags(flag_prefix) }
            }
            other => other,
        }
    }

    /// Adds something that may be the cause.
    pub(crate) fn with_remark(mut self, remark: Option<&Message>) -> Self {
        if let (Error::Input { message, .. }, Some(remark)) = (&mut self, remark) {
            *message = message!("{} ({})", *message, *remark);
        }
        self
    }

    pub fn writing(path: &Path, cause: impl Into<Message>) -> Self {
        Error::Output(message!("cannot write {}: {}", path.display(), cause.into()))
    }

    pub(crate) fn line(&self) -> Option<u64> {
        if let Error::Input { line, .. } = self { *line } else { None }
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message().for_shell())
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        match error.downcast::<Error>() {
            Ok(ours) => ours,
            Err(error) => {
                Error::new(format!("cannot be read to its end ({error}); if it is cut off or damaged, fetch it again"))
            }
        }
    }
}
