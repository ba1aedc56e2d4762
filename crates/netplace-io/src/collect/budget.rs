//! How much memory a network takes, and so where its ties can go.

use std::path::{Path, PathBuf};

use netplace::internal::Tally;

use crate::wording::{count, size};
use crate::{Error, Result};
use crate::{Message, message};

/// The program, its stacks and a map.
const FIXED_BYTES: u64 = 24 << 20;
/// Each thread's blocks of text, labels in waiting and rows being written.
const THREAD_BYTES: u64 = 8 << 20;
/// At the peak, while stars are settled: label 8, priority 4, claim 8, collected ties 8, state and marks 2.
const NODE_BYTES: u64 = 30;
/// At the peak, while ties are sorted; or afterwards, with neighbour lists.
const TIE_BYTES: u64 = 16;

#[derive(Clone, Debug)]
pub struct Budget {
    pub bytes: u64,
    /// The folder for ties that do not fit, or why this work cannot keep its ties on disk.
    pub overflow: Result<PathBuf, Message>,
    /// Use the disk even if the ties would fit.
    pub always_overflow: bool,
    /// The size of the map, whose table of ties needs room too.
    pub places: usize,
    /// How many runs of an ensemble are under way at once, each with memory of its own. 0 for a single run.
    pub runs_at_once: u64,
}

impl Budget {
    pub fn unlimited() -> Self {
        Self {
            bytes: u64::MAX / 4,
            overflow: Err(Message::default()),
            always_overflow: false,
            places: 0,
            runs_at_once: 0,
        }
    }

    pub(super) fn segment_ties(&self) -> usize {
        (self.bytes / 128 / rayon::current_num_threads() as u64).clamp(1 << 16, 1 << 22) as usize
    }

    /// Tallying follows the peak of the stars, and reuses 14 of their bytes per node.
    fn without_ties(&self, nodes: u64, label_bytes: u64, ties: u64) -> u64 {
        let fixed = FIXED_BYTES + THREAD_BYTES * rayon::current_num_threads() as u64;
        let tally = if self.places > 0 { Tally::bytes(self.places, ties) } else { 0 };
        fixed + 2 * label_bytes + nodes * NODE_BYTES + tally.saturating_sub(14 * nodes)
    }

    pub fn holds(&self, nodes: u64, label_bytes: u64, ties: u64) -> bool {
        let runs = self.runs_at_once * (24 * nodes + 6 * ties);
        !self.always_overflow && self.without_ties(nodes, label_bytes, ties) + ties * TIE_BYTES + runs <= self.bytes
    }

    /// Spilling early costs little, so where it is possible a quarter of the budget is left for nodes yet to come.
    pub(super) fn holds_while_reading(&self, ties: u64, label_bytes: u64) -> bool {
        ties * TIE_BYTES + label_bytes <= if self.overflow.is_ok() { self.bytes / 4 * 3 } else { self.bytes }
    }

    pub fn scratch(&self) -> Result<&Path> {
        self.overflow.as_deref().map_err(|reason| {
            Error::Memory(message!(
                "the network does not fit in {} of memory, and {}; raise `--max-memory`",
                size(self.bytes),
                *reason
            ))
        })
    }

    pub(super) fn check_labels(&self, label_bytes: u64) -> Result<()> {
        if label_bytes <= self.bytes {
            return Ok(());
        }
        Err(Error::Memory(message!(
            "the labels read so far already fill `--max-memory {}`; give at least {}, or number the nodes from 1",
            size(self.bytes),
            size(3 * label_bytes)
        )))
    }

    /// Refuses a budget that is too small even with the ties on disk.
    pub fn check_nodes(&self, nodes: u64, label_bytes: u64, ties: u64) -> Result<()> {
        // One part of the ties is sorted at a time.
        let needed = self.without_ties(nodes, label_bytes, ties) + ties * TIE_BYTES / super::spill::PARTS as u64;
        if needed <= self.bytes {
            return Ok(());
        }
        Err(Error::Memory(message!(
            "{0} nodes and their results need {1} of memory even with the ties on disk, and the limit is {2}; give \
             `--max-memory {1}` or more",
            count(nodes),
            size(needed),
            size(self.bytes)
        )))
    }
}
