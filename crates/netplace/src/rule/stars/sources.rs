//! Sources drawn by degree, as races of exponential clocks: the first clock to ring belongs to each node with a
//! chance in proportion to its rate, and the others have no memory of the wait.
//!
//! That is weighted sampling without replacement, as in Efraimidis and Spirakis (2006): a node's turn is Exp(1) / rate.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::in_order::Growth;
use crate::Network;
use crate::numerics::random::Draws;

/// Priorities from clocks whose rate is the degree.
pub(super) fn degree_priorities(network: &Network, clocks: Draws) -> Vec<u32> {
    let priority = |(node, &key): (usize, &u64)| match network.neighbors(node).len() {
        0 => u32::MAX,
        // Positive floats order as their bits do.
        degree => ((clocks.stream(key).exponential() / degree as f64) as f32).to_bits(),
    };
    network.labels().keys().iter().enumerate().map(priority).collect()
}

/// Adds stars until no two unassigned nodes are tied.
///
/// A clock keeps the rate that it was set with. When it rings, it counts with the chance (rate now)/(rate then), and is
/// otherwise set again. That thinning is exact, and no counts need keeping up as neighbours leave.
pub(super) fn by_unassigned_degree(growth: &mut Growth, network: &Network, clocks: Draws) {
    let keys = network.labels().keys();
    let mut streams: Vec<_> = keys.iter().map(|&key| clocks.stream(key)).collect();
    let mut rings = BinaryHeap::new();
    for (stream, node) in streams.iter_mut().zip(0u32..) {
        let rate = network.neighbors(node as usize).len() as u32;
        if rate > 0 {
            rings.push(Reverse(((stream.exponential() / f64::from(rate)).to_bits(), node, rate)));
        }
    }
    while let Some(Reverse((time, node, rate_then))) = rings.pop() {
        if growth.is_assigned(node) {
            continue;
        }
        let rate = network.neighbors(node as usize).iter().filter(|&&other| !growth.is_assigned(other)).count() as u32;
        let stream = &mut streams[node as usize];
        if stream.below(rate_then as usize) < rate as usize {
            growth.add_star(node);
        } else if rate > 0 {
            let time = f64::from_bits(time) + stream.exponential() / f64::from(rate);
            rings.push(Reverse((time.to_bits(), node, rate)));
        }
    }
}
