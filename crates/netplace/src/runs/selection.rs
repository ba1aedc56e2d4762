//! The one question that finding stars asks of the ties: which of them lead from these nodes to those?

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::numerics::random::{Draws, Purpose};
use crate::runs::priority::{priority, rank};
use crate::{Labels, Tie};

pub(crate) const FROM: u8 = 1;
pub(crate) const TO: u8 = 2;

/// Two sets of nodes, in two bits per node so that they stay in cache.
#[derive(Clone, Serialize, Deserialize)]
pub struct Selection {
    marks: Vec<u8>,
    /// The asker has no use for more ties than this.
    pub(crate) limit: usize,
    /// The asker wants only the earliest node that leads to each.
    pub(crate) earliest_only: bool,
}

impl Selection {
    pub(crate) fn new(nodes: usize, mark: impl Fn(usize) -> u8 + Sync) -> Self {
        let pack = |byte: usize| (4 * byte..nodes.min(4 * byte + 4)).rev().fold(0, |bits, node| bits << 2 | mark(node));
        let marks = (0..nodes.div_ceil(4)).into_par_iter().with_min_len(1 << 12).map(pack).collect();
        Self { marks, limit: usize::MAX, earliest_only: false }
    }

    #[inline]
    pub(crate) fn mark(&self, node: u32) -> u8 {
        self.marks[node as usize / 4] >> (2 * (node % 4)) & 3
    }

    /// Hands `take` the selected ties, each as `[from, to]`.
    pub fn apply(&self, ties: &[Tie], take: &dyn Fn(&[Tie])) {
        apply(self, ties, take);
    }

    /// Drops from `selected` what the asker would discard, for ties that must travel to reach it.
    pub fn condense(&self, selected: &mut Vec<Tie>, labels: &Labels, seed: u64, run: u32) {
        if self.earliest_only {
            let draws = Draws::new(seed, run, Purpose::Priority);
            let rank_of = |node: u32| rank(priority(draws.block(labels.keys()[node as usize], 0)[0]), node);
            selected.par_sort_unstable_by_key(|tie| tie[1]);
            selected.dedup_by(|later, kept| {
                if later[1] == kept[1] && rank_of(later[0]) < rank_of(kept[0]) {
                    *kept = *later;
                }
                later[1] == kept[1]
            });
        }
        selected.truncate(self.limit.saturating_add(1));
    }
}

#[multiversion::multiversion(targets("x86_64+bmi2"))]
fn apply(selection: &Selection, ties: &[Tie], take: &dyn Fn(&[Tie])) {
    const GROUP: usize = 2048;
    let (mut selected, mut far) = ([[0; 2]; GROUP], [0; GROUP]);
    for group in ties.chunks(GROUP) {
        // Sorted ties have their first ends' marks at hand, and those rule out most of them.
        let mut candidates = 0;
        for &tie in group {
            selected[candidates % GROUP] = tie;
            candidates += usize::from(selection.mark(tie[0]) != 0);
        }
        // In a loop of their own, many of these loads are under way at once.
        for (byte, tie) in far.iter_mut().zip(&selected[..candidates]) {
            *byte = selection.marks[tie[1] as usize / 4];
        }
        let mut count = 0;
        for at in 0..candidates {
            let [a, b] = selected[at % GROUP];
            let (at_a, at_b) = (selection.mark(a), far[at % GROUP] >> (2 * (b % 4)) & 3);
            let (forward, backward) = (at_a & at_b >> 1, at_b & at_a >> 1);
            selected[count % GROUP] = std::hint::select_unpredictable(forward == 1, [a, b], [b, a]);
            count += usize::from(forward | backward);
        }
        take(&selected[..count]);
    }
}
