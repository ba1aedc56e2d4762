//! Long work runs on a thread of its own, while the caller's thread looks out for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use netplace::Monitor;
use netplace_jobs::{Error, Result};
use pyo3::prelude::*;

use crate::keywords::Keywords;

const POLL: Duration = Duration::from_millis(100);
/// How long interrupted work gets to clear up before the caller goes on without it.
const GRACE: Duration = Duration::from_millis(400);

fn raise(class: &str, message: String) -> PyErr {
    Python::attach(|py| {
        py.import("netplace._errors")
            .and_then(|errors| errors.getattr(class)?.call1((message,)))
            .map_or_else(|error| error, PyErr::from_value)
    })
}

pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let class = match &error {
        Error::Usage(_) => "UsageError",
        Error::Io(netplace_io::Error::Missing(_)) => "MissingFileError",
        Error::Io(netplace_io::Error::Output(_)) => "OutputError",
        Error::Io(netplace_io::Error::Memory(_)) => "MemoryLimitError",
        Error::Io(_) | Error::Strict(_) => "InputError",
    };
    raise(class, error.message().in_dialect(&Keywords))
}

/// Turns a panic, as well as an error, into one of the package's exceptions.
fn settle<T>(outcome: std::thread::Result<Result<T>>) -> PyResult<T> {
    let bug = |panic: Box<dyn std::any::Any + Send>| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref().copied())
            .unwrap_or("no cause given");
        raise("NetplaceError", format!("netplace has a bug ({cause}); please report it, with the call that met it"))
    };
    outcome.map_err(bug)?.map_err(exception)
}

/// Does `work` on threads that end with it: rayon's global pool would not survive a fork.
pub(crate) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Usage(format!("cannot start a thread: {error}").into()))?.install(work)
}

/// Does `work` on one thread, as a task of a cluster should.
pub(crate) fn alone<T: Send>(py: Python, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    settle(py.detach(|| catch_unwind(AssertUnwindSafe(|| on_threads(1, work)))))
}

/// Does `work`, telling `progress` its stage, the units done and the units in all.
pub(crate) fn watch<T: Send + 'static>(
    py: Python,
    progress: Option<Bound<PyAny>>,
    work: impl FnOnce(&Monitor) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (monitor, (sender, receiver)) = (Arc::new(Monitor::default()), channel());
    let (watched, receiver) = (monitor.clone(), Mutex::new(receiver));
    std::thread::Builder::new().spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&watched)))))?;
    let wait = |time| py.detach(|| receiver.lock().ok()?.recv_timeout(time).ok());
    loop {
        if let Some(outcome) = wait(POLL) {
            return settle(outcome);
        }
        if let Err(interruption) = py
            .check_signals()
            .and_then(|()| progress.iter().try_for_each(|show| show.call1(monitor.progress()).map(drop)))
        {
            monitor.cancel();
            wait(GRACE);
            return Err(interruption);
        }
    }
}
