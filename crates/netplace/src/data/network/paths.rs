//! Which nodes a path joins, and how short it is.

use super::Network;
use crate::numerics::DisjointSets;

/// The hops to a node that no path reaches.
pub const UNREACHABLE: u16 = u16::MAX;

impl Network {
    /// The size of each connected component, largest first.
    pub fn component_sizes(&self) -> Vec<u32> {
        let mut sizes = vec![0; self.node_count()];
        for component in self.components() {
            sizes[component as usize] += 1;
        }
        sizes.retain(|&size| size > 0);
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        sizes
    }

    /// For each node, the first node of its component.
    #[doc(hidden)]
    pub fn components(&self) -> Vec<u32> {
        DisjointSets::new(self.node_count(), self.ties()).into_firsts()
    }

    /// The fewest ties to cross from any of `origins` to each node.
    pub(crate) fn hops_from(&self, origins: impl IntoIterator<Item = u32>) -> Vec<u16> {
        let mut hops = vec![UNREACHABLE; self.node_count()];
        self.explore(origins, &mut hops);
        hops
    }

    /// Searches breadth first through the nodes whose `hops` are [`UNREACHABLE`], and fills those in. Returns the nodes
    /// that it reached, in order.
    #[doc(hidden)]
    pub fn explore(&self, origins: impl IntoIterator<Item = u32>, hops: &mut [u16]) -> Vec<u32> {
        let adjacency = self.adjacency();
        let mut queue: Vec<u32> = origins.into_iter().collect();
        for &origin in &queue {
            hops[origin as usize] = 0;
        }
        let mut visited = 0;
        while let Some(&node) = queue.get(visited) {
            visited += 1;
            for &next in adjacency.of(node as usize) {
                if hops[next as usize] == UNREACHABLE {
                    hops[next as usize] = (hops[node as usize] + 1).min(UNREACHABLE - 1);
                    queue.push(next);
                }
            }
        }
        queue
    }
}
