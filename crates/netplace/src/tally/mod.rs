//! Counting ties between places, for 3 places or 100,000.
//!
//! Pairs of places are numbered along the upper triangle and cut into blocks. A [`Log`] notes each tie under its
//! block (4 bytes per tie), and is later counted into [`PairTotals`] a block at a time, within the cache. A block
//! holds a sorted list of the pairs that occur (24 bytes each) until a full array (16 bytes each) is cheaper. Nothing
//! costs a run time in the number of pairs, and all sums are integers, so the order of the work cannot show.

use std::sync::Mutex;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::embedding::Person;
use crate::moments::Moments;
use crate::network::Visitor;
use crate::prefetch::{asking_ahead, prefetch};
use crate::{Embedding, Result, Tie};

/// A block of this many pairs can be counted in a table that fits in the second-level cache.
const TABLE_BITS: u32 = 15;
/// A log is counted once it holds this many ties.
const LOG_CAPACITY: usize = 12 << 20;

/// Numbers the unordered pairs of places, a place with itself included, row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Pairs {
    pub(crate) places: usize,
}

impl Pairs {
    pub(crate) fn count(self) -> usize {
        self.places * (self.places + 1) / 2
    }

    #[inline]
    pub(crate) fn number(self, a: u32, b: u32) -> usize {
        let (low, high) = (a.min(b), a.max(b));
        low as usize * (2 * self.places as u32 - low - 1) as usize / 2 + high as usize
    }

    /// All pairs, in the order of their numbers.
    pub(crate) fn iter(self) -> impl Iterator<Item = Tie> {
        (0..self.places as u32).flat_map(move |a| (a..self.places as u32).map(move |b| [a, b]))
    }

    fn block_bits(self) -> u32 {
        self.count().next_power_of_two().ilog2().saturating_sub(11).clamp(TABLE_BITS, 32)
    }

    fn blocks(self) -> usize {
        self.count().div_ceil(1 << self.block_bits())
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Block {
    Listed(Vec<(u32, Moments)>),
    Full(Vec<Moments>),
}

impl Block {
    /// Adds entries that come as a few sorted runs.
    fn merge(&mut self, entries: impl IntoIterator<Item = (u32, Moments)>) {
        match self {
            Block::Full(cells) => entries.into_iter().for_each(|(cell, more)| cells[cell as usize] += more),
            Block::Listed(list) => {
                list.extend(entries);
                list.sort_by_key(|entry| entry.0);
                list.dedup_by(|later, kept| {
                    if later.0 == kept.0 {
                        kept.1 += later.1;
                    }
                    later.0 == kept.0
                });
                list.shrink_to_fit();
            }
        }
    }

    fn iter(&self) -> impl Iterator<Item = (u32, Moments)> {
        let (listed, full): (&[_], &[_]) = match self {
            Block::Listed(list) => (list, &[]),
            Block::Full(cells) => (&[], cells),
        };
        listed.iter().copied().chain((0..).zip(full.iter().copied()).filter(|entry| entry.1.sum > 0))
    }
}

/// For each pair of places, the sum over runs of its ties and of their square.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PairTotals {
    pairs: Pairs,
    blocks: Vec<Mutex<Block>>,
}

impl PairTotals {
    pub(crate) fn new(places: usize) -> Self {
        let pairs = Pairs { places };
        Self { pairs, blocks: (0..pairs.blocks()).map(|_| Mutex::new(Block::Listed(Vec::new()))).collect() }
    }

    /// Adds `other`, each of whose entries goes through `convert` first.
    pub(crate) fn merge(&mut self, other: Self, convert: impl Fn(Moments) -> Moments + Sync) {
        self.blocks.par_iter_mut().zip(other.blocks).for_each(|(mine, theirs)| {
            let theirs = theirs.into_inner().expect("no thread panicked");
            mine.get_mut().expect("no thread panicked").merge(theirs.iter().map(|(cell, sums)| (cell, convert(sums))));
        });
    }

    /// Visits the pairs that have ties, in order.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(Tie, Moments)) {
        let (mut row, mut row_start) = (0, 0);
        for (index, block) in self.blocks.iter().enumerate() {
            block.lock().expect("no thread panicked").iter().for_each(|(cell, moments)| {
                let number = (index << self.pairs.block_bits()) + cell as usize;
                while number >= row_start + self.pairs.places - row {
                    (row_start, row) = (row_start + self.pairs.places - row, row + 1);
                }
                visit([row as u32, (row + number - row_start) as u32], moments);
            });
        }
    }
}

/// How many ties there were, how many inside one star, and how many inside one place.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct TieCounts {
    pub(crate) all: u64,
    pub(crate) local: u64,
    pub(crate) within: u64,
}

impl std::ops::AddAssign for TieCounts {
    fn add_assign(&mut self, other: Self) {
        *self = Self { all: self.all + other.all, local: self.local + other.local, within: self.within + other.within };
    }
}

/// One thread's ties, noted but not yet counted.
pub(crate) struct Log {
    pairs: Pairs,
    blocks: Vec<Vec<u32>>,
    /// For each finished run, the length of each block at its end.
    run_ends: Vec<Vec<usize>>,
    noted: usize,
    pub(crate) counts: TieCounts,
}

impl Log {
    pub(crate) fn new(places: usize) -> Self {
        let pairs = Pairs { places };
        Self {
            pairs,
            blocks: vec![Vec::new(); pairs.blocks()],
            run_ends: Vec::new(),
            noted: 0,
            counts: TieCounts::default(),
        }
    }

    pub(crate) fn note(&mut self, ties: &[Tie], people: &[Person]) {
        let (pairs, bits, blocks) = (self.pairs, self.pairs.block_bits(), &mut self.blocks[..]);
        let mut counts = TieCounts { all: ties.len() as u64, ..TieCounts::default() };
        // The first ends come in order.
        for tie in asking_ahead(ties, |tie| prefetch(people, tie[1] as usize)) {
            let [a, b] = tie.map(|end| people[end as usize]);
            counts.local += u64::from(a.source == b.source);
            counts.within += u64::from(a.place == b.place);
            let number = pairs.number(a.place, b.place);
            let block = &mut blocks[number >> bits];
            // The processor cannot follow so many streams by itself.
            prefetch(&block[..], block.len() + 24);
            block.push((number & ((1 << bits) - 1)) as u32);
        }
        self.counts += counts;
        self.noted += ties.len();
    }

    /// Closes a run. Runs are counted many at a time, so that a block of the totals is fetched once for all of them.
    pub(crate) fn end_run(&mut self, totals: &PairTotals) {
        self.run_ends.push(self.blocks.iter().map(Vec::len).collect());
        self.noted += 2 * self.blocks.len() + 16;
        if self.noted >= LOG_CAPACITY {
            self.count_into(totals);
        }
    }

    pub(crate) fn count_into(&mut self, totals: &PairTotals) {
        let bits = self.pairs.block_bits();
        let mut table = vec![0u32; 1 << TABLE_BITS];
        // Threads start at different blocks, so that they do not queue behind each other.
        let first = rayon::current_thread_index().unwrap_or(0) * self.blocks.len() / rayon::current_num_threads();
        for index in (first..self.blocks.len()).chain(0..first) {
            let noted = &mut self.blocks[index];
            let size = (self.pairs.count() - (index << bits)).min(1 << bits);
            let mut block = totals.blocks[index].lock().expect("no thread panicked");
            if matches!(&*block, Block::Listed(list) if bits == TABLE_BITS && list.len() + noted.len() > size / 8) {
                let listed = std::mem::replace(&mut *block, Block::Full(vec![Moments::default(); size]));
                block.merge(listed.iter());
            }
            let (mut start, mut entries) = (0, Vec::new());
            for end in self.run_ends.iter().map(|ends| ends[index]) {
                let run = &mut noted[std::mem::replace(&mut start, end)..end];
                if let Block::Full(cells) = &mut *block {
                    count_in_table(run, &mut table, cells);
                } else {
                    run.sort_unstable();
                    entries.extend(run.chunk_by(u32::eq).map(|same| (same[0], Moments::of(same.len() as u64))));
                }
            }
            if !entries.is_empty() {
                block.merge(entries);
            }
            noted.clear();
        }
        self.run_ends.clear();
        self.noted = 0;
    }
}

/// Adds one run's ties to `cells`, and leaves `table` zeroed as it found it.
#[multiversion::multiversion(targets = "simd")]
fn count_in_table(run: &[u32], table: &mut [u32], cells: &mut [Moments]) {
    run.iter().for_each(|&cell| table[cell as usize] += 1);
    if run.len() > cells.len() / 4 {
        cells.iter_mut().zip(table).for_each(|(cell, count)| *cell += Moments::of(std::mem::take(count).into()));
    } else {
        run.iter().for_each(|&at| cells[at as usize] += Moments::of(std::mem::take(&mut table[at as usize]).into()));
    }
}

/// The ties of one run, or of a part of one. Only the sums of its totals have a meaning.
#[derive(Serialize, Deserialize)]
pub struct Tally {
    pub(crate) totals: PairTotals,
    pub(crate) counts: TieCounts,
}

impl Tally {
    /// Counts the ties that `scan` visits.
    pub fn of_stream(embedding: &Embedding, scan: impl FnOnce(Visitor) -> Result<()>) -> Result<Self> {
        let totals = PairTotals::new(embedding.place_count);
        let idle: Mutex<Vec<Log>> = Mutex::default();
        scan(&|ties| {
            let log = idle.lock().expect("no thread panicked").pop();
            let mut log = log.unwrap_or_else(|| Log::new(embedding.place_count));
            log.note(ties, &embedding.people);
            if log.noted >= LOG_CAPACITY {
                log.end_run(&totals);
            }
            idle.lock().expect("no thread panicked").push(log);
        })?;
        let mut logs = idle.into_inner().expect("no thread panicked");
        logs.par_iter_mut().for_each(|log| {
            log.end_run(&totals);
            log.count_into(&totals);
        });
        let mut counts = TieCounts::default();
        logs.iter().for_each(|log| counts += log.counts);
        Ok(Self { totals, counts })
    }

    /// Adds another part of the same run.
    pub fn merge(&mut self, other: Self) {
        self.totals.merge(other.totals, |moments| moments);
        self.counts += other.counts;
    }

    /// A bound on the memory that tallying takes.
    pub fn bytes(places: usize, ties: u64) -> u64 {
        let pairs = Pairs { places };
        let cells = pairs.count() as u64;
        let totals = if pairs.block_bits() == TABLE_BITS { 16 * cells.min(8 * ties) } else { 24 * cells.min(ties) };
        totals + 6 * ties.min((LOG_CAPACITY * rayon::current_num_threads()) as u64)
    }
}
