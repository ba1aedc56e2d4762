//! A simple undirected network.
//!
//! Each tie is stored once, as a pair of node indices in one sorted array: 8 bytes per tie. That form does not depend
//! on the order in which the ties came, and it is all that one run needs. Neighbour lists (8 more bytes per tie and
//! per node) are built on first use.

mod adjacency;
mod intern;
mod numbering;
mod paths;
mod simplify;

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

pub(crate) use adjacency::Adjacency;
pub use intern::{Batch, Interner};
pub use numbering::Numbering;
pub use paths::UNREACHABLE;
pub use simplify::{Dropped, simplify};

use crate::{Label, Labels};

/// The indices of a tie's two ends.
pub type Tie = [u32; 2];

/// Called with some ties, from any thread and in any order.
pub type Visitor<'a> = &'a (dyn Fn(&[Tie]) + Sync);

/// A simple undirected network with labelled nodes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Network {
    labels: Arc<Labels>,
    ties: Vec<Tie>,
    #[serde(skip)]
    adjacency: OnceLock<Adjacency>,
}

impl Network {
    /// Builds a network from pairs of labels. Repeated and reversed ties are merged. A self-loop is dropped and its
    /// node kept, which is the way to add a node without ties.
    pub fn from_ties<'a, L: Into<Label<'a>>>(ties: impl IntoIterator<Item = (L, L)>) -> Self {
        let interner = Interner::new(0);
        let mut batch = interner.batch();
        for (from, to) in ties {
            batch.push(from.into());
            batch.push(to.into());
        }
        let raw = batch.resolve().to_vec();
        let (labels, numbering) = interner.finish();
        Self::from_parts(Arc::new(labels), simplify(vec![raw], &numbering).0)
    }

    /// `ties` must be as [`simplify`] leaves them.
    #[doc(hidden)]
    pub fn from_parts(labels: Arc<Labels>, ties: Vec<Tie>) -> Self {
        debug_assert!(ties.is_sorted_by(|a, b| a < b) && ties.iter().all(|[a, b]| a < b));
        Self { labels, ties, adjacency: OnceLock::new() }
    }

    /// Nodes 1 to `nodes`, joined by index.
    pub(crate) fn counting(nodes: usize, ties: Vec<Vec<Tie>>) -> Self {
        Self::from_parts(Arc::new(Labels::counting(nodes)), simplify(ties, &Numbering::identity(nodes)).0)
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.labels.len()
    }

    /// The labels. Every list that has an entry for each node is in their order.
    pub fn labels(&self) -> &Arc<Labels> {
        &self.labels
    }

    /// Each tie once, the lower index first, sorted.
    pub fn ties(&self) -> &[Tie] {
        &self.ties
    }

    /// The neighbours of `node`, sorted.
    pub fn neighbors(&self, node: usize) -> &[u32] {
        self.adjacency().of(node)
    }

    /// The number of ties of each node.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.node_count()];
        for &end in self.ties.as_flattened() {
            degrees[end as usize] += 1;
        }
        degrees
    }

    pub(crate) fn adjacency(&self) -> &Adjacency {
        self.adjacency.get_or_init(|| Adjacency::new(self.node_count(), &self.ties))
    }
}
