//! Neighbour lists in compressed rows.

use super::Tie;
use crate::numerics::prefetch::{asking_ahead, prefetch};

#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    pub(crate) starts: Vec<usize>,
    pub(crate) neighbors: Vec<u32>,
}

impl Adjacency {
    /// Sorted ties give sorted rows. This takes no rayon threads: it runs under a lock that they may be waiting for.
    pub(crate) fn new(nodes: usize, ties: &[Tie]) -> Self {
        // Row r is counted at r + 2 and filled through r + 1, which leaves r + 1 at the row's end.
        let mut starts = vec![0; nodes + 2];
        for &end in ties.as_flattened() {
            starts[end as usize + 2] += 1;
        }
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut neighbors = vec![0; 2 * ties.len()];
        for &[a, b] in ties {
            for (row, neighbor) in [(a, b), (b, a)] {
                let next = &mut starts[row as usize + 1];
                neighbors[*next] = neighbor;
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, neighbors }
    }

    /// The lists of a network whose nodes have been given new `numbers`. The rows are not sorted.
    pub(crate) fn renumbered(ties: &[Tie], numbers: &[u32]) -> Self {
        let ties = asking_ahead(ties, |tie| prefetch(numbers, tie[1] as usize));
        Self::new(numbers.len(), &ties.map(|tie| tie.map(|end| numbers[end as usize])).collect::<Vec<Tie>>())
    }

    /// Asks for both ends of a node's list, which is all of a short one.
    #[inline]
    pub(crate) fn prefetch(&self, node: usize) {
        prefetch(&self.neighbors, self.starts[node]);
        prefetch(&self.neighbors, self.starts[node + 1].wrapping_sub(1));
    }

    #[inline]
    pub(crate) fn of(&self, node: usize) -> &[u32] {
        &self.neighbors[self.starts[node]..self.starts[node + 1]]
    }
}
