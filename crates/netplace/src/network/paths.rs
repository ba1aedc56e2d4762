//! Which nodes a path joins, and how short it is.

use super::Network;

/// The hops to a node that no path reaches.
pub(crate) const UNREACHABLE: u16 = u16::MAX;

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
        fn root(parents: &mut [u32], mut node: u32) -> u32 {
            while parents[node as usize] != node {
                parents[node as usize] = parents[parents[node as usize] as usize];
                node = parents[node as usize];
            }
            node
        }
        let mut parents: Vec<u32> = (0..self.node_count() as u32).collect();
        for &[a, b] in self.ties() {
            let (a, b) = (root(&mut parents, a), root(&mut parents, b));
            parents[a.max(b) as usize] = a.min(b);
        }
        // A parent comes before its children, so it already points to the root.
        for node in 0..parents.len() {
            parents[node] = parents[parents[node] as usize];
        }
        parents
    }

    /// The fewest ties to cross from any of `origins` to each node, by breadth-first search.
    pub(crate) fn hops_from(&self, origins: impl IntoIterator<Item = u32>) -> Vec<u16> {
        let adjacency = self.adjacency();
        let mut hops = vec![UNREACHABLE; self.node_count()];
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
        hops
    }
}
