//! Counts what is read: for the digest in `run.json`, and against files that expand without end.

use std::io::{self, Read};
use std::sync::{Arc, Mutex};

use super::Reader;
use crate::{Error, limits};

/// The BLAKE3 digest and the number of the bytes read so far, before any unpacking.
#[derive(Clone, Default)]
pub struct Meter(Arc<Mutex<blake3::Hasher>>);

impl Meter {
    pub fn update(&self, bytes: &[u8]) {
        self.0.lock().expect("no thread panicked").update(bytes);
    }

    pub fn bytes(&self) -> u64 {
        self.0.lock().expect("no thread panicked").count()
    }

    pub fn digest(&self) -> String {
        self.0.lock().expect("no thread panicked").finalize().to_string()
    }
}

pub(super) struct Metered {
    pub(super) reader: Reader,
    pub(super) meter: Meter,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.meter.update(&buffer[..count]);
        Ok(count)
    }
}

/// Stops a decompression bomb.
pub(super) struct Unpacked {
    pub(super) reader: Reader,
    pub(super) packed: Meter,
    pub(super) bytes: u64,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.bytes += count as u64;
        if self.bytes > limits::unpacked_bytes(self.packed.bytes()) {
            let refusal = Error::new("expands more than 400-fold; if that is right, decompress it first");
            return Err(io::Error::other(refusal));
        }
        Ok(count)
    }
}
