//! The walk with places eliminated one by one, in a fill-reducing order.
//!
//! Taking place k out joins each two of its remaining neighbours, and passes on to them its chance of stopping (its
//! leak). This is the LU factorisation of I − (1−q) P, done with sums and products of positive numbers only
//! (Grassmann, Taksar and Heyman, 1985), so no digits are lost however small q is. Sparse-solver libraries subtract,
//! and do not expose the leaks. The factors are themselves a walk: up the order until the walker leaks, then down to the
//! place that the leak came from. That takes some twenty hops on a planar map at any q. 12 bytes per entry.

use multiversion::multiversion;

use super::chain::Chain;
use super::circuit::Circuit;

/// Past these the map is not map-like, and stepping takes over. A planar map of a million places is within both.
const MOST_ENTRIES: usize = 60_000_000;
const MOST_PRODUCTS: usize = 40_000_000_000;

/// All arrays are in the order of elimination.
pub(super) struct Factors {
    q: f64,
    places: Vec<u32>,
    starts: Vec<usize>,
    /// The later positions that each one leads to, and the chance of each.
    targets: Vec<u32>,
    chances: Vec<f64>,
    strengths: Vec<f64>,
    /// Divided by q.
    leaks: Vec<f64>,
    pivots: Vec<f64>,
}

impl Factors {
    /// `None` where the factors would fill in.
    pub(super) fn new(circuit: &Circuit, q: f64) -> Option<Self> {
        let count = circuit.places().len();
        let rows: Vec<usize> = circuit.links.neighbors.iter().map(|&place| place as usize).collect();
        let (order, position, _) = amd::order(count, &circuit.links.starts, &rows, &amd::Control::default()).ok()?;
        let (starts, targets) = pattern(circuit, &order, &position)?;
        let strengths: Vec<f64> = order.iter().map(|&place| circuit.strengths[place]).collect();
        let (mut leaks, mut pivots, mut chances) = (strengths.clone(), vec![0.0; count], vec![0.0; targets.len()]);

        // Each finished row waits at the next position that it leads to.
        let mut waiting: Vec<Vec<u32>> = vec![Vec::new(); count];
        let mut next = starts.clone();
        let mut row = vec![0.0; count];
        for here in 0..count {
            for (other, conductance) in circuit.links(order[here]).filter(|link| position[link.0] > here) {
                row[position[other]] = (1.0 - q) * conductance;
            }
            for earlier in std::mem::take(&mut waiting[here]).into_iter().map(|earlier| earlier as usize) {
                let (at, end) = (next[earlier], starts[earlier + 1]);
                leaks[here] += chances[at] * leaks[earlier];
                let conductance = chances[at] * pivots[earlier];
                for (&target, chance) in targets[at + 1..end].iter().zip(&chances[at + 1..end]) {
                    row[target as usize] += conductance * chance;
                }
                next[earlier] += 1;
                if at + 1 < end {
                    waiting[targets[at + 1] as usize].push(earlier as u32);
                }
            }
            let span = starts[here]..starts[here + 1];
            pivots[here] = q * leaks[here] + targets[span.clone()].iter().map(|&to| row[to as usize]).sum::<f64>();
            for at in span.clone() {
                chances[at] = std::mem::take(&mut row[targets[at] as usize]) / pivots[here];
            }
            if !span.is_empty() {
                waiting[targets[span.start] as usize].push(here as u32);
            }
        }
        let places = order.into_iter().map(|place| place as u32).collect();
        Some(Self { q, places, starts, targets, chances, strengths, leaks, pivots })
    }

    #[inline]
    fn row(&self, here: usize) -> impl Iterator<Item = (usize, f64)> {
        let span = self.starts[here]..self.starts[here + 1];
        self.targets[span.clone()].iter().zip(&self.chances[span]).map(|(&target, &chance)| (target as usize, chance))
    }

    /// States n + i go up from place i, and states 2n + k down from position k.
    pub(super) fn chain(&self) -> Chain {
        let count = self.places.len();
        let up = |position: usize| count as u32 + self.places[position];
        let down = |position: usize| (2 * count + position) as u32;
        let mut chain = Chain::new(count);
        let mut positions = vec![0; count];
        for (position, &place) in self.places.iter().enumerate() {
            positions[place as usize] = position;
        }
        for here in positions {
            let turn = (down(here), self.q * self.leaks[here] / self.pivots[here]);
            chain.add_state(self.row(here).map(|(target, chance)| (up(target), chance)).chain([turn]));
        }
        let mut descents: Vec<Vec<(u32, f64)>> = vec![Vec::new(); count];
        for here in 0..count {
            let stop = (self.places[here], self.strengths[here]);
            chain.add_state(std::mem::take(&mut descents[here]).into_iter().chain([stop]));
            for (target, chance) in self.row(here) {
                descents[target].push((down(here), chance * self.leaks[here]));
            }
        }
        chain
    }
}

/// Which later positions each position leads to: its own later neighbours, and those of the rows that lead to it first.
fn pattern(circuit: &Circuit, order: &[usize], position: &[usize]) -> Option<(Vec<usize>, Vec<u32>)> {
    let (mut starts, mut targets) = (vec![0], Vec::<u32>::new());
    let mut children: Vec<Vec<usize>> = vec![Vec::new(); order.len()];
    let (mut products, mut row) = (0, Vec::new());
    for (here, &place) in order.iter().enumerate() {
        row.clear();
        row.extend(circuit.links(place).map(|link| position[link.0] as u32).filter(|&other| other as usize > here));
        for &child in &children[here] {
            row.extend_from_slice(&targets[starts[child] + 1..starts[child + 1]]);
        }
        row.sort();
        row.dedup();
        products += row.len() * row.len() / 2;
        if targets.len() > MOST_ENTRIES || products > MOST_PRODUCTS {
            return None;
        }
        if let Some(&parent) = row.first() {
            children[parent as usize].push(here);
        }
        targets.extend_from_slice(&row);
        starts.push(targets.len());
    }
    Some((starts, targets))
}

/// Replaces each row vector x by x K, with one sweep up the order and one down.
#[multiversion(targets = "simd")]
pub(super) fn spread<const LANES: usize>(factors: &Factors, vectors: &mut [[f64; LANES]]) {
    let mut work: Vec<[f64; LANES]> = factors.places.iter().map(|&place| vectors[place as usize]).collect();
    for here in 0..work.len() {
        let mass = work[here];
        if mass.iter().any(|&mass| mass != 0.0) {
            for (target, chance) in factors.row(here) {
                let into = &mut work[target];
                for lane in 0..LANES {
                    into[lane] += chance * mass[lane];
                }
            }
        }
    }
    for here in (0..work.len()).rev() {
        let scale = factors.q / factors.pivots[here];
        let mut density = work[here].map(|mass| mass * scale);
        for (target, chance) in factors.row(here) {
            let from = &work[target];
            for lane in 0..LANES {
                density[lane] += chance * from[lane];
            }
        }
        work[here] = density;
        vectors[factors.places[here] as usize] = density.map(|density| density * factors.strengths[here]);
    }
}
