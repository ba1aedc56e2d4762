//! Ties on disk, 8 bytes each.
//!
//! Raw ties are dealt into parts by a hash of their two ends, so that all copies of a tie meet in one part. Each part
//! is then simplified in memory and written back over itself. All of it is in one file that has no name, which the
//! system removes however the program ends.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use netplace::internal::{Dropped, Numbering, TieStream, Visitor, simplify};
use netplace::{Labels, Monitor, Tie};
use rayon::prelude::*;

use crate::message;
use crate::{Error, Result};

pub(super) const PARTS: usize = 256;
const TIE_BYTES: u64 = size_of::<Tie>() as u64;

/// The position of some ties in the file, and their number.
type Extent = (u64, usize);

pub(super) struct Spill {
    file: File,
    folder: PathBuf,
    length: AtomicU64,
    parts: Mutex<Vec<Vec<Extent>>>,
}

enum Transfer<'a> {
    Read(&'a mut [u8]),
    Write(&'a [u8]),
}

#[cfg(unix)]
fn transfer(file: &File, position: u64, bytes: Transfer) -> io::Result<()> {
    use std::os::unix::fs::FileExt;
    match bytes {
        Transfer::Read(into) => file.read_exact_at(into, position),
        Transfer::Write(from) => file.write_all_at(from, position),
    }
}

#[cfg(not(unix))]
fn transfer(mut file: &File, position: u64, bytes: Transfer) -> io::Result<()> {
    use std::io::{Read, Seek, Write};
    static CURSOR: Mutex<()> = Mutex::new(());
    let _alone = CURSOR.lock();
    file.seek(io::SeekFrom::Start(position))?;
    match bytes {
        Transfer::Read(into) => file.read_exact(into),
        Transfer::Write(from) => file.write_all(from),
    }
}

fn scratch_error(folder: &Path, error: io::Error) -> Error {
    Error::Output(message!(
        "cannot keep ties in {}: {}; give `--scratch` a folder with 8 bytes free for each tie",
        folder.display(),
        error
    ))
}

impl Spill {
    pub(super) fn new(folder: &Path) -> Result<Self> {
        let file = tempfile::tempfile_in(folder).map_err(|error| scratch_error(folder, error))?;
        Ok(Self { file, folder: folder.into(), length: AtomicU64::new(0), parts: Mutex::new(vec![Vec::new(); PARTS]) })
    }

    fn read(&self, position: u64, ties: &mut [Tie]) -> Result<()> {
        transfer(&self.file, position * TIE_BYTES, Transfer::Read(bytemuck::cast_slice_mut(ties)))
            .map_err(|error| scratch_error(&self.folder, error))
    }

    fn write(&self, position: u64, ties: &[Tie]) -> Result<()> {
        transfer(&self.file, position * TIE_BYTES, Transfer::Write(bytemuck::cast_slice(ties)))
            .map_err(|error| scratch_error(&self.folder, error))
    }

    pub(super) fn append(&self, ties: &[Tie]) -> Result<()> {
        let mut next = [0; PARTS];
        for &tie in ties.iter() {
            next[part_of(tie, PARTS)] += 1;
        }
        let (counts, position) = (next, self.length.fetch_add(ties.len() as u64, Relaxed));
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for (extents, (start, count)) in
            self.parts.lock().expect("no thread panicked").iter_mut().zip(next.iter().zip(counts))
        {
            extents.extend((count > 0).then_some((position + *start as u64, count)));
        }
        let mut dealt = vec![[0; 2]; ties.len()];
        for &tie in ties {
            let at = &mut next[part_of(tie, PARTS)];
            dealt[*at] = tie;
            *at += 1;
        }
        self.write(position, &dealt)
    }

    pub(super) fn simplify(
        mut self,
        labels: Arc<Labels>,
        numbering: &Numbering,
        monitor: &Monitor,
    ) -> Result<(DiskTies, Dropped)> {
        let mut parts = std::mem::take(self.parts.get_mut().expect("no thread panicked"));
        let mut dropped = Dropped::default();
        monitor.begin("sorting ties on disk", PARTS as u64);
        // One part at a time, with all threads on it, so that memory does not grow with their number.
        for extents in &mut parts {
            let mut raw = vec![[0; 2]; extents.iter().map(|extent| extent.1).sum()];
            let mut rest = &mut raw[..];
            let pieces: Vec<_> = extents
                .iter()
                .map(|&(position, count)| (position, rest.split_off_mut(..count).expect("counted")))
                .collect();
            pieces.into_par_iter().try_for_each(|(position, piece)| self.read(position, piece))?;
            let (ties, dropped_here) = simplify(vec![raw], numbering);
            let mut rest = &ties[..];
            let mut pieces = Vec::new();
            for (position, count) in extents.iter_mut() {
                *count = rest.len().min(*count);
                pieces.push((*position, rest.split_off(..*count).expect("counted")));
            }
            pieces.into_par_iter().try_for_each(|(position, piece)| self.write(position, piece))?;
            dropped = dropped + dropped_here;
            monitor.advance(1)?;
        }
        let extents: Vec<Extent> = parts.into_iter().flatten().filter(|extent| extent.1 > 0).collect();
        let count = extents.iter().map(|extent| extent.1 as u64).sum();
        Ok((DiskTies { labels, spill: self, extents, count }, dropped))
    }
}

/// Which of `parts` a tie belongs to, whichever end comes first.
#[inline]
pub fn part_of([a, b]: Tie, parts: usize) -> usize {
    let mixed = (u64::from(a.min(b)) << 32 | u64::from(a.max(b))).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (((mixed >> 32) * parts as u64) >> 32) as usize
}

/// A simple network whose ties are on disk.
pub struct DiskTies {
    pub(super) labels: Arc<Labels>,
    spill: Spill,
    extents: Vec<Extent>,
    count: u64,
}

impl TieStream for DiskTies {
    fn size(&self) -> (&Labels, u64) {
        (&self.labels, self.count)
    }

    fn scan(&self, visit: Visitor) -> netplace::Result<()> {
        let read = |buffer: &mut Vec<Tie>, &(position, count): &Extent| {
            buffer.resize(count, [0; 2]);
            self.spill.read(position, buffer).map(|()| visit(buffer))
        };
        let folder = self.spill.folder.display();
        let failure =
            |_| netplace::Error::Storage(format!("cannot read back the ties kept in {folder}; check that disk"));
        self.extents.par_iter().try_for_each_init(Vec::new, read).map_err(failure)
    }
}
