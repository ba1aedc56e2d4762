//! The walk step by step, up to a horizon.
//!
//! A walker still going at the horizon is sent to the stationary law of its component, with the right odds of ending on
//! each side of a bipartite one. The horizon is where that changes no chance by more than rounding does: because
//! hardly anyone gets so far, or because the walk has mixed. At q = 0 it is no steps at all.

use super::chain::Chain;
use super::circuit::Circuit;
use crate::numerics::random::{Draws, Purpose};
use crate::{Error, Result};

/// e^-42 is under 2^-60.
const NEGLIGIBLE_LOG: f64 = 42.0;
const LONGEST_HORIZON: usize = 1 << 23;
/// Links visited in search of the mixing time, and the horizon below which no search is worth it.
const MIXING_BUDGET: usize = 4_000_000_000;
const SHORT_HORIZON: usize = 200;

pub(super) struct Steps {
    q: f64,
    /// An even number of steps.
    horizon: usize,
    /// Sides 2c and 2c + 1 make up component c. The second is empty unless the component is bipartite.
    sides: Vec<usize>,
    side_strengths: Vec<f64>,
}

impl Steps {
    pub(super) fn new(circuit: &Circuit, q: f64) -> Result<Self> {
        let sides = sides(circuit);
        let mut side_strengths = vec![0.0; sides.iter().max().map_or(0, |last| (last | 1) + 1)];
        for (&side, strength) in sides.iter().zip(&circuit.strengths) {
            side_strengths[side] += strength;
        }
        let mut steps = Self { q, horizon: 0, sides, side_strengths };
        if q > 0.0 {
            let survival = (NEGLIGIBLE_LOG / -libm::log1p(-q)) as usize;
            let search = survival.min(MIXING_BUDGET / circuit.links.neighbors.len()).min(LONGEST_HORIZON);
            let mixing = if survival > SHORT_HORIZON { steps.mixing_time(circuit, search) } else { None };
            let horizon = mixing.unwrap_or(survival);
            if horizon > LONGEST_HORIZON {
                return Err(Error::Unanswerable(format!(
                    "at q = {q:e} a walk on this map cannot be drawn exactly: the map is too tangled to factor and \
                     mixes too slowly to cut the walk short; use q = 0, or q of 1e-5 or more"
                )));
            }
            steps.horizon = (horizon + 1).next_multiple_of(2);
        }
        Ok(steps)
    }

    /// The steps after which a fixed random probe, less its stationary part, has died away. A slow mode could hide from
    /// the probe only by a coincidence of about one in a million, and would then still be below 1e-12.
    fn mixing_time(&self, circuit: &Circuit, most: usize) -> Option<usize> {
        let draws = Draws::new(0, 0, Purpose::MixingProbe);
        let strengths = &circuit.strengths;
        let mut probe: Vec<[f64; 1]> = circuit
            .places()
            .map(|place| [(draws.stream(place as u64).uniform() - 0.5) * strengths[place].sqrt()])
            .collect();
        let lightest = circuit.places().map(|place| self.share(circuit, place)).fold(1.0, f64::min);
        for step in 0..most {
            let totals = self.side_totals(&probe);
            for place in circuit.places() {
                probe[place][0] -= totals[self.sides[place]][0] * self.share(circuit, place);
            }
            let norm: f64 = circuit.places().map(|place| probe[place][0].powi(2) / strengths[place]).sum();
            if norm < 1e-36 * lightest {
                return Some(step);
            }
            probe = take_step(circuit, &probe, 1.0);
        }
        None
    }

    fn share(&self, circuit: &Circuit, place: usize) -> f64 {
        circuit.strengths[place] / self.side_strengths[self.sides[place]]
    }

    fn side_totals<const LANES: usize>(&self, vectors: &[[f64; LANES]]) -> Vec<[f64; LANES]> {
        let mut totals = vec![[0.0; LANES]; self.side_strengths.len()];
        for (&side, mass) in self.sides.iter().zip(vectors) {
            for lane in 0..LANES {
                totals[side][lane] += mass[lane];
            }
        }
        totals
    }

    /// The chance that a walker who has forgotten its start stops on the side that it is on now.
    fn same_side(&self, side: usize) -> f64 {
        if self.side_strengths[side ^ 1] > 0.0 { 1.0 / (2.0 - self.q) } else { 1.0 }
    }

    pub(super) fn spread<const LANES: usize>(&self, circuit: &Circuit, vectors: &mut [[f64; LANES]]) {
        let mut walking = vectors.to_vec();
        vectors.fill([0.0; LANES]);
        for _ in 0..self.horizon {
            let pairs = vectors.as_flattened_mut().iter_mut().zip(walking.as_flattened());
            for (stopped, walking) in pairs {
                *stopped += self.q * walking;
            }
            walking = take_step(circuit, &walking, 1.0 - self.q);
        }
        let totals = self.side_totals(&walking);
        for (place, &side) in self.sides.iter().enumerate() {
            let (same, share) = (self.same_side(side), self.share(circuit, place));
            for lane in 0..LANES {
                vectors[place][lane] += share * (same * totals[side][lane] + (1.0 - same) * totals[side ^ 1][lane]);
            }
        }
    }

    /// States n + i are at place i, and states 2n + s have forgotten all but their side s.
    pub(super) fn chain(&self, circuit: &Circuit) -> Chain {
        let count = circuit.places().len();
        let mut chain = Chain::new(count);
        let mut members: Vec<Vec<usize>> = vec![Vec::new(); self.side_strengths.len() / 2];
        for place in circuit.places() {
            let moves =
                circuit.links(place).map(|(to, conductance)| ((count + to) as u32, (1.0 - self.q) * conductance));
            chain.add_state(moves.chain([(place as u32, self.q * circuit.strengths[place])]));
            members[self.sides[place] / 2].push(place);
        }
        for side in 0..self.side_strengths.len() {
            let same = self.same_side(side);
            let odds = |place: usize| if self.sides[place] == side { same } else { 1.0 - same };
            chain.add_state(members[side / 2].iter().map(|&to| (to as u32, odds(to) * self.share(circuit, to))));
        }
        chain.set_horizon(self.horizon, self.sides.iter().map(|side| (2 * count + side) as u32).collect());
        chain
    }
}

/// Each row vector x to `scale` x P.
fn take_step<const LANES: usize>(circuit: &Circuit, vectors: &[[f64; LANES]], scale: f64) -> Vec<[f64; LANES]> {
    let arrivals = |place: usize| {
        let mut sum = [0.0; LANES];
        for (from, conductance) in circuit.links(place) {
            let chance = scale * conductance / circuit.strengths[from];
            for lane in 0..LANES {
                sum[lane] += chance * vectors[from][lane];
            }
        }
        sum
    };
    circuit.places().map(arrivals).collect()
}

fn sides(circuit: &Circuit) -> Vec<usize> {
    const UNSEEN: usize = usize::MAX;
    let mut sides = vec![UNSEEN; circuit.places().len()];
    let mut next_side = 0;
    for root in circuit.places() {
        if sides[root] != UNSEEN {
            continue;
        }
        sides[root] = next_side;
        let (mut members, mut visited, mut bipartite) = (vec![root], 0, true);
        while let Some(&place) = members.get(visited) {
            visited += 1;
            for (other, _) in circuit.links(place) {
                if sides[other] == UNSEEN {
                    sides[other] = sides[place] ^ 1;
                    members.push(other);
                }
                bipartite &= sides[other] != sides[place];
            }
        }
        if !bipartite {
            for place in members {
                sides[place] = next_side;
            }
        }
        next_side += 2;
    }
    sides
}
