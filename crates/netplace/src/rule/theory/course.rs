//! The course of the assignment, step by step.

use crate::rule::stars::Stars;
use crate::runs::fold::in_run_order;
use crate::{Monitor, Network, Networks, Result, StarRule};

/// About how many moments describe a course.
pub(super) const MOMENTS: usize = 200;

/// The state of the assignment after some stars. The means are over the unassigned nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// t: the sources so far.
    pub step: f64,
    /// η: the unassigned nodes.
    pub unassigned: f64,
    /// ⟨k⟩⊕: their mean number of unassigned neighbours.
    pub unassigned_neighbors: f64,
    /// ⟨k²⟩⊕: the mean square of that number.
    pub unassigned_neighbors_squared: f64,
    /// ⟨k⟩†: their mean number of assigned neighbours.
    pub assigned_neighbors: f64,
}

/// Keeps about [`MOMENTS`] of them, evenly spaced in time, and the last.
pub(super) fn thin(course: &[Moment]) -> Vec<Moment> {
    let Some(last) = course.last() else { return Vec::new() };
    let mut kept = course.to_vec();
    kept.dedup_by_key(|moment| (moment.step / last.step * MOMENTS as f64) as usize);
    kept
}

/// The course over `runs` simulated runs. Means pool the unassigned nodes of all runs.
pub fn simulate_course<'a>(
    networks: impl Into<Networks<'a>>,
    rule: StarRule,
    seed: u64,
    runs: u32,
    monitor: &Monitor,
) -> Result<Vec<Moment>> {
    rule.check()?;
    let networks = networks.into();
    let stride = Stars::draw_in_sequence(&networks.get(0), rule, seed, 0).1.len().div_ceil(MOMENTS).max(1);
    let mut totals: Vec<[u128; 4]> = Vec::new();
    monitor.begin("following the assignment", runs.into());
    let follow = |run| Ok(follow(&networks.get(run), rule, seed, run, stride));
    in_run_order(0..runs, monitor, follow, |sums| {
        totals.resize(totals.len().max(sums.len()), [0; 4]);
        for (total, sum) in totals.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
            *total += sum;
        }
    })?;
    let moment = |(at, sums): (usize, [u128; 4])| {
        let [nodes, free, squares, degrees] = sums.map(|sum| sum as f64);
        Moment {
            step: (at * stride) as f64,
            unassigned: nodes / f64::from(runs),
            unassigned_neighbors: free / nodes,
            unassigned_neighbors_squared: squares / nodes,
            assigned_neighbors: (degrees - free) / nodes,
        }
    };
    Ok(totals.into_iter().enumerate().map(moment).collect())
}

/// Before every `stride`th star, sums over the unassigned nodes of 1, k⊕, k⊕² and the degree.
fn follow(network: &Network, rule: StarRule, seed: u64, run: u32, stride: usize) -> Vec<[u128; 4]> {
    let (stars, sequence) = Stars::draw_in_sequence(network, rule, seed, run);
    let mut last_seen = vec![0; network.node_count()];
    for (step, &source) in sequence.iter().enumerate() {
        last_seen[source as usize] = step / stride;
    }
    let last_seen: Vec<usize> = stars.sources.iter().map(|&source| last_seen[source as usize]).collect();

    // Time runs backwards here: a node or a tie is added at the last moment that has it, and stays for all before.
    let mut sums = vec![[0; 4]; sequence.len().div_ceil(stride)];
    let mut departures = Vec::new();
    for (node, &last) in last_seen.iter().enumerate() {
        departures.clear();
        departures.extend(network.neighbors(node).iter().map(|&other| last_seen[other as usize].min(last)));
        departures.sort_unstable();
        sums[last][0] += 1;
        sums[last][3] += departures.len() as u128;
        for (&moment, already) in departures.iter().rev().zip(0..) {
            sums[moment][1] += 1;
            sums[moment][2] += 2 * already + 1;
        }
    }
    for moment in (1..sums.len()).rev() {
        sums[moment - 1] = std::array::from_fn(|at| sums[moment - 1][at] + sums[moment][at]);
    }
    sums
}
