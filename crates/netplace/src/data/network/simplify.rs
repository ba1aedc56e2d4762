//! Raw ties to the sorted, repeat-free array of a [`Network`](super::Network).
//!
//! One radix partition splits the ties by their lower end into buckets that fit in cache, and each bucket is then
//! sorted by two counting passes. Peak memory is 16 bytes per raw tie.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Numbering, Tie};

const TIES_PER_BUCKET: usize = 1 << 15;
/// More write streams than this thrash the cache.
const MOST_BUCKET_BITS: u32 = 11;
const DIGIT_BITS: u32 = 11;

/// What [`simplify`] took out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dropped {
    pub self_loops: u64,
    pub duplicates: u64,
}

impl std::ops::Add for Dropped {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { self_loops: self.self_loops + other.self_loops, duplicates: self.duplicates + other.duplicates }
    }
}

/// Renumbers the ties, puts the lower end first, sorts them, and drops self-loops and repeats.
pub fn simplify(mut segments: Vec<Vec<Tie>>, numbering: &Numbering) -> (Vec<Tie>, Dropped) {
    let total: usize = segments.iter().map(Vec::len).sum();
    let node_bits = numbering.nodes().next_power_of_two().ilog2();
    let bucket_bits = (total / TIES_PER_BUCKET).next_power_of_two().ilog2().min(MOST_BUCKET_BITS).min(node_bits);
    let row_bits = node_bits - bucket_bits;
    let bucket_of = |tie: &Tie| (u64::from(tie[0]) >> row_bits) as usize;

    let mut pieces: Vec<&mut [Tie]> = segments.iter_mut().flat_map(|segment| segment.chunks_mut(1 << 20)).collect();
    let counts: Vec<Vec<usize>> = (pieces.par_iter_mut().with_max_len(1))
        .map(|piece| {
            let mut counts = vec![0; 1 << bucket_bits];
            for group in piece.chunks_mut(2048) {
                numbering.apply(group.as_flattened_mut());
                for tie in group {
                    *tie = [tie[0].min(tie[1]), tie[0].max(tie[1])];
                    counts[bucket_of(tie)] += 1;
                }
            }
            counts
        })
        .collect();

    let mut ties: Vec<Tie> = bytemuck::zeroed_vec(total);
    let mut rest = &mut ties[..];
    let mut outlets: Vec<Vec<std::slice::IterMut<Tie>>> = pieces.iter().map(|_| Vec::new()).collect();
    for bucket in 0..1 << bucket_bits {
        for (outlets, counts) in outlets.iter_mut().zip(&counts) {
            outlets.push(rest.split_off_mut(..counts[bucket]).expect("counted").iter_mut());
        }
    }
    pieces.into_par_iter().zip(outlets).with_max_len(1).for_each(|(piece, mut outlets)| {
        for tie in piece.iter() {
            *outlets[bucket_of(tie)].next().expect("counted") = *tie;
        }
    });
    drop(segments);

    let sizes: Vec<usize> = (0..1 << bucket_bits).map(|bucket| counts.iter().map(|c| c[bucket]).sum()).collect();
    let mut rest = &mut ties[..];
    let buckets: Vec<&mut [Tie]> = sizes.iter().map(|&size| rest.split_off_mut(..size).expect("counted")).collect();
    let outcomes: Vec<(usize, u64)> = (buckets.into_par_iter().with_max_len(16))
        .map_init(Vec::new, |spare, bucket| {
            sort(bucket, spare, node_bits, row_bits);
            drop_repeats(bucket)
        })
        .collect();

    let (mut read, mut kept, mut self_loops) = (0, 0, 0);
    for (size, (distinct, loops)) in sizes.into_iter().zip(outcomes) {
        if read != kept {
            ties.copy_within(read..read + distinct, kept);
        }
        (read, kept, self_loops) = (read + size, kept + distinct, self_loops + loops);
    }
    ties.truncate(kept);
    ties.shrink_to_fit();
    (ties, Dropped { self_loops, duplicates: (total - kept) as u64 - self_loops })
}

#[inline]
fn key(tie: &Tie) -> u64 {
    u64::from(tie[0]) << 32 | u64::from(tie[1])
}

/// Sorts by the top 22 bits that differ within a bucket, which leaves only short runs to put right.
fn sort(ties: &mut [Tie], spare: &mut Vec<Tie>, node_bits: u32, row_bits: u32) {
    if ties.len() < 1 << DIGIT_BITS || ties.is_sorted_by_key(key) {
        return ties.sort_unstable_by_key(key);
    }
    let shift = (node_bits + row_bits).saturating_sub(2 * DIGIT_BITS);
    let top = |tie: &Tie| ((u64::from(tie[0]) << node_bits | u64::from(tie[1])) >> shift) as usize;
    let digit = |tie: &Tie, place: u32| top(tie) >> (place * DIGIT_BITS) & ((1 << DIGIT_BITS) - 1);
    let mut starts = [[0usize; 1 << DIGIT_BITS]; 2];
    for tie in ties.iter() {
        starts[0][digit(tie, 0)] += 1;
        starts[1][digit(tie, 1)] += 1;
    }
    for counts in &mut starts {
        counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    }
    if spare.len() < ties.len() {
        spare.resize(ties.len(), [0; 2]);
    }
    let spare = &mut spare[..ties.len()];
    let mut scatter = |from: &[Tie], to: &mut [Tie], place: u32| {
        for tie in from {
            let next = &mut starts[place as usize][digit(tie, place)];
            to[*next] = *tie;
            *next += 1;
        }
    };
    scatter(ties, spare, 0);
    scatter(spare, ties, 1);

    let mut at = 1;
    while at < ties.len() {
        if key(&ties[at - 1]) > key(&ties[at]) {
            let run = top(&ties[at]);
            let start = ties[..at].iter().rposition(|tie| top(tie) != run).map_or(0, |before| before + 1);
            at += ties[at..].iter().take_while(|tie| top(tie) == run).count();
            ties[start..at].sort_unstable_by_key(key);
        }
        at += 1;
    }
}

/// Moves the distinct ties to the front. Returns their number and the number of self-loops.
fn drop_repeats(sorted: &mut [Tie]) -> (usize, u64) {
    let (mut kept, mut loops, mut previous) = (0, 0, [0; 2]);
    for at in 0..sorted.len() {
        let tie = sorted[at];
        sorted[kept] = tie;
        loops += u64::from(tie[0] == tie[1]);
        kept += usize::from((tie[0] != tie[1]) & (key(&tie) != key(&previous)));
        previous = tie;
    }
    (kept, loops)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::numerics::random::{Draws, Purpose};

    #[test]
    fn the_radix_path_agrees_with_a_sorted_set() {
        for (nodes, count) in [(1, 10), (40, 5_000), (3_000, 300_000), (5_000_000, 150_000)] {
            let mut stream = Draws::new(1, 0, Purpose::GenerateTies).stream(0);
            // Squaring makes hubs, whose long runs the counting passes do not settle.
            let mut end = || (stream.uniform().powi(8) * nodes as f64) as u32;
            let raw: Vec<Tie> = (0..count).map(|_| [end(), end()]).collect();
            let loops = raw.iter().filter(|[a, b]| a == b).count() as u64;
            let set: BTreeSet<Tie> = raw.iter().filter(|[a, b]| a != b).map(|&[a, b]| [a.min(b), a.max(b)]).collect();
            let (ties, dropped) =
                simplify(raw.chunks(70_000).map(<[_]>::to_vec).collect(), &Numbering::identity(nodes));
            assert_eq!(dropped, Dropped { self_loops: loops, duplicates: count - loops - set.len() as u64 });
            assert!(ties.into_iter().eq(set));
        }
    }
}
