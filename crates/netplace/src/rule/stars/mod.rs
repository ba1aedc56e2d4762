//! The half of the rule that depends on the social network alone: who is a source, and who follows whom.
//!
//! Each node draws a priority from its label. A node is a source exactly when no earlier neighbour is one, and any
//! other node follows its earliest source neighbour: the greedy maximal independent set in random order.
//! [`in_order`] does that on one thread with neighbour lists, and knows the variants. [`by_prefixes`] gives the same
//! stars on all threads from a few passes over the ties, wherever they are kept.

mod by_prefixes;
mod in_order;
mod sources;

use serde::{Deserialize, Serialize};

pub(crate) use by_prefixes::by_prefixes;

use crate::error::require;
use crate::numerics::random::{Draws, Purpose};
use crate::runs::priority::priorities;
use crate::{Network, Result};

/// How the next source is drawn from the unassigned nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sources {
    /// All alike, as in the paper.
    #[default]
    Uniform,
    /// In proportion to degree. Nodes without ties go last.
    Degree,
    /// In proportion to the current number of unassigned neighbours. Nodes with none go last.
    UnassignedDegree,
}

/// How stars form. The default is the paper's rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StarRule {
    /// How sources are drawn.
    pub sources: Sources,
    /// How many ties away a source claims followers, from 1 to 16.
    pub radius: u8,
}

impl Default for StarRule {
    fn default() -> Self {
        Self { sources: Sources::Uniform, radius: 1 }
    }
}

impl StarRule {
    #[doc(hidden)]
    pub fn check(self) -> Result<()> {
        require((1..=16).contains(&self.radius), "the radius", self.radius, "from 1 to 16")
    }
}

/// The stars of one run: 4 bytes per node, and 5 more beyond radius 1.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Stars {
    /// The source of each node's star. A source is its own.
    pub(crate) sources: Vec<u32>,
    pub(crate) trees: Option<Trees>,
}

/// Who walks from whose place, in stars of radius 2 or more.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Trees {
    pub(crate) parents: Vec<u32>,
    pub(crate) depths: Vec<u8>,
}

impl Stars {
    pub(crate) fn draw(network: &Network, rule: StarRule, seed: u64, run: u32) -> Self {
        Self::draw_in_sequence(network, rule, seed, run).0
    }

    /// The stars, and their sources in the order in which they were drawn.
    pub(crate) fn draw_in_sequence(network: &Network, rule: StarRule, seed: u64, run: u32) -> (Self, Vec<u32>) {
        let clocks = Draws::new(seed, run, Purpose::SourceClock);
        let priorities = match rule.sources {
            Sources::Degree => sources::degree_priorities(network, clocks),
            _ => priorities(network.labels(), seed, run),
        };
        let mut growth = in_order::Growth::new(network, &priorities, rule.radius);
        if rule.sources == Sources::UnassignedDegree {
            sources::by_unassigned_degree(&mut growth, network, clocks);
        }
        growth.finish()
    }

    pub(crate) fn with_priorities(network: &Network, priorities: &[u32], radius: u8) -> Self {
        in_order::Growth::new(network, priorities, radius).finish().0
    }

    #[inline]
    pub(crate) fn depth(&self, node: usize) -> usize {
        match &self.trees {
            Some(trees) => trees.depths[node].into(),
            None => usize::from(self.sources[node] as usize != node),
        }
    }

    #[inline]
    pub(crate) fn parent(&self, node: usize) -> usize {
        self.trees.as_ref().map_or(&self.sources, |trees| &trees.parents)[node] as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Monitor;
    use crate::data::generate::Social;

    fn literal(network: &Network, priorities: &[u32]) -> Vec<u32> {
        let mut order: Vec<u32> = (0..priorities.len() as u32).collect();
        order.sort_by_key(|&node| priorities[node as usize]);
        let mut sources = vec![None; order.len()];
        for node in order {
            if sources[node as usize].is_none() {
                for &member in network.neighbors(node as usize).iter().chain([&node]) {
                    sources[member as usize].get_or_insert(node);
                }
            }
        }
        sources.into_iter().flatten().collect()
    }

    #[test]
    fn both_fast_methods_equal_sequential_stars_for_the_same_priorities() {
        let kinds = [
            Social::erdos_renyi(1, 0.0),
            Social::erdos_renyi(300, 0.9),
            Social::erdos_renyi(40_000, 2.5e-4),
            Social::barabasi_albert(20_000, 7),
            Social::watts_strogatz(5_000, 20, 0.05),
        ];
        for (run, kind) in (0..).zip(kinds) {
            let network = kind.unwrap().generate(3, 0);
            // The masks make many priorities equal, and then all.
            for mask in [u32::MAX, 0xF000_0000, 0] {
                let priorities: Vec<u32> = priorities(network.labels(), 9, run).iter().map(|p| p & mask).collect();
                let expected = literal(&network, &priorities);
                assert_eq!(Stars::with_priorities(&network, &priorities, 1).sources, expected);
                assert_eq!(by_prefixes(&network, priorities, &Monitor::default()).unwrap().sources, expected);
            }
        }
    }
}
