//! The half of the rule that depends on the map alone: where a walker stops.
//!
//! The walk is a reversible Markov chain with the conductance B_ij f_i f_j on each border. A [`Kernel`] multiplies by
//! its stopping law K = q (I − (1−q) P)⁻¹, and a [`Walker`] samples from it. Both use one of two methods, chosen by the
//! map and q alone: sparse [`factors`], or plain [`steps`] up to a horizon past which the start is forgotten.

mod chain;
mod circuit;
mod factors;
mod steps;

use chain::Chain;
use circuit::Circuit;
use factors::Factors;
use steps::Steps;

use crate::error::require;
use crate::numerics::random::Draws;
use crate::{Places, Result};

/// From here up a walk takes 4 steps or fewer on average, and factors would not repay their cost.
const STEPPING_FROM: f64 = 0.2;
/// Below this K no longer changes in double precision, and products with q could underflow.
const SMALLEST_Q: f64 = 1e-150;

pub fn check_q(q: f64) -> Result<()> {
    require((0.0..=1.0).contains(&q), "q", q, "a number from 0 to 1")
}

enum Method {
    Factors(Factors),
    Steps(Steps),
}

/// The stopping law K as a linear map.
pub(crate) struct Kernel {
    circuit: Circuit,
    method: Method,
}

impl Kernel {
    pub(crate) fn new(places: &Places, q: f64) -> Result<Self> {
        Self::choosing(places, q, q < 1.0)
    }

    fn choosing(places: &Places, q: f64, prefer_factors: bool) -> Result<Self> {
        check_q(q)?;
        let circuit = Circuit::new(places);
        let factors = if prefer_factors && q > 0.0 { Factors::new(&circuit, q.max(SMALLEST_Q)) } else { None };
        let method = match factors {
            Some(factors) => Method::Factors(factors),
            None => Method::Steps(Steps::new(&circuit, q)?),
        };
        Ok(Self { circuit, method })
    }

    /// Replaces each of the `LANES` row vectors x by x K.
    pub(crate) fn spread<const LANES: usize>(&self, vectors: &mut [[f64; LANES]]) {
        match &self.method {
            Method::Factors(factors) => factors::spread(factors, vectors),
            Method::Steps(steps) => steps.spread(&self.circuit, vectors),
        }
    }

    /// Where walkers stop who start as `origins` says.
    pub(crate) fn after(&self, origins: &[f64]) -> Vec<f64> {
        let mut stops = origins.to_vec();
        self.spread::<1>(stops.as_chunks_mut().0);
        stops
    }

    /// Weights w with w_i K_ij = w_j K_ji, which turn a row of K into a column.
    pub(crate) fn balance(&self) -> &[f64] {
        &self.circuit.strengths
    }
}

/// Draws sources' homes and followers' stops.
pub(crate) struct Walker {
    homes: Chain,
    walks: Chain,
}

impl Walker {
    pub(crate) fn new(places: &Places, q: f64) -> Result<Self> {
        Ok(Self::with(places, &Kernel::choosing(places, q, q < STEPPING_FROM)?))
    }

    fn with(places: &Places, kernel: &Kernel) -> Self {
        let mut homes = Chain::new(0);
        homes.add_state((0..).zip(places.attractiveness().iter().copied()));
        let walks = match &kernel.method {
            Method::Factors(factors) => factors.chain(),
            Method::Steps(steps) => steps.chain(&kernel.circuit),
        };
        Self { homes, walks }
    }

    /// The place that 64 random bits pick in proportion to attractiveness.
    #[inline]
    pub(crate) fn home(&self, bits: u64) -> u32 {
        self.homes.hop(0, bits)
    }

    /// Walks from each of `places` with the draws of its key, and leaves there where it stopped. Garbles `keys`.
    pub(crate) fn walk(&self, draws: Draws, keys: &mut [u64], places: &mut [u32]) {
        self.walks.run(draws, keys, places);
    }
}

/// The most walkers that one call of [`Walker::walk`] takes.
pub(crate) const GROUP: usize = 1024;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::{Map, Social};
    use crate::numerics::random::Purpose;

    /// Stepping is the fallback for maps that are too large to test, so it is checked here against the factors.
    #[test]
    fn stepping_past_the_mixing_horizon_has_the_law_of_the_factors() {
        let expander = Places::new(Social::erdos_renyi(30, 0.2).unwrap().generate(1, 0), vec![1.0; 30]).unwrap();
        let bipartite = Map::grid(3, 3).unwrap().generate(1);
        for (places, q) in [(&expander, 1e-9), (&expander, 0.01), (&bipartite, 1e-9), (&bipartite, 0.05)] {
            let [exact, stepped] = [true, false].map(|factors| Kernel::choosing(places, q, factors).unwrap());
            assert!(matches!((&exact.method, &stepped.method), (Method::Factors(_), Method::Steps(_))));
            let mut origin = vec![0.0; places.count()];
            origin[0] = 1.0;
            let law = exact.after(&origin);
            for (a, b) in stepped.after(&origin).iter().zip(&law) {
                assert!((a - b).abs() < 1e-12, "{a} {b}");
            }

            let (walker, mut counts) = (Walker::with(places, &stepped), vec![0.0; places.count()]);
            for run in 0..20 {
                let (mut keys, mut stops) = ((0..GROUP as u64).collect::<Vec<_>>(), [0; GROUP]);
                walker.walk(Draws::new(1, run, Purpose::Walk), &mut keys, &mut stops);
                for &stop in &stops {
                    counts[stop as usize] += 1.0;
                }
            }
            for (count, expected) in counts.iter().zip(law.iter().map(|chance| chance * 20.0 * GROUP as f64)) {
                assert!((count - expected).abs() <= 4.5 * expected.sqrt(), "{count} for {expected} at q = {q}");
            }
        }
    }
}
