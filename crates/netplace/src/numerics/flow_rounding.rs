//! Rounds a flow to whole numbers without bias, by dependent rounding (Gandhi, Khuller, Parthasarathy and Srinivasan, 2006).
//!
//! If what enters each node differs from what leaves it by a whole number, no node has just one fractional arc, so those
//! arcs form cycles. Flow is pushed round a cycle until one of its arcs is whole, in a direction drawn so that each
//! arc keeps its mean. Every arc ends at the floor or the ceiling of its flow, and every node keeps its balance.
//!
//! Flows are integers, so that balances are exact. There is at most one cycle for each arc. 24 bytes per arc.

use super::random::Stream;

/// The flow that stands for 1.
pub(crate) const UNIT: u64 = 1 << 24;

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) flow: u64,
}

/// A walk has come to a node by an arc, along it or against it.
#[derive(Clone, Copy)]
struct Step {
    node: u32,
    arc: u32,
}

const NO_ARC: u32 = u32::MAX;

/// Later arcs are rounded first, so arcs that are listed close together make up for each other.
pub(crate) fn round(arcs: &mut [Arc], nodes: usize, draws: &mut Stream) {
    let mut fractional = vec![Vec::new(); nodes];
    for (index, arc) in (0..).zip(&*arcs).filter(|(_, arc)| !is_whole(arc)) {
        fractional[arc.from as usize].push(index);
        fractional[arc.to as usize].push(index);
    }
    let mut positions: Vec<Option<usize>> = vec![None; nodes];
    for root in 0..nodes {
        let mut path = vec![Step { node: root as u32, arc: NO_ARC }];
        positions[root] = Some(0);
        // Only the root can be a dead end.
        while let Some(step) = onward(path[path.len() - 1], arcs, &mut fractional) {
            path.push(step);
            let Some(met_at) = positions[step.node as usize] else {
                positions[step.node as usize] = Some(path.len() - 1);
                continue;
            };
            push_round(&path[met_at + 1..], arcs, draws);
            path.pop();
            for left in path.drain(met_at + 1..) {
                positions[left.node as usize] = None;
            }
        }
        positions[root] = None;
    }
}

fn is_whole(arc: &Arc) -> bool {
    arc.flow.is_multiple_of(UNIT)
}

/// A step on by another fractional arc. Arcs that have become whole are struck from the node's list on the way.
fn onward(last: Step, arcs: &[Arc], fractional: &mut [Vec<u32>]) -> Option<Step> {
    let list = &mut fractional[last.node as usize];
    for at in (0..list.len()).rev() {
        let arc = &arcs[list[at] as usize];
        if is_whole(arc) {
            list.remove(at);
        } else if list[at] != last.arc {
            return Some(Step { node: if arc.from == last.node { arc.to } else { arc.from }, arc: list[at] });
        }
    }
    None
}

fn push_round(cycle: &[Step], arcs: &mut [Arc], draws: &mut Stream) {
    let (mut room_forth, mut room_back) = (UNIT, UNIT);
    for step in cycle {
        let arc = arcs[step.arc as usize];
        let fraction = if arc.to == step.node { arc.flow % UNIT } else { UNIT - arc.flow % UNIT };
        (room_forth, room_back) = (room_forth.min(UNIT - fraction), room_back.min(fraction));
    }
    let goes_forth = (draws.below((room_forth + room_back) as usize) as u64) < room_back;
    let amount = if goes_forth { room_forth } else { room_back };
    for step in cycle {
        let arc = &mut arcs[step.arc as usize];
        arc.flow = if (arc.to == step.node) == goes_forth { arc.flow + amount } else { arc.flow - amount };
    }
}
