//! Communities by the Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre, 2008), which greedily raises modularity.
//!
//! Each node in turn joins the neighbouring community c with the greatest
//!
//! ```text
//! gain = (its ties to c) − (its degree) × (the total degree of c) / (all tie ends)
//! ```
//!
//! When few nodes move any more, each community becomes one node of a smaller network, and so on until none merge.
//! The passes and the levels are capped, so time is linear in the ties even where there are no communities to find.
//! Two levels are held at a time, at up to 16 bytes for each tie of either.
//!
//! It is written here because the published crates keep their own graph of hash maps, at many times this memory, or
//! let threads race. This runs on one thread, and the run's draws decide the order and break the ties.

use crate::data::network::Adjacency;
use crate::numerics::Groups;
use crate::numerics::prefetch::prefetch;
use crate::numerics::random::Draws;
use crate::{Monitor, Result, Tie};

const MOST_LEVELS: u32 = 12;
const MOST_PASSES: usize = 5;
/// A level ends after a pass in which no more than one in so many nodes moved.
const FEW_MOVES: usize = 50;
/// Nodes are visited in random blocks of up to this many, within which their lists lie side by side in memory.
const LONGEST_BLOCK: usize = 256;
/// Nodes between one step of prefetching and the next.
const LAG: usize = 4;

/// The nodes in an order in which each community, and each smaller one inside it, is one stretch.
pub(super) struct Communities {
    pub(super) order: Vec<u32>,
    /// Where each of the largest communities begins in that order, and then its length.
    pub(super) starts: Vec<u32>,
}

impl Communities {
    /// A tie that is repeated counts each time.
    pub(super) fn find(nodes: usize, ties: &[Tie], draws: Draws, monitor: &Monitor) -> Result<Self> {
        let mut level = Level::of(nodes, ties);
        let mut groupings: Vec<Grouping> = Vec::new();
        for number in 0..MOST_LEVELS {
            let grouping = Grouping::new(level.move_nodes(draws, number, monitor)?);
            let is_last = grouping.count() == level.degrees.len() || number + 1 == MOST_LEVELS;
            if !is_last {
                level = level.merged(&grouping);
            }
            groupings.push(grouping);
            if is_last {
                break;
            }
        }
        Ok(Self::unfolded(&groupings))
    }

    fn unfolded(groupings: &[Grouping]) -> Self {
        let largest = groupings.last().map_or(0, Grouping::count) as u32;
        let (mut order, mut starts): (Vec<u32>, Vec<u32>) = ((0..largest).collect(), (0..=largest).collect());
        for grouping in groupings.iter().rev() {
            let mut members = Vec::with_capacity(grouping.communities.members.len());
            let mut firsts = Vec::with_capacity(order.len() + 1);
            for community in order {
                firsts.push(members.len() as u32);
                members.extend_from_slice(grouping.communities.of(community as usize));
            }
            firsts.push(members.len() as u32);
            starts = starts.into_iter().map(|start| firsts[start as usize]).collect();
            order = members;
        }
        Self { order, starts }
    }
}

/// The nodes of one level, sorted into communities that are numbered from 0.
struct Grouping {
    community_of: Vec<u32>,
    communities: Groups,
}

impl Grouping {
    /// From any names below the number of nodes.
    fn new(mut community_of: Vec<u32>) -> Self {
        let (mut numbers, mut count) = (vec![u32::MAX; community_of.len()], 0);
        for community in &mut community_of {
            let number = &mut numbers[*community as usize];
            if *number == u32::MAX {
                *number = count;
                count += 1;
            }
            *community = *number;
        }
        drop(numbers);
        let nodes = (0..).zip(community_of.iter().map(|&community| community as usize));
        Self { communities: Groups::new(count as usize, nodes), community_of }
    }

    fn count(&self) -> usize {
        self.communities.count()
    }
}

/// A network whose nodes are the communities of the level before.
struct Level {
    /// Without the ties inside a node, which no move changes.
    adjacency: Adjacency,
    /// The ties behind each entry of the lists. Empty at the first level, where each is one.
    weights: Vec<u32>,
    /// With the ties inside a node.
    degrees: Vec<u32>,
}

/// What is known of a community, side by side so that it costs one cache miss.
#[derive(Clone, Copy)]
struct Totals {
    degree: u32,
    /// The ties to it from whatever is being looked at. It is 0 between those times.
    ties: u32,
}

impl Level {
    fn of(nodes: usize, ties: &[Tie]) -> Self {
        let adjacency = Adjacency::new(nodes, ties);
        let degrees = (0..nodes).map(|node| adjacency.of(node).len() as u32).collect();
        Self { adjacency, weights: Vec::new(), degrees }
    }

    /// Adds the ties of `node` to the totals of the communities that they lead to, and lists those that are new.
    #[inline(always)]
    fn count_ties(&self, node: usize, community_of: &[u32], totals: &mut [Totals], touched: &mut Vec<u32>) {
        for entry in self.adjacency.starts[node]..self.adjacency.starts[node + 1] {
            let community = community_of[self.adjacency.neighbors[entry] as usize];
            let ties = &mut totals[community as usize].ties;
            if *ties == 0 {
                touched.push(community);
            }
            *ties += self.weights.get(entry).copied().unwrap_or(1);
        }
    }

    /// Asks for the communities of one node's neighbours, and for the totals of those of a sooner node.
    #[inline(always)]
    fn prefetch(&self, coming: &[u32], community_of: &[u32], totals: &[Totals]) {
        if let Some(&node) = coming.get(3 * LAG) {
            self.adjacency.prefetch(node as usize);
        }
        for &neighbor in coming.get(2 * LAG).map_or(&[][..], |&node| self.adjacency.of(node as usize)) {
            prefetch(community_of, neighbor as usize);
        }
        for &neighbor in coming.get(LAG).map_or(&[][..], |&node| self.adjacency.of(node as usize)) {
            prefetch(totals, community_of[neighbor as usize] as usize);
        }
    }

    /// The community of each node, named by any node.
    fn move_nodes(&self, draws: Draws, level: u32, monitor: &Monitor) -> Result<Vec<u32>> {
        let nodes = self.degrees.len();
        let per_tie_end = 1.0 / self.degrees.iter().map(|&degree| f64::from(degree)).sum::<f64>().max(1.0);
        let mut community_of: Vec<u32> = (0..nodes as u32).collect();
        let mut totals: Vec<Totals> = self.degrees.iter().map(|&degree| Totals { degree, ties: 0 }).collect();
        let (order, salt) = (random_blocks(nodes, draws, level), draws.block(u64::MAX, level)[0] as u32);
        let mut touched = Vec::new();

        for _ in 0..MOST_PASSES {
            monitor.check()?;
            let mut moves = 0;
            for (turn, &node) in order.iter().enumerate() {
                self.prefetch(&order[turn..], &community_of, &totals);
                let (own, degree) = (community_of[node as usize], self.degrees[node as usize]);
                self.count_ties(node as usize, &community_of, &mut totals, &mut touched);
                totals[own as usize].degree -= degree;

                let cost_per_end = f64::from(degree) * per_tie_end;
                let gain = |totals: Totals| f64::from(totals.ties) - cost_per_end * f64::from(totals.degree);
                // Of equal gains, staying comes first, and then a scrambled order.
                let (mut best, mut best_merit) = (own, (gain(totals[own as usize]), u32::MAX));
                for community in touched.drain(..) {
                    let merit = (gain(totals[community as usize]), (community ^ salt).wrapping_mul(0x9E37_79B9));
                    if merit > best_merit {
                        (best, best_merit) = (community, merit);
                    }
                    totals[community as usize].ties = 0;
                }
                totals[best as usize].degree += degree;
                community_of[node as usize] = best;
                moves += usize::from(best != own);
            }
            if moves <= nodes / FEW_MOVES {
                break;
            }
        }
        Ok(community_of)
    }

    /// The next level.
    fn merged(self, grouping: &Grouping) -> Self {
        let mut totals = vec![Totals { degree: 0, ties: 0 }; grouping.count()];
        let (mut starts, mut neighbors, mut weights, mut touched) = (vec![0], Vec::new(), Vec::new(), Vec::new());
        for (community, turns) in grouping.communities.starts.windows(2).enumerate() {
            for turn in turns[0] as usize..turns[1] as usize {
                if let Some(&later) = grouping.communities.members.get(turn + 4 * LAG) {
                    prefetch(&self.adjacency.starts, later as usize);
                    prefetch(&self.degrees, later as usize);
                }
                self.prefetch(&grouping.communities.members[turn..], &grouping.community_of, &totals);
                let node = grouping.communities.members[turn] as usize;
                self.count_ties(node, &grouping.community_of, &mut totals, &mut touched);
                totals[community].degree += self.degrees[node];
            }
            for other in touched.drain(..) {
                let ties = std::mem::take(&mut totals[other as usize].ties);
                if other as usize != community {
                    neighbors.push(other);
                    weights.push(ties);
                }
            }
            starts.push(neighbors.len());
        }
        let degrees = totals.iter().map(|totals| totals.degree).collect();
        Self { adjacency: Adjacency { starts, neighbors }, weights, degrees }
    }
}

/// All nodes, in a random order: by blocks, unless there are few.
fn random_blocks(nodes: usize, draws: Draws, level: u32) -> Vec<u32> {
    let length = (nodes / 4096).clamp(1, LONGEST_BLOCK);
    let mut firsts: Vec<usize> = (0..nodes).step_by(length).collect();
    firsts.sort_by_cached_key(|&first| draws.block(first as u64, level)[0]);
    firsts.into_iter().flat_map(|first| first as u32..(first + length).min(nodes) as u32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Network;
    use crate::numerics::random::Purpose;

    fn communities(network: &Network, run: u32) -> Vec<Vec<u32>> {
        let found = Communities::find(
            network.node_count(),
            network.ties(),
            Draws::new(1, run, Purpose::Communities),
            &Monitor::default(),
        )
        .unwrap();
        let members = |span: &[u32]| {
            let mut members = found.order[span[0] as usize..span[1] as usize].to_vec();
            members.sort_unstable();
            members
        };
        let mut all: Vec<Vec<u32>> = found.starts.windows(2).map(members).collect();
        all.sort();
        all
    }

    #[test]
    fn cliques_in_a_ring_are_found_and_a_loner_stays_alone() {
        let inside = (0..60).flat_map(|a| (0..a).filter(move |b| a % 6 == b % 6).map(move |b| (a, b)));
        let network = Network::from_ties(inside.chain((0..6).map(|a| (a, (a + 1) % 6))).chain([(60, 60i64)]));
        let mut expected: Vec<Vec<u32>> = (0..6).map(|first| (first..60).step_by(6).collect()).collect();
        expected.push(vec![60]);
        assert_eq!(communities(&network, 0), expected);
    }

    #[test]
    fn no_two_communities_would_gain_by_merging_and_each_run_has_its_own() {
        let network = crate::data::generate::Social::watts_strogatz(2000, 6, 0.1).unwrap().generate(1, 0);
        let (found, ends) = (communities(&network, 0), 2.0 * network.ties().len() as f64);
        assert_eq!(found.iter().map(Vec::len).sum::<usize>(), 2000);
        let friends = |group: &[u32]| -> Vec<u32> {
            group.iter().flat_map(|&node| network.neighbors(node as usize)).copied().collect()
        };
        let mut modularity = 0.0;
        for (one, other) in found.iter().flat_map(|one| found.iter().map(move |other| (one, other))) {
            let ties = friends(one).iter().filter(|friend| other.binary_search(friend).is_ok()).count() as f64;
            let gain = ties - (friends(one).len() * friends(other).len()) as f64 / ends;
            if one == other {
                modularity += gain / ends;
            } else {
                assert!(gain <= 0.0, "{gain}");
            }
        }
        // Cutting the ring into 35 equal arcs gives 0.9 × (1 − 2/57) − 1/35 = 0.84.
        assert!(modularity > 0.83, "{modularity}");
        assert_ne!(found, communities(&network, 1));
    }
}
