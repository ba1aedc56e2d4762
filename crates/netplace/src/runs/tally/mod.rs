//! Counting ties between places, for 3 places or 100,000.
//!
//! Pairs of places are numbered along the upper triangle and cut into blocks. A block of the [`PairTotals`] holds a
//! sorted list of the pairs that occur (24 bytes each) until a full array (16 bytes each) is cheaper. Each thread gathers
//! ties in a [`Counter`] first. All sums are integers, so neither the order of the work nor the kind of counter can show.

mod bytes;
mod log;

use std::sync::Mutex;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use bytes::ByteTables;
use log::Log;

use crate::data::network::Visitor;
use crate::data::pairs::Pairs;
use crate::numerics::moments::Moments;
use crate::runs::embedding::Person;
use crate::{Embedding, Result, Tie};

/// A block of this many pairs can be counted in a table that fits in the second-level cache.
const TABLE_BITS: u32 = 15;
/// A log is counted once it holds this many ties.
const LOG_CAPACITY: usize = 12 << 20;

/// How the pairs are cut into blocks.
impl Pairs {
    fn block_bits(self) -> u32 {
        self.count().next_power_of_two().ilog2().saturating_sub(11).clamp(TABLE_BITS, 32)
    }

    /// The last block may be short.
    fn block_size(self, index: usize) -> usize {
        (self.count() - (index << self.block_bits())).min(1 << self.block_bits())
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
            Block::Full(cells) => {
                for (cell, more) in entries {
                    cells[cell as usize] += more;
                }
            }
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

    /// Turns a list into a full array of `size` pairs.
    fn fill_out(&mut self, size: usize) -> &mut [Moments] {
        if matches!(self, Block::Listed(_)) {
            let listed = std::mem::replace(self, Block::Full(vec![Moments::default(); size]));
            self.merge(listed.iter());
        }
        let Block::Full(cells) = self else { unreachable!("it was just made full") };
        cells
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

    /// Threads start at different blocks, so that they do not queue behind each other.
    fn blocks_in_turn(&self) -> impl Iterator<Item = usize> + use<> {
        let first = rayon::current_thread_index().unwrap_or(0) * self.blocks.len() / rayon::current_num_threads();
        (first..self.blocks.len()).chain(0..first)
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
            for (cell, moments) in block.lock().expect("no thread panicked").iter() {
                let number = (index << self.pairs.block_bits()) + cell as usize;
                while number >= row_start + self.pairs.places - row {
                    (row_start, row) = (row_start + self.pairs.places - row, row + 1);
                }
                visit([row as u32, (row + number - row_start) as u32], moments);
            }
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

/// One thread's whole runs, on their way into the totals.
pub(crate) enum Counter {
    Log(Log),
    Bytes(ByteTables),
}

impl Counter {
    /// The faster kind for networks of this size.
    pub(crate) fn new(places: usize, nodes: usize, ties: usize) -> Self {
        let pairs = Pairs { places };
        if ByteTables::suit(pairs, nodes, ties) {
            Self::Bytes(ByteTables::new(pairs))
        } else {
            Self::Log(Log::new(places))
        }
    }

    pub(crate) fn add_run(&mut self, ties: &[Tie], people: &[Person], totals: &PairTotals) {
        match self {
            Self::Log(log) => {
                log.note(ties, people);
                log.end_run(totals);
            }
            Self::Bytes(tables) => tables.add_run(ties, people, totals),
        }
    }

    /// Empties it into `totals`.
    pub(crate) fn finish(&mut self, totals: &PairTotals) -> TieCounts {
        match self {
            Self::Log(log) => {
                log.count_into(totals);
                log.counts
            }
            Self::Bytes(tables) => {
                tables.count_into(totals);
                tables.counts
            }
        }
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
        for log in logs.iter() {
            counts += log.counts;
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::{Map, Social};
    use crate::{Embedder, Model};

    #[test]
    fn both_counters_give_the_same_totals() {
        let friends = Social::watts_strogatz(4000, 10, 0.1).unwrap().generate(1, 0);
        // On few places every byte overflows, and on many the pairs fill several blocks.
        for places in [1, 4, 16, 300] {
            let embedder = Embedder::new(&Map::ring(places).unwrap().generate(1), Model::new(0.5, 1)).unwrap();
            let [logged, in_bytes] =
                [Counter::Log(Log::new(places)), Counter::Bytes(ByteTables::new(Pairs { places }))].map(
                    |mut counter| {
                        let totals = PairTotals::new(places);
                        for run in 0..11 {
                            counter.add_run(friends.ties(), &embedder.embed(&friends, run).people, &totals);
                        }
                        let (TieCounts { all, local, within }, mut pairs) = (counter.finish(&totals), Vec::new());
                        totals.for_each(|pair, moments| pairs.push((pair, moments)));
                        ([all, local, within], pairs)
                    },
                );
            assert!(logged == in_bytes && logged.0[0] == 220_000, "{places} places");
        }
    }
}
