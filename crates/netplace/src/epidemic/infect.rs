//! Who is infected, and when.
//!
//! Each person's latent and infectious periods, and the exposure that each of their ties needs to transmit, are drawn
//! from their label. Infection times are then shortest paths over the ties that transmit in time, which one priority
//! queue finds. A weight or a cordon only changes how fast exposure builds up, and immunity only takes people out, so
//! runs with and without a measure share every draw.
//!
//! This is first-passage percolation by Dijkstra's algorithm, and has the law of Gillespie's simulation (Kiss, Miller and
//! Simon, 2017). A tie transmits after an Exp(β) wait, if that is shorter than the Exp(γ) infectious period. A run takes
//! O(M log N) time for the M ties of the people who are infected.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Cordon, Epidemic, FirstCase};
use crate::numerics::random::{Draws, Purpose, exponential, uniform};
use crate::{Embedding, Network};

/// People whose lots are drawn together, in vector lanes.
const GROUP: usize = 256;

/// One run of an epidemic.
#[derive(Default)]
pub(super) struct History {
    /// The time and node of each infection, in order. The index cases come first.
    pub(super) infections: Vec<(f64, u32)>,
    /// When each case became infectious, in the order of the infections.
    pub(super) onsets: Vec<f64>,
    /// Likewise when each recovered.
    pub(super) recoveries: Vec<f64>,
    /// How many the index cases infected, and how many those did.
    pub(super) generations: [u64; 2],
    /// For each node that was infected, by whom, and its generation. Empty unless the run is traced.
    pub(super) infectors: Vec<(u32, u32)>,
}

/// What one run has besides its disease. Each list is empty where it does not apply.
#[derive(Clone, Copy, Default)]
pub(super) struct Conditions<'a> {
    /// For each entry of the neighbour lists.
    pub(super) weights: &'a [f64],
    pub(super) cordon: Option<Cordon>,
    /// By place. Without it the cordon closes every border.
    pub(super) is_enclosed: &'a [bool],
    /// By node.
    pub(super) is_immune: &'a [bool],
    pub(super) is_traced: bool,
}

impl Conditions<'_> {
    /// The cordon, if a tie between these two nodes crosses it.
    #[inline(always)]
    fn cordon_between(&self, nodes: [u32; 2], homes: &Embedding) -> Option<Cordon> {
        self.cordon.filter(|_| {
            let [a, b] = nodes.map(|node| homes.people[node as usize].place as usize);
            if self.is_enclosed.is_empty() { a != b } else { self.is_enclosed[a] != self.is_enclosed[b] }
        })
    }
}

/// The people who are infectious at time 0, unless too few who are not immune live where they are to come from.
pub(super) fn first_cases(
    network: &Network,
    homes: &Embedding,
    epidemic: &Epidemic,
    is_immune: &[bool],
    lots: Draws,
) -> Option<Vec<u32>> {
    let place = match epidemic.first_case {
        FirstCase::Person(node) => return Some(vec![node as u32]),
        FirstCase::InPlace(place) => Some(place),
        FirstCase::Random => None,
    };
    let wanted = epidemic.first_cases as usize;
    let (mut lowest, mut bar) = (BinaryHeap::new(), u64::MAX);
    let (mut drawn, mut unused) = ([0; GROUP], [0; GROUP]);
    for (group, keys) in network.labels().keys().chunks(GROUP).enumerate() {
        lots.fill(keys, 0, &mut drawn, &mut unused);
        for (node, &lot) in (group * GROUP..).zip(&drawn[..keys.len()]) {
            let is_elsewhere = || place.is_some_and(|place| homes.people[node].place as usize != place);
            if lot > bar || is_elsewhere() || is_immune.get(node) == Some(&true) {
                continue;
            }
            lowest.push((lot, node as u32));
            if lowest.len() > wanted {
                bar = lowest.pop().map_or(bar, |(highest, _)| highest);
            }
        }
    }
    (lowest.len() == wanted).then(|| lowest.into_sorted_vec().into_iter().map(|(_, node)| node).collect())
}

/// An infection to come, unless an earlier one reaches the person. Times are not negative, so their bits order as they do.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pending(u128);

impl Pending {
    fn new(time: f64, node: u32, generation: u32) -> Reverse<Self> {
        Reverse(Self(u128::from(time.to_bits()) << 64 | u128::from(node) << 32 | u128::from(generation)))
    }

    fn parts(self) -> (f64, u32, u32) {
        (f64::from_bits((self.0 >> 64) as u64), (self.0 >> 32) as u32, self.0 as u32)
    }
}

pub(super) fn infect(
    network: &Network,
    homes: &Embedding,
    first_cases: &[u32],
    epidemic: &Epidemic,
    conditions: Conditions,
    seed: u64,
    run: u32,
) -> History {
    let [contacts, latencies] = [Purpose::Infection, Purpose::Latency].map(|purpose| Draws::new(seed, run, purpose));
    let (keys, adjacency) = (network.labels().keys(), network.adjacency());
    // Minus zero would turn the times to minus infinity.
    let rate = epidemic.transmission.abs();
    let highest_rate = rate * conditions.cordon.map_or(1.0, |cordon| cordon.factor.max(1.0)) * (1.0 + 1e-9);

    let (mut earliest, mut queue) = (vec![f64::INFINITY; keys.len()], BinaryHeap::new());
    // The immune count as infected long ago, so nobody tries to infect them.
    for (earliest, _) in earliest.iter_mut().zip(conditions.is_immune).filter(|(_, is_immune)| **is_immune) {
        *earliest = f64::NEG_INFINITY;
    }
    for &node in first_cases {
        earliest[node as usize] = 0.0;
        queue.push(Pending::new(0.0, node, 0));
    }
    let (mut history, mut open, mut drawn) = (History::default(), Vec::new(), Vec::new());
    if conditions.is_traced {
        history.infectors = vec![(0, 0); keys.len()];
    }
    while let Some(Reverse(pending)) = queue.pop() {
        let (time, node, generation) = pending.parts();
        if time > earliest[node as usize] {
            continue;
        }
        let (key, friends) = (keys[node as usize], adjacency.of(node as usize));
        let is_latent = epidemic.latent_period > 0.0 && generation > 0;
        let onset = if is_latent { time + latencies.stream(key).exponential() * epidemic.latent_period } else { time };

        // Draw 0 of a person is for their recovery, and draw i for their ith friend. Most friends are infected already.
        let draws = draws_needed(friends, &earliest, onset, &mut open);
        let bits = contacts.pick(key, draws, &mut drawn);
        let recovery = onset + exponential(bits[0]) / epidemic.recovery;
        history.note(time, node, generation, [onset, recovery]);

        let weights = conditions.weights.get(adjacency.starts[node as usize]..).unwrap_or_default();
        for (&draw, &bits) in draws.iter().zip(bits).skip(1) {
            let friend = friends[draw as usize - 1];
            let weight = weights.get(draw as usize - 1).copied().unwrap_or(1.0);
            let deadline = recovery.min(earliest[friend as usize]);
            // −ln u is at least 1 − u, which rules out most contacts without a logarithm.
            if 1.0 - uniform(bits) > highest_rate * weight * (deadline - onset) {
                continue;
            }
            let cordon = conditions.cordon_between([node, friend], homes);
            let contact = time_of_contact(onset, exponential(bits), rate * weight, cordon);
            if contact < deadline {
                earliest[friend as usize] = contact;
                queue.push(Pending::new(contact, friend, generation + 1));
                if let Some(infector) = history.infectors.get_mut(friend as usize) {
                    *infector = (node, generation + 1);
                }
            }
        }
    }
    history
}

/// 0, and the number of each friend who is not infected by `onset`.
#[inline(always)]
fn draws_needed<'a>(friends: &[u32], earliest: &[f64], onset: f64, room: &'a mut Vec<u32>) -> &'a [u32] {
    if room.len() <= friends.len() {
        room.resize(friends.len() + 1, 0);
    }
    let mut count = 1;
    for (number, &friend) in (1..).zip(friends) {
        room[count] = number;
        count += usize::from(earliest[friend as usize] > onset);
    }
    &room[..count]
}

/// When the exposure since `onset` reaches `needed`.
#[inline(always)]
fn time_of_contact(onset: f64, needed: f64, rate: f64, cordon: Option<Cordon>) -> f64 {
    let unhindered = onset + needed / rate;
    match cordon {
        Some(cordon) if unhindered > cordon.from && onset < cordon.until && cordon.factor != 1.0 => {
            let start = onset.max(cordon.from);
            let hindered = start + (unhindered - start) / cordon.factor.abs();
            if hindered <= cordon.until {
                hindered
            } else {
                unhindered + (cordon.until - start) * (1.0 - cordon.factor)
            }
        }
        _ => unhindered,
    }
}

impl History {
    fn note(&mut self, time: f64, node: u32, generation: u32, [onset, recovery]: [f64; 2]) {
        self.infections.push((time, node));
        self.onsets.push(onset);
        self.recoveries.push(recovery);
        if let 1..=2 = generation {
            self.generations[generation as usize - 1] += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contact_comes_when_the_exposure_reaches_what_it_needs() {
        let (rate, from, until) = (1.5, 1.0, 3.0);
        for factor in [0.0, 0.2, 3.0] {
            let cordon = Cordon { until, ..Cordon::new(factor, from) };
            for (onset, needed) in
                [0.0, 2.0, 4.0].into_iter().flat_map(|onset| [0.5, 2.0, 12.0].map(|needed| (onset, needed)))
            {
                let time = time_of_contact(onset, needed, rate, Some(cordon));
                let cordoned = (time.min(until) - f64::max(onset, from)).max(0.0);
                let exposure = rate * (time - onset - cordoned) + rate * factor * cordoned;
                assert!((exposure - needed).abs() < 1e-12, "{factor} {onset} {needed}");
            }
        }
    }
}
