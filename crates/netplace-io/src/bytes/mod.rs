//! Stage 1 of reading: from a path to plain bytes or UTF-8 text. It knows compression, digests and encodings, and no
//! format.

mod archive;
pub mod code_page;
mod gzip;
mod meter;
mod text;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

pub use archive::Archive;
pub use meter::Meter;
use meter::{Metered, Unpacked};
pub use text::{Block, Text};

use crate::options::ReadOptions;
use crate::{Error, Result, limits};

type Reader = Box<dyn Read + Send>;

/// How much of a file its format may be told from.
const START_BYTES: u64 = 1024;
const MOST_WRAPPINGS: usize = 3;

/// What a file holds, once unpacked.
pub enum Content {
    Stream(Stream),
    /// A zip of several files.
    Archive(Archive),
}

/// One file's bytes, not yet read.
pub struct Stream {
    start: Vec<u8>,
    reader: Reader,
    /// Where it came from, unless that is standard input or memory.
    path: Option<PathBuf>,
    was_packed: bool,
    meter: Meter,
}

/// Bytes that can be read in any order.
pub enum Seekable {
    File(File),
    Memory(Vec<u8>),
}

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path, meter: &Meter) -> Result<Content> {
    if path == Path::new("-") {
        return open_reader(Box::new(io::stdin()), meter);
    }
    unpack(Box::new(open_file(path)?), Some(path), meter)
}

pub fn open_reader(reader: Reader, meter: &Meter) -> Result<Content> {
    unpack(reader, None, meter)
}

fn open_file(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::Missing(format!("{}: no such file; check the path", path.display()).into()),
        _ => Error::new(format!("cannot be opened: {error}")),
    })
}

/// Takes off gzip, zstd and any zip of one file.
fn unpack(reader: Reader, path: Option<&Path>, meter: &Meter) -> Result<Content> {
    let mut reader: Reader = Box::new(Metered { reader, meter: meter.clone() });
    for wrappings in 0..=MOST_WRAPPINGS {
        let mut start = Vec::new();
        reader.by_ref().take(START_BYTES).read_to_end(&mut start)?;
        reader = Box::new(Cursor::new(start.clone()).chain(reader));
        let inner: Reader = match start[..] {
            [0x1F, 0x8B, ..] => Box::new(gzip::Members::new(reader)),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Box::new(zstd::Decoder::new(reader)?),
            [b'P', b'K', 3, 4, ..] => {
                let archive = Archive::new(whole(reader, limits::DOCUMENT_BYTES)?)?;
                match archive.names().collect::<Vec<_>>()[..] {
                    [only] => Box::new(Cursor::new(archive.extract(only)?)),
                    _ => match archive.placemarks()? {
                        Some(document) => Box::new(Cursor::new(document)),
                        None => return Ok(Content::Archive(archive)),
                    },
                }
            }
            _ => {
                let path = path.map(Path::to_owned);
                return Ok(Content::Stream(Stream {
                    start,
                    reader,
                    path,
                    was_packed: wrappings > 0,
                    meter: meter.clone(),
                }));
            }
        };
        reader = Box::new(Unpacked { reader: inner, packed: meter.clone(), bytes: 0 });
    }
    Err(Error::new("is compressed more than three times over; decompress it first"))
}

fn whole(reader: impl Read, most: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(most as u64 + 1).read_to_end(&mut bytes)?;
    limits::check_size(bytes.len() as u64, most)?;
    Ok(bytes)
}

impl Content {
    /// The first bytes of a single file. Empty for an archive.
    pub fn start(&self) -> &[u8] {
        match self {
            Content::Stream(stream) => &stream.start,
            Content::Archive(_) => &[],
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Content::Stream(stream) if matches!(stream.start[..], [] | [0xEF, 0xBB, 0xBF]))
    }

    pub fn into_text(self, options: &ReadOptions) -> Result<Text> {
        match self {
            Content::Stream(stream) => {
                let size = stream.size_on_disk();
                Text::new(stream.reader, &stream.start, size, options)
            }
            Content::Archive(_) => Err(Error::new(
                "is an archive of several files, and not an xlsx workbook; unpack it and name one of them",
            )),
        }
    }

    /// The file that it came from, unless that is standard input, memory or an archive of several.
    pub fn path(&self) -> Option<&Path> {
        if let Content::Stream(stream) = self { stream.path.as_deref() } else { None }
    }

    /// All the bytes, if there are at `most` so many; of an archive, those of the zip.
    pub fn into_bytes(self, most: usize) -> Result<Vec<u8>> {
        match self {
            Content::Stream(mut stream) => stream.read_whole(most),
            Content::Archive(archive) => Ok(archive.into_bytes()),
        }
    }

    /// The file on disk where it lies there unpacked, so that it need not fit in memory.
    pub fn into_seekable(self) -> Result<Seekable> {
        match self {
            Content::Stream(Stream { reader, path: Some(path), was_packed: false, .. }) if path.is_file() => {
                // The digest needs every byte once.
                io::copy(&mut io::BufReader::with_capacity(1 << 20, reader), &mut io::sink())?;
                Ok(Seekable::File(open_file(&path)?))
            }
            other => Ok(Seekable::Memory(other.into_bytes(limits::DOCUMENT_BYTES)?)),
        }
    }
}

impl Stream {
    /// 0 where it is not known.
    fn size_on_disk(&self) -> u64 {
        self.path.as_ref().and_then(|path| path.metadata().ok()).map_or(0, |found| found.len())
    }

    pub fn read_whole(&mut self, most: usize) -> Result<Vec<u8>> {
        limits::check_size(self.size_on_disk(), most)?;
        whole(&mut self.reader, most)
    }

    /// The file of the same name with another extension. It counts toward the digest.
    pub fn beside(&self, extension: &str) -> Option<Vec<u8>> {
        let bytes = std::fs::read(self.path.as_ref()?.with_extension(extension)).ok()?;
        self.meter.update(&bytes);
        Some(bytes)
    }
}
