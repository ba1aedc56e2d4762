//! Stars one after another, as the rule is written.
//!
//! Only sources' neighbour lists are read. Nodes are dealt into buckets by priority, and a bucket is sorted only after
//! its assigned nodes have been struck off, which spares most of the sorting.
//!
//! It takes time in proportion to the nodes, and to the ties of the sources.

use super::{Stars, Trees};
use crate::Network;
use crate::data::network::Adjacency;
use crate::numerics::prefetch::{asking_ahead, prefetch};
use crate::runs::priority::rank;

/// Stars in the making.
pub(super) struct Growth<'a> {
    adjacency: &'a Adjacency,
    priorities: &'a [u32],
    radius: u8,
    assigned: Vec<u64>,
    stars: Stars,
    sequence: Vec<u32>,
    /// Scratch for the members of the newest star.
    members: Vec<u32>,
}

impl<'a> Growth<'a> {
    pub(super) fn new(network: &'a Network, priorities: &'a [u32], radius: u8) -> Self {
        let nodes = network.node_count();
        let trees = (radius > 1).then(|| Trees { parents: (0..nodes as u32).collect(), depths: vec![0; nodes] });
        Self {
            adjacency: network.adjacency(),
            priorities,
            radius,
            assigned: vec![0; nodes.div_ceil(64)],
            // The slot past the last node takes the writes that should not happen.
            stars: Stars { sources: vec![0; nodes + 1], trees },
            sequence: Vec::new(),
            members: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn is_assigned(&self, node: u32) -> bool {
        self.assigned[node as usize / 64] >> (node % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn add_star(&mut self, source: u32) {
        self.sequence.push(source);
        let (assigned, sources) = (&mut self.assigned[..], &mut self.stars.sources[..]);
        claim(assigned, sources, source, source);
        if self.radius > 1 {
            return self.grow_tree(source);
        }
        for &neighbor in self.adjacency.of(source as usize) {
            claim(assigned, sources, neighbor, source);
        }
    }

    /// Each level claims the next in order of priority, so a node's parent is its earliest neighbour one level up.
    fn grow_tree(&mut self, source: u32) {
        self.members.clear();
        self.members.push(source);
        let mut level_start = 0;
        for depth in 1..=self.radius {
            let level = level_start..self.members.len();
            level_start = level.end;
            self.members[level.clone()].sort_unstable_by_key(|&node| rank(self.priorities[node as usize], node));
            for at in level {
                let parent = self.members[at];
                for &child in self.adjacency.of(parent as usize) {
                    let claimed = claim(&mut self.assigned, &mut self.stars.sources, child, source);
                    if let (true, Some(trees)) = (claimed, &mut self.stars.trees) {
                        (trees.parents[child as usize], trees.depths[child as usize]) = (parent, depth);
                        self.members.push(child);
                    }
                }
            }
        }
    }

    /// Makes a source of each node that is unassigned when its turn comes.
    pub(super) fn finish(mut self) -> (Stars, Vec<u32>) {
        let (nodes, ends) = deal(self.priorities);
        let (mut start, mut waiting) = (0, Vec::new());
        for end in ends {
            waiting.resize(end - start, 0);
            let mut count = 0;
            for &rank in &nodes[start..end] {
                waiting[count] = rank;
                count += usize::from(!self.is_assigned(rank as u32));
            }
            start = end;
            waiting[..count].sort_unstable();
            let adjacency = self.adjacency;
            for &rank in &waiting[..count] {
                prefetch(&adjacency.starts, rank as u32 as usize);
            }
            for &rank in asking_ahead(&waiting[..count], |&rank| adjacency.prefetch(rank as u32 as usize)) {
                if !self.is_assigned(rank as u32) {
                    self.add_star(rank as u32);
                }
            }
        }
        self.stars.sources.pop();
        (self.stars, self.sequence)
    }
}

/// The ranks of all nodes, grouped by their leading bits, and where each group ends.
fn deal(priorities: &[u32]) -> (Vec<u64>, Vec<usize>) {
    let bits = (priorities.len() / 64).next_power_of_two().ilog2().min(10);
    let bucket = |priority: u32| (u64::from(priority) >> (32 - bits)) as usize;
    let mut next = vec![0; 1 << bits];
    for &priority in priorities {
        next[bucket(priority)] += 1;
    }
    let mut start = 0;
    for count in &mut next {
        start += std::mem::replace(count, start);
    }
    let mut ranks = vec![0; priorities.len()];
    for (&priority, node) in priorities.iter().zip(0..) {
        let at = &mut next[bucket(priority)];
        prefetch(&ranks, *at + 8);
        ranks[*at] = rank(priority, node);
        *at += 1;
    }
    (ranks, next)
}

/// Gives `node` to the star of `source` unless it has one, without a branch to mispredict. It takes slices, whose
/// addresses stay in registers through a loop.
#[inline(always)]
fn claim(assigned: &mut [u64], sources: &mut [u32], node: u32, source: u32) -> bool {
    let (word, bit) = (&mut assigned[node as usize / 64], 1 << (node % 64));
    let taken = *word & bit != 0;
    *word |= bit;
    sources[std::hint::select_unpredictable(taken, sources.len() - 1, node as usize)] = source;
    !taken
}
