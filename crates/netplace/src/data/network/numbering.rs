//! Sorts the labels that an [`Interner`] saw, and maps provisional ids to positions in that order.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::intern::{Interner, SHARD_BITS, Shard, TABLED};
use crate::data::labels::{Strings, by_value, is_plain_integer};
use crate::{Label, Labels};

/// Provisional ids to node indices.
#[derive(Serialize, Deserialize)]
pub struct Numbering {
    nodes: usize,
    /// For each 32 integers that are their own ids: which were seen, and how many were seen before them.
    ranks: Vec<[u32; 2]>,
    /// The index of each such integer by rank. Empty where the rank is the index.
    ranked: Vec<u32>,
    tabled: Vec<u32>,
}

impl Numbering {
    /// For ties that already hold node indices.
    pub fn identity(nodes: usize) -> Self {
        Self { nodes, ranks: Vec::new(), ranked: Vec::new(), tabled: Vec::new() }
    }

    pub(super) fn nodes(&self) -> usize {
        self.nodes
    }

    #[inline]
    fn rank(&self, id: u32) -> u32 {
        let [seen, before] = self.ranks[id as usize / 32];
        before + (seen & ((1 << (id % 32)) - 1)).count_ones()
    }

    /// Replaces provisional ids by node indices.
    pub fn apply(&self, ids: &mut [u32]) {
        apply(self, ids);
    }

    /// Gives each node its entry of `indices` among fewer `nodes`. Only for labels with text among them.
    pub fn merge(&mut self, indices: &[u32], nodes: usize) {
        self.nodes = nodes;
        for index in self.tabled.iter_mut().chain(&mut self.ranked) {
            *index = indices[*index as usize];
        }
    }

    fn assign(&mut self, id: u32, index: usize) {
        if id >= TABLED {
            self.tabled[(id - TABLED) as usize] = index as u32;
        } else {
            let rank = self.rank(id);
            self.ranked[rank as usize] = index as u32;
        }
    }
}

#[multiversion::multiversion(targets("x86_64+popcnt+bmi2"))]
fn apply(numbering: &Numbering, ids: &mut [u32]) {
    if !numbering.tabled.is_empty() && ids.iter().fold(TABLED, |all, id| all & id) == TABLED {
        for id in ids.iter_mut() {
            *id = numbering.tabled[(*id - TABLED) as usize];
        }
    } else if !numbering.tabled.is_empty() {
        for id in ids {
            *id = match id.checked_sub(TABLED) {
                Some(at) => numbering.tabled[at as usize],
                None => numbering.ranked[numbering.rank(*id) as usize],
            };
        }
    } else if !numbering.ranks.is_empty() {
        for id in ids.iter_mut() {
            *id = numbering.rank(*id);
        }
    }
}

impl Interner {
    /// How many distinct labels have been seen.
    pub fn count(&self) -> usize {
        use std::sync::atomic::Ordering::Relaxed;
        let own = self.seen[..self.seen_words.load(Relaxed)].iter().map(|word| word.load(Relaxed).count_ones());
        let tabled = self.shards.iter().map(|shard| shard.lock().expect("no thread panicked").count);
        own.chain(tabled).map(|count| count as usize).sum()
    }

    pub fn finish(self) -> (Labels, Numbering) {
        let mut numbering = Numbering::identity(self.count());
        let mut own = Vec::new();
        for word in self.seen.into_iter().take(self.seen_words.into_inner()).map(|word| word.into_inner()) {
            for mut seen in [word as u32, (word >> 32) as u32] {
                let first = numbering.ranks.len() as u64 * 32;
                numbering.ranks.push([seen, own.len() as u32]);
                while seen != 0 {
                    own.push(first + u64::from(seen.trailing_zeros()));
                    seen &= seen - 1;
                }
            }
        }
        if own.len() == numbering.nodes {
            own.shrink_to_fit();
            return (Labels::of_integers(own), numbering);
        }
        let shards: Vec<Shard> = self.shards.into_iter().map(|s| s.into_inner().expect("no thread panicked")).collect();
        let fullest = shards.iter().map(|shard| shard.count as usize).max().unwrap_or(0);
        numbering.tabled = vec![0; fullest << SHARD_BITS];
        numbering.ranked = vec![0; own.len()];
        let only_integers = |shard: &Shard| shard.entries().all(|entry| entry.integer().is_some());
        let labels = match shards.par_iter().all(only_integers) {
            true => sort_integers(own, shards, &mut numbering),
            false => sort_text(own, shards, &mut numbering),
        };
        (labels, numbering)
    }
}

fn sort_integers(own: Vec<u64>, shards: Vec<Shard>, numbering: &mut Numbering) -> Labels {
    let mut all: Vec<(i64, u32)> = Vec::with_capacity(numbering.nodes);
    all.extend(own.into_iter().map(|integer| (integer as i64, integer as u32)));
    for shard in shards {
        all.extend(shard.entries().filter_map(|entry| Some((entry.integer()?, entry.number))));
    }
    all.par_sort_unstable_by_key(|&(integer, _)| integer);
    for (index, &(_, id)) in all.iter().enumerate() {
        numbering.assign(id, index);
    }
    Labels::of_integers(all.iter().map(|&(integer, _)| integer as u64).collect())
}

fn texts_of(mut shard: Shard) -> (Strings, Vec<u32>) {
    let (mut texts, mut ids) = (std::mem::take(&mut shard.long_texts), std::mem::take(&mut shard.long_ids));
    for entry in shard.entries() {
        match (entry.integer(), entry.short_text(&mut [0; 12])) {
            (Some(integer), _) => texts.push(&integer.to_string()),
            (_, Some(text)) => texts.push(text),
            _ => continue,
        }
        ids.push(entry.number);
    }
    (texts, ids)
}

/// A text's first 16 bytes settle most comparisons, and are often all of it, which spares a visit to where it is kept.
struct Sortable {
    prefix: [u8; 16],
    /// 17 for any that is longer than the prefix.
    length: u8,
    group: u8,
    at: u32,
}

impl Sortable {
    fn whole(&self) -> Option<&str> {
        str::from_utf8(self.prefix.get(..self.length.into())?).ok()
    }
}

fn sort_text(own: Vec<u64>, shards: Vec<Shard>, numbering: &mut Numbering) -> Labels {
    let mut groups: Vec<(Strings, Vec<u32>)> = shards.into_par_iter().map(texts_of).collect();
    groups.push((own.iter().map(u64::to_string).collect(), own.into_iter().map(|id| id as u32).collect()));
    let numeric = groups.iter().all(|(texts, _)| texts.iter().all(|text| is_plain_integer(text.as_bytes())));

    let mut order: Vec<Sortable> = Vec::with_capacity(numbering.nodes);
    for (group, (texts, _)) in groups.iter().enumerate() {
        order.par_extend((0..texts.len()).into_par_iter().map(|at| {
            let (text, mut prefix) = (texts.get(at).as_bytes(), [0; 16]);
            for (out, &byte) in prefix.iter_mut().zip(text) {
                *out = byte;
            }
            Sortable { prefix, length: text.len().min(17) as u8, group: group as u8, at: at as u32 }
        }));
    }
    let text = |label: &Sortable| groups[usize::from(label.group)].0.get(label.at as usize);
    if numeric {
        order.par_sort_unstable_by(|a, b| by_value(text(a), text(b)));
    } else {
        order.par_sort_unstable_by_key(|label| u128::from_be_bytes(label.prefix));
        let alike = order.par_chunk_by_mut(|a, b| a.prefix == b.prefix).filter(|alike| alike.len() > 1);
        alike.for_each(|alike| alike.par_sort_unstable_by_key(text));
    }

    let ids: Vec<u32> = order.par_iter().map(|label| groups[usize::from(label.group)].1[label.at as usize]).collect();
    let piece = |labels: &[Sortable]| labels.iter().map(|label| label.whole().unwrap_or_else(|| text(label))).collect();
    let (pieces, ()): (Vec<Strings>, _) = rayon::join(
        || order.par_chunks(1 << 16).map(piece).collect(),
        || {
            for (index, id) in ids.into_iter().enumerate() {
                numbering.assign(id, index);
            }
        },
    );
    drop((order, groups));
    let mut sorted = Strings::default();
    for piece in pieces {
        sorted.append(&piece);
    }
    let keys = (0..sorted.len()).into_par_iter().map(|index| Label::from(sorted.get(index)).key()).collect();
    Labels::of_text(sorted, keys, numeric)
}
