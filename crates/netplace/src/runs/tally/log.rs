//! Counting for any map. Each tie is noted under its block of pairs (4 bytes per tie), and the log is later counted a
//! block at a time, within the cache. Nothing here costs a run time in the number of pairs.

use super::{Block, LOG_CAPACITY, PairTotals, Pairs, TABLE_BITS, TieCounts};
use crate::Tie;
use crate::numerics::moments::Moments;
use crate::numerics::prefetch::{asking_ahead, prefetch};
use crate::runs::embedding::Person;

/// One thread's ties, noted but not yet counted.
pub(crate) struct Log {
    pairs: Pairs,
    blocks: Vec<Vec<u32>>,
    /// For each finished run, the length of each block at its end.
    run_ends: Vec<Vec<usize>>,
    pub(super) noted: usize,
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
        for index in totals.blocks_in_turn() {
            let noted = &mut self.blocks[index];
            let size = self.pairs.block_size(index);
            let mut block = totals.blocks[index].lock().expect("no thread panicked");
            if matches!(&*block, Block::Listed(list) if bits == TABLE_BITS && list.len() + noted.len() > size / 8) {
                block.fill_out(size);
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
    for &cell in run.iter() {
        table[cell as usize] += 1;
    }
    if run.len() > cells.len() / 4 {
        for (cell, count) in cells.iter_mut().zip(table) {
            *cell += Moments::of(std::mem::take(count).into());
        }
    } else {
        for &at in run.iter() {
            cells[at as usize] += Moments::of(std::mem::take(&mut table[at as usize]).into());
        }
    }
}
