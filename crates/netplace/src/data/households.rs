//! People who must live together, and the network that their households form.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::{Network, Result, Tie};

/// The people of one network in groups that are never split. They add no ties.
///
/// Households are numbered in the order of their first members, so no result depends on what they were called.
///
/// ```
/// use netplace::{Households, Network};
///
/// let friends = Network::from_ties([("ann", "bo"), ("bo", "cy"), ("cy", "di")]);
/// let households = Households::new(&friends, [Some("mill"), Some("mill"), None, None])?;
/// assert_eq!(households.sizes(), [2, 1, 1]);
/// # Ok::<(), netplace::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Households {
    of_node: Vec<u32>,
    /// The first member of each.
    heads: Vec<u32>,
    ties_inside: Vec<u32>,
    /// The households at the ends of each other tie, sorted. Two households may share many ties.
    ties_between: Vec<Tie>,
    #[serde(skip)]
    network: OnceLock<Network>,
}

impl Households {
    /// `names` has an entry for each node, in label order. People with the same name live together, and one with none
    /// lives alone.
    pub fn new<Name: Ord>(network: &Network, names: impl IntoIterator<Item = Option<Name>>) -> Result<Self> {
        let (mut numbers, mut of_node, mut heads) = (BTreeMap::new(), Vec::new(), Vec::new());
        for (node, name) in (0..).zip(names) {
            let unused = heads.len() as u32;
            let number = name.map_or(unused, |name| *numbers.entry(name).or_insert(unused));
            if number == unused {
                heads.push(node);
            }
            of_node.push(number);
        }
        let is_whole = of_node.len() == network.node_count();
        require(is_whole, "the length of the households", of_node.len(), "the number of nodes")?;

        let (mut ties_inside, mut ties_between) = (vec![0; heads.len()], Vec::new());
        for tie in network.ties() {
            match tie.map(|end| of_node[end as usize]) {
                [a, b] if a == b => ties_inside[a as usize] += 1,
                [a, b] => ties_between.push([a.min(b), a.max(b)]),
            }
        }
        ties_between.par_sort_unstable();
        Ok(Self { of_node, heads, ties_inside, ties_between, network: OnceLock::new() })
    }

    /// The number of people in each household, with those who live alone.
    pub fn sizes(&self) -> Vec<u32> {
        let mut sizes = vec![0; self.count()];
        for &household in &self.of_node {
            sizes[household as usize] += 1;
        }
        sizes
    }

    /// The number of each node's household.
    #[doc(hidden)]
    pub fn of_nodes(&self) -> &[u32] {
        &self.of_node
    }

    /// How many ties join two members of one household.
    #[doc(hidden)]
    pub fn ties_inside(&self) -> u64 {
        self.ties_inside.iter().copied().map(u64::from).sum()
    }

    /// The home of each household that has a member whose home is `known`, or else two members whose homes differ.
    #[doc(hidden)]
    pub fn homes(&self, known: &[Option<u32>]) -> Result<Vec<Option<u32>>, [usize; 2]> {
        let mut known_members: Vec<Option<usize>> = vec![None; self.count()];
        for node in (0..known.len()).filter(|&node| known[node].is_some()) {
            let earlier = *known_members[self.of_node[node] as usize].get_or_insert(node);
            if known[earlier] != known[node] {
                return Err([earlier, node]);
            }
        }
        Ok(known_members.into_iter().map(|member| known[member?]).collect())
    }

    pub(crate) fn count(&self) -> usize {
        self.heads.len()
    }

    pub(crate) fn ties_between(&self) -> &[Tie] {
        &self.ties_between
    }

    pub(crate) fn check(&self, network: &Network) -> Result<()> {
        let ties = self.ties_inside() as usize + self.ties_between.len();
        let is_theirs = self.of_node.len() == network.node_count() && ties == network.ties().len();
        require(is_theirs, "the network", "another", "the one that the households were made for")
    }

    /// The simple network of households. Each has the label of its first member, and so that person's draws.
    pub(crate) fn network(&self, people: &Network) -> &Network {
        self.network.get_or_init(|| {
            let mut ties = self.ties_between.clone();
            ties.dedup();
            Network::from_parts(Arc::new(people.labels().subset(&self.heads)), ties)
        })
    }

    /// The first member of each.
    pub(crate) fn heads(&self) -> &[u32] {
        &self.heads
    }

    pub(crate) fn ties_inside_each(&self) -> &[u32] {
        &self.ties_inside
    }
}
