//! Why a job ended without a result.

use netplace_io::notices::{Level, Notices};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The call itself is wrong, whatever the files hold.
    #[error("{0}")]
    Usage(String),
    /// The warnings that `--strict` stopped at.
    #[error("{}\nWith --strict a warning is an error; mend its cause, or run without that", .0.join("\n"))]
    Strict(Vec<String>),
    #[error(transparent)]
    Io(netplace_io::Error),
}

impl From<netplace_io::Error> for Error {
    fn from(error: netplace_io::Error) -> Self {
        match error {
            netplace_io::Error::Model(wrong @ netplace::Error::Parameter { .. }) => Error::Usage(wrong.to_string()),
            other => Error::Io(other),
        }
    }
}

impl From<netplace::Error> for Error {
    fn from(error: netplace::Error) -> Self {
        netplace_io::Error::Model(error).into()
    }
}

pub(crate) fn usage<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::Usage(message.into()))
}

/// What `--strict` does.
pub(crate) fn refuse_warnings(notices: &Notices) -> Result<()> {
    let warnings: Vec<String> = notices.at(Level::Warning).map(String::from).collect();
    if warnings.is_empty() { Ok(()) } else { Err(Error::Strict(warnings)) }
}
