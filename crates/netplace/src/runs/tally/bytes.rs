//! Counting where a run has about as many ties as the map has pairs, and all fits in the last-level cache: 4 bytes for
//! each person, and a table of one byte for each pair. Several runs' tables are then summed in vector lanes.

use super::{PairTotals, Pairs, TABLE_BITS, TieCounts};
use crate::Tie;
use crate::numerics::moments::Moments;
use crate::numerics::prefetch::prefetch;
use crate::runs::embedding::Person;

/// The tables take as much memory as a full log.
const MOST_PAIRS: usize = 6 << 20;
const RUNS_AT_ONCE: usize = 8;
/// Ties are looked up, and then counted, in groups of this size.
const GROUP: usize = 4096;

pub(crate) struct ByteTables {
    pairs: Pairs,
    tables: Vec<Vec<u8>>,
    /// Each person's source, above the bits of their place.
    packed: Vec<u32>,
    /// How many of the tables hold a run.
    filled: usize,
    pub(super) counts: TieCounts,
}

impl ByteTables {
    pub(super) fn suit(pairs: Pairs, nodes: usize, ties: usize) -> bool {
        pairs.count() <= MOST_PAIRS.min(8 * ties) && (nodes as u64) << place_bits(pairs) <= 1 << 32
    }

    pub(super) fn new(pairs: Pairs) -> Self {
        Self { pairs, tables: Vec::new(), packed: Vec::new(), filled: 0, counts: TieCounts::default() }
    }

    pub(super) fn add_run(&mut self, ties: &[Tie], people: &[Person], totals: &PairTotals) {
        let bits = place_bits(self.pairs);
        self.packed.clear();
        self.packed.extend(people.iter().map(|person| person.source << bits | person.place));
        if self.filled == self.tables.len() {
            self.tables.push(vec![0; self.pairs.count()]);
        }
        let table = &mut self.tables[self.filled][..];
        table.fill(0);
        let (mut numbers, mut overflows) = ([0; GROUP], Vec::new());
        for ties in ties.chunks(GROUP) {
            self.counts += look_up(ties, &self.packed, self.pairs, &mut numbers);
            count(&numbers[..ties.len()], table, &mut overflows);
        }

        // A pair whose byte overflowed goes to the totals on its own.
        overflows.sort_unstable();
        for same in overflows.chunk_by(u32::eq) {
            let number = same[0] as usize;
            let ties = 256 * same.len() as u64 + u64::from(std::mem::take(&mut table[number]));
            with_block(totals, number >> TABLE_BITS, |cells| cells[number % (1 << TABLE_BITS)] += Moments::of(ties));
        }
        self.filled += 1;
        if self.filled == RUNS_AT_ONCE {
            self.count_into(totals);
        }
    }

    pub(super) fn count_into(&mut self, totals: &PairTotals) {
        let tables = &self.tables[..std::mem::take(&mut self.filled)];
        for index in totals.blocks_in_turn() {
            with_block(totals, index, |cells| add_tables(tables, index << TABLE_BITS, cells));
        }
    }
}

fn place_bits(pairs: Pairs) -> u32 {
    pairs.places.next_power_of_two().ilog2()
}

fn with_block(totals: &PairTotals, index: usize, change: impl FnOnce(&mut [Moments])) {
    let size = totals.pairs.block_size(index);
    change(totals.blocks[index].lock().expect("no thread panicked").fill_out(size));
}

/// Writes the number of each tie's pair of places.
#[multiversion::multiversion(targets = "simd")]
fn look_up(ties: &[Tie], packed: &[u32], pairs: Pairs, numbers: &mut [u32; GROUP]) -> TieCounts {
    // The loads have a loop of their own, so that many are under way at once and the rest runs in vector lanes.
    let (mut firsts, mut seconds) = ([0; GROUP], [0; GROUP]);
    for ((first, second), tie) in firsts.iter_mut().zip(&mut seconds).zip(ties) {
        (*first, *second) = (packed[tie[0] as usize], packed[tie[1] as usize]);
    }
    let place_mask = (1 << place_bits(pairs)) - 1;
    let (mut local, mut within) = (0, 0);
    for ((number, first), second) in numbers.iter_mut().zip(&firsts[..ties.len()]).zip(&seconds) {
        local += u32::from(first ^ second <= place_mask);
        let (a, b) = (first & place_mask, second & place_mask);
        within += u32::from(a == b);
        *number = pairs.short_number(a, b);
    }
    TieCounts { all: ties.len() as u64, local: local.into(), within: within.into() }
}

fn count(numbers: &[u32], table: &mut [u8], overflows: &mut Vec<u32>) {
    const AHEAD: usize = 32;
    for (at, &number) in numbers.iter().enumerate() {
        if let Some(&later) = numbers.get(at + AHEAD) {
            prefetch(&*table, later as usize);
        }
        let cell = &mut table[number as usize];
        *cell = cell.wrapping_add(1);
        if *cell == 0 {
            overflows.push(number);
        }
    }
}

/// Adds the pairs from `first` on to `cells`.
#[multiversion::multiversion(targets = "simd")]
fn add_tables(tables: &[Vec<u8>], first: usize, cells: &mut [Moments]) {
    const STRETCH: usize = 1024;
    for (cells, start) in cells.chunks_mut(STRETCH).zip((first..).step_by(STRETCH)) {
        let (mut sums, mut squares) = ([0u32; STRETCH], [0u32; STRETCH]);
        for table in tables {
            for ((sum, square), &ties) in sums.iter_mut().zip(&mut squares).zip(&table[start..start + cells.len()]) {
                *sum += u32::from(ties);
                *square += u32::from(ties) * u32::from(ties);
            }
        }
        for ((cell, sum), squares) in cells.iter_mut().zip(sums).zip(squares) {
            *cell += Moments { sum: sum.into(), squares: squares.into() };
        }
    }
}
