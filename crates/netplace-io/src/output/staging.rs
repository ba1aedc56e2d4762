//! Work in progress lives in a hidden folder beside its destination, and gets its name in one step.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Error, Result};

/// The hidden folders of this process. Whoever gives one its final name holds the lock meanwhile.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes all work in progress, for a process that is about to end. No thread can begin or commit work afterwards.
pub fn abandon() {
    let folders = unfinished();
    // Other threads may still be adding files, so a removal can fail once.
    for folder in folders.iter() {
        _ = (0..5).any(|_| fs::remove_dir_all(folder).is_ok());
    }
    // With the lock held for good, a job that misses its files waits for the end, and cannot exit with an error first.
    std::mem::forget(folders);
}

/// A hidden folder that is removed when dropped.
pub struct Staging {
    folder: tempfile::TempDir,
    /// Where the work is made. It has the usual permissions, which the temporary folder around it does not.
    pub draft: PathBuf,
}

impl Staging {
    pub fn beside(destination: &Path) -> Result<Self> {
        let mut folders = unfinished();
        // Missing parents are made only at the end, so that a failure leaves nothing behind.
        let parent = destination.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(Path::new("."));
        let folder = tempfile::Builder::new()
            .prefix(".netplace-unfinished-")
            .tempdir_in(parent)
            .map_err(|error| Error::writing(destination, error.kind()))?;
        folders.push(folder.path().into());
        Ok(Self { draft: folder.path().join("draft"), folder })
    }

    /// Gives the draft its name. Whatever had the name ends up in the hidden folder, and goes with it.
    pub fn commit(self, destination: &Path) -> io::Result<()> {
        let _no_signal_now = unfinished();
        destination.parent().map(fs::create_dir_all).transpose()?;
        if !destination.is_dir() {
            return fs::rename(&self.draft, destination);
        }
        #[cfg(any(target_os = "linux", target_os = "macos"))]
        {
            use rustix::fs::{CWD, RenameFlags, renameat_with};
            if renameat_with(CWD, &self.draft, CWD, destination, RenameFlags::EXCHANGE).is_ok() {
                return Ok(());
            }
        }
        // Without an exchange there is an instant in which the name is unused.
        let earlier = self.folder.path().join("earlier");
        fs::rename(destination, &earlier)?;
        fs::rename(&self.draft, destination).inspect_err(|_| _ = fs::rename(&earlier, destination))
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        let mut folders = unfinished();
        _ = fs::remove_dir_all(self.folder.path());
        folders.retain(|folder| folder != self.folder.path());
    }
}

/// Creates a file and has `write` fill it.
pub fn create<T>(path: &Path, write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>) -> io::Result<T> {
    path.parent().map(fs::create_dir_all).transpose()?;
    let mut out = BufWriter::with_capacity(1 << 16, fs::File::create_new(path)?);
    let value = write(&mut out)?;
    out.flush().map(|()| value)
}

/// Writes one file, whole or not at all, compressed if its name ends in `.gz` or `.zst`.
pub fn write_file(path: &Path, write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<()> {
    let staging = Staging::beside(path)?;
    let written = create(&staging.draft, |out| match path.extension().and_then(|extension| extension.to_str()) {
        Some("gz") => {
            let mut packed = BufWriter::new(flate2::write::GzEncoder::new(out, flate2::Compression::fast()));
            write(&mut packed).and_then(|()| packed.into_inner()?.try_finish())
        }
        Some("zst") => {
            let mut packed = BufWriter::new(zstd::Encoder::new(out, 0)?);
            write(&mut packed).and_then(|()| packed.into_inner().map_err(|error| error.into_error())?.do_finish())
        }
        _ => write(out),
    });
    written.and_then(|()| staging.commit(path)).map_err(|error| Error::writing(path, error))
}
