//! Why a job ended without a result.

use std::fmt::{self, Display};

use netplace_io::notices::{Level, Notices};
use netplace_io::{Message, message};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The call itself is wrong, whatever the files hold.
    Usage(Message),
    /// The warnings that `--strict` stopped at.
    Strict(Vec<Message>),
    Io(netplace_io::Error),
}

impl Error {
    pub fn message(&self) -> Message {
        match self {
            Error::Usage(message) => message.clone(),
            Error::Strict(warnings) => message!(
                "{}\nWith `--strict` a warning is an error; mend its cause, or run without that",
                Message::join(warnings.clone(), "\n")
            ),
            Error::Io(error) => error.message(),
        }
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message().for_shell())
    }
}

impl From<netplace_io::Error> for Error {
    fn from(error: netplace_io::Error) -> Self {
        match error {
            netplace_io::Error::Model(wrong @ netplace::Error::Parameter { .. }) => Error::Usage(wrong.into()),
            other => Error::Io(other),
        }
    }
}

impl From<netplace::Error> for Error {
    fn from(error: netplace::Error) -> Self {
        netplace_io::Error::Model(error).into()
    }
}

pub(crate) fn usage<T>(message: impl Into<Message>) -> Result<T> {
    Err(Error::Usage(message.into()))
}

/// What `--strict` does.
pub(crate) fn refuse_warnings(notices: &Notices) -> Result<()> {
    let warnings: Vec<Message> = notices.at(Level::Warning).cloned().collect();
    if warnings.is_empty() { Ok(()) } else { Err(Error::Strict(warnings)) }
}
