//! Generators of social networks.
//!
//! They are the models of Erdős and Rényi (1959) in Gilbert's form G(n, p), Barabási and Albert (1999), and Watts and Strogatz
//! (1998), and the erased configuration model.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::check_size;
use crate::error::require;
use crate::numerics::random::{Draws, Purpose};
use crate::{Network, Result, Tie};

/// A recipe for a random social network.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Social {
    nodes: usize,
    kind: Kind,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Kind {
    ErdosRenyi { chance: f64 },
    BarabasiAlbert { links: usize },
    WattsStrogatz { reach: usize, rewiring: f64 },
    Configuration { degrees: Vec<u32> },
}

impl Social {
    /// Each pair of nodes is tied with the same `chance`.
    pub fn erdos_renyi(nodes: usize, chance: f64) -> Result<Self> {
        check_size(nodes)?;
        require((0.0..=1.0).contains(&chance), "the chance of a tie", chance, "from 0 to 1")?;
        Ok(Self { nodes, kind: Kind::ErdosRenyi { chance } })
    }

    /// From a star of `links` + 1 nodes, each new node ties itself to `links` others, in proportion to their degree.
    pub fn barabasi_albert(nodes: usize, links: usize) -> Result<Self> {
        check_size(nodes)?;
        require((1..nodes).contains(&links), "m", links, "at least 1 and less than n")?;
        Ok(Self { nodes, kind: Kind::BarabasiAlbert { links } })
    }

    /// A ring with each node tied to its `degree` nearest, and one end of each tie moved with the chance `rewiring`.
    pub fn watts_strogatz(nodes: usize, degree: usize, rewiring: f64) -> Result<Self> {
        check_size(nodes)?;
        require(degree.is_multiple_of(2) && degree < nodes, "k", degree, "even and less than n")?;
        require((0.0..=1.0).contains(&rewiring), "p", rewiring, "from 0 to 1")?;
        Ok(Self { nodes, kind: Kind::WattsStrogatz { reach: degree / 2, rewiring } })
    }

    /// Tie ends are paired at random. Self-loops and repeats are erased, so hubs may fall a little short.
    pub fn configuration(degrees: Vec<u32>) -> Result<Self> {
        let nodes = degrees.len();
        check_size(nodes)?;
        let ends: u64 = degrees.iter().map(|&degree| u64::from(degree)).sum();
        require(ends.is_multiple_of(2), "the sum of the degrees", ends, "even, since each tie has two ends")?;
        let largest = degrees.iter().copied().max().unwrap_or(0);
        require((largest as usize) < nodes, "the largest degree", largest, "less than the number of nodes")?;
        Ok(Self { nodes, kind: Kind::Configuration { degrees } })
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// About how many ties a draw has.
    pub fn expected_ties(&self) -> f64 {
        let nodes = self.nodes as f64;
        match &self.kind {
            Kind::ErdosRenyi { chance } => chance * nodes * (nodes - 1.0) / 2.0,
            Kind::BarabasiAlbert { links } => (links * (self.nodes - links)) as f64,
            Kind::WattsStrogatz { reach, .. } => nodes * *reach as f64,
            Kind::Configuration { degrees } => degrees.iter().map(|&degree| f64::from(degree)).sum::<f64>() / 2.0,
        }
    }

    /// Draws the network. Each `run` gives an independent one.
    pub fn generate(&self, seed: u64, run: u32) -> Network {
        let ties = (0..self.pieces()).into_par_iter().map(|piece| self.piece(seed, run, piece)).collect();
        Network::counting(self.nodes, ties)
    }

    /// How many pieces the ties can be drawn in, each without the others.
    #[doc(hidden)]
    pub fn pieces(&self) -> usize {
        if let Kind::ErdosRenyi { .. } = self.kind { self.nodes.div_ceil(self.rows_per_piece()) } else { 1 }
    }

    fn rows_per_piece(&self) -> usize {
        (((1 << 19) as f64 * self.nodes as f64 / self.expected_ties().max(1.0)) as usize).clamp(1, 1 << 17)
    }

    /// The ties of one piece, by node index and not yet simplified.
    #[doc(hidden)]
    pub fn piece(&self, seed: u64, run: u32, piece: usize) -> Vec<Tie> {
        let draws = Draws::new(seed, run, Purpose::GenerateTies);
        match &self.kind {
            Kind::ErdosRenyi { chance } => {
                let rows = piece * self.rows_per_piece()..self.nodes.min((piece + 1) * self.rows_per_piece());
                erdos_renyi(self.nodes, rows, *chance, draws)
            }
            Kind::BarabasiAlbert { links } => barabasi_albert(self.nodes, *links, draws),
            Kind::WattsStrogatz { reach, rewiring } => watts_strogatz(self.nodes, *reach, *rewiring, draws),
            Kind::Configuration { degrees } => configuration(degrees, draws),
        }
    }
}

/// Jumps from tie to tie by geometric gaps (Batagelj and Brandes, 2005), each row with its own draws.
fn erdos_renyi(nodes: usize, rows: std::ops::Range<usize>, chance: f64, draws: Draws) -> Vec<Tie> {
    let mean_gap = -1.0 / libm::log1p(-chance);
    let mut ties = Vec::new();
    for row in rows.filter(|_| chance > 0.0) {
        let (mut stream, mut other) = (draws.stream(row as u64), row);
        loop {
            other = (other + 1).saturating_add((stream.exponential() * mean_gap) as usize);
            if other >= nodes {
                break;
            }
            ties.push([row as u32, other as u32]);
        }
    }
    ties
}

/// A random end of a random tie is a node drawn in proportion to its degree.
fn barabasi_albert(nodes: usize, links: usize, draws: Draws) -> Vec<Tie> {
    let mut ties: Vec<Tie> = Vec::with_capacity(links * (nodes - links));
    ties.extend((1..=links as u32).map(|leaf| [0, leaf]));
    let mut last_chosen_by = vec![0; nodes];
    for node in links as u32 + 1..nodes as u32 {
        let (mut stream, before) = (draws.stream(node.into()), ties.len());
        while ties.len() < before + links {
            let target = ties.as_flattened()[stream.below(2 * before)];
            if std::mem::replace(&mut last_chosen_by[target as usize], node) != node {
                ties.push([target, node]);
            }
        }
    }
    ties
}

fn watts_strogatz(nodes: usize, reach: usize, rewiring: f64, draws: Draws) -> Vec<Tie> {
    let lattice = (0..nodes).flat_map(|node| (1..=reach).map(move |gap| [node as u32, ((node + gap) % nodes) as u32]));
    let mut ties: Vec<Tie> = lattice.collect();
    let mut degrees = vec![2 * reach; nodes];
    #[expect(clippy::disallowed_types, reason = "never iterated")]
    let mut moved = std::collections::HashSet::new();
    for node in 0..nodes {
        let mut stream = draws.stream(node as u64);
        for slot in node * reach..(node + 1) * reach {
            if stream.uniform() >= rewiring || degrees[node] == nodes - 1 {
                continue;
            }
            let on_ring = |from: usize, to: usize| {
                let gap = (to + nodes - from) % nodes;
                gap == 0 || gap <= reach && ties[from * reach + gap - 1][1] == to as u32
            };
            let target = loop {
                let other = stream.below(nodes);
                if !on_ring(node, other) && !on_ring(other, node) && moved.insert([node.min(other), node.max(other)]) {
                    break other;
                }
            };
            degrees[std::mem::replace(&mut ties[slot][1], target as u32) as usize] -= 1;
            degrees[target] += 1;
        }
    }
    ties
}

fn configuration(degrees: &[u32], draws: Draws) -> Vec<Tie> {
    let ends = degrees.iter().zip(0u32..).flat_map(|(&degree, node)| std::iter::repeat_n(node, degree as usize));
    let mut ends: Vec<u32> = ends.collect();
    for last in 1..ends.len() {
        ends.swap(last, draws.stream(last as u64).below(last + 1));
    }
    ends.as_chunks().0.to_vec()
}
