//! Expected households to whole seats, at random and without bias.
//!
//! One composition is rounded by systematic sampling (Madow, 1949), which keeps each place within one household of its
//! share. So it does each region, whose places are taken in a row.
//!
//! Several are rounded together as a [flow](crate::numerics::flow_rounding), from each composition to the places. At a
//! place the flow runs down a chain of the sizes, so the number of households of each size or more is rounded too. The
//! people of a place are the sum of those numbers, and so are within one largest household of their target.

use super::compositions::Composition;
use crate::numerics::flow_rounding::{self, Arc, UNIT};
use crate::numerics::random::Draws;
use crate::settle::regions::Regions;

/// `expected` and the result go by composition and place. `counts` are the sums of their rows.
pub(super) fn round(
    expected: &[Vec<f64>],
    compositions: &[Composition],
    counts: &[u32],
    regions: &Regions,
    draws: Draws,
) -> Vec<Vec<u32>> {
    // In label order, a map with less than a person to a place would fill in stripes.
    let mut order: Vec<u32> = (0..expected[0].len() as u32).collect();
    order.sort_by_cached_key(|&place| (draws.block(regions.of(place).into(), 0)[0], draws.block(place.into(), 0)[1]));
    let (mut seats, mut stream) = (vec![vec![0; order.len()]; counts.len()], draws.stream(u64::MAX));
    if let [count] = *counts {
        for (place, part) in share_out(count.into(), &expected[0], &order, stream.uniform()) {
            seats[0][place as usize] = part as u32;
        }
        return seats;
    }

    let chains = Chains::new(compositions, order.len());
    let mut arcs = chains.links();
    let links = arcs.len();
    let first_source = chains.sink() + 1;
    for (number, composition) in compositions.iter().enumerate() {
        let (from, level) = (first_source + number as u32, chains.level_of(composition));
        for (place, flow) in
            share_out(u64::from(counts[number]) * UNIT, &expected[number], &order, 0.5).filter(|part| part.1 > 0)
        {
            let to = chains.node(place, level);
            arcs.push(Arc { from, to, flow });
            for link in &mut arcs[to as usize..=chains.node(place, chains.sizes.len() - 1) as usize] {
                link.flow += flow;
            }
        }
    }
    flow_rounding::round(&mut arcs, first_source as usize + counts.len(), &mut stream);
    for arc in &arcs[links..] {
        seats[(arc.from - first_source) as usize][chains.place_of(arc.to)] = (arc.flow / UNIT) as u32;
    }
    seats
}

/// Each place in `order` with its part of `total`, in proportion to `weights`. The running sum is rounded down after
/// adding `offset`.
fn share_out(total: u64, weights: &[f64], order: &[u32], offset: f64) -> impl Iterator<Item = (u32, u64)> {
    let all_weight: f64 = order.iter().map(|&place| weights[place as usize]).sum();
    let (mut weight_so_far, mut given) = (0.0, 0);
    order.iter().map(move |&place| {
        weight_so_far += weights[place as usize];
        let rounded = ((weight_so_far / all_weight * total as f64 + offset) as u64).min(total);
        (place, rounded - std::mem::replace(&mut given, rounded))
    })
}

/// The first nodes of the flow: one for each place and size of household, and then the sink. Compositions follow.
struct Chains {
    /// The largest first.
    sizes: Vec<u32>,
    places: usize,
}

impl Chains {
    fn new(compositions: &[Composition], places: usize) -> Self {
        let sizes: std::collections::BTreeSet<u32> = compositions.iter().map(|one| one.size).collect();
        Self { sizes: sizes.into_iter().rev().collect(), places }
    }

    fn level_of(&self, composition: &Composition) -> usize {
        self.sizes.partition_point(|&size| size > composition.size)
    }

    fn node(&self, place: u32, level: usize) -> u32 {
        place * self.sizes.len() as u32 + level as u32
    }

    fn place_of(&self, node: u32) -> usize {
        node as usize / self.sizes.len()
    }

    fn sink(&self) -> u32 {
        self.node(self.places as u32, 0)
    }

    /// For each node in turn, an empty arc to the next smaller size, or from the smallest to the sink.
    fn links(&self) -> Vec<Arc> {
        let next = |node: u32| if self.place_of(node + 1) == self.place_of(node) { node + 1 } else { self.sink() };
        (0..self.sink()).map(|from| Arc { from, to: next(from), flow: 0 }).collect()
    }
}
