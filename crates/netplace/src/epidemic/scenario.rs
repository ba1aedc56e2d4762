//! What a study sets for single ties, places and people.

use super::Epidemic;
use crate::error::require;
use crate::numerics::random::{Draws, Purpose, uniform};
use crate::runs::homes::check_on_map;
use crate::{Embedding, Network, Networks, Result};

/// The lists that go with an [`Epidemic`]. The default has none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scenario {
    /// For each of [`Network::ties`], what multiplies its rate of transmission.
    pub tie_weights: Option<Vec<f64>>,
    /// Indices of places. The cordon then holds only for ties with one end among them, and the other end not.
    pub cordon_around: Option<Vec<u32>>,
    /// For each place, the chance that a resident is immune from the start. Index cases are drawn from the others, and
    /// one who is named is never immune. As with a cordon, each run is also made with no measure at all.
    pub immune: Option<Vec<f64>>,
    /// The number of each node's stratum, for [`Spread::strata`](super::Spread::strata).
    pub strata: Option<Vec<u32>>,
    /// The run whose infections go in [`Spread::infections`](super::Spread::infections).
    pub traced_run: Option<u32>,
}

impl Scenario {
    pub(super) fn check(&self, epidemic: &Epidemic, networks: Networks, places: usize, runs: u32) -> Result<()> {
        if let Some(weights) = &self.tie_weights {
            require(matches!(networks, Networks::Fixed(_)), "the network", "redrawn", "fixed, for weights of ties")?;
            check_weights(weights, &networks.get(0))?;
        }
        if let Some(enclosed) = &self.cordon_around {
            require(epidemic.cordon.is_some(), "the cordon", "missing", "given, for places to be cordoned")?;
            check_on_map(enclosed.iter().copied(), places)?;
        }
        if let Some(chances) = &self.immune {
            require(chances.len() == places, "the length of the immunity", chances.len(), "the number of places")?;
            for chance in chances {
                require((0.0..=1.0).contains(chance), "a chance of immunity", chance, "a number from 0 to 1")?;
            }
        }
        if let Some(strata) = &self.strata {
            let (people, last) = (networks.size().0, strata.iter().copied().max().unwrap_or(0));
            require(strata.len() == people, "the length of the strata", strata.len(), "the number of nodes")?;
            require((last as usize) < people, "the number of a stratum", last, "less than the number of nodes")?;
        }
        self.traced_run.map_or(Ok(()), |run| require(run < runs, "the traced run", run, "less than the number of runs"))
    }

    /// For each place, whether the cordon encloses it. Empty where it closes every border.
    pub(super) fn enclosed(&self, places: usize) -> Vec<bool> {
        let Some(enclosed) = &self.cordon_around else { return Vec::new() };
        let mut is_enclosed = vec![false; places];
        for &place in enclosed {
            is_enclosed[place as usize] = true;
        }
        is_enclosed
    }

    /// The weight of each entry in the network's neighbour lists. Empty without weights.
    pub(super) fn weights_by_neighbor(&self, network: &Network) -> Vec<f64> {
        let Some(weights) = &self.tie_weights else { return Vec::new() };
        let (mut next, mut by_neighbor) = (network.adjacency().starts.clone(), vec![0.0; 2 * weights.len()]);
        for (tie, &weight) in network.ties().iter().zip(weights) {
            for &end in tie {
                // Minus zero would turn a time to minus infinity.
                by_neighbor[next[end as usize]] = weight.abs();
                next[end as usize] += 1;
            }
        }
        by_neighbor
    }

    /// Whether each person is immune. Empty without immunity. A person's draw is the same at any chance, so that more
    /// immunity protects the same people and others.
    pub(super) fn immune_people(&self, network: &Network, homes: &Embedding, seed: u64, run: u32) -> Vec<bool> {
        let Some(chances) = &self.immune else { return Vec::new() };
        let draws = Draws::new(seed, run, Purpose::Immunity);
        let is_immune = |(&key, place): (&u64, u32)| uniform(draws.block(key, 0)[0]) < chances[place as usize];
        network.labels().keys().iter().zip(homes.places()).map(is_immune).collect()
    }
}

pub(super) fn check_weights(weights: &[f64], network: &Network) -> Result<()> {
    require(weights.len() == network.ties().len(), "the number of weights", weights.len(), "the number of ties")?;
    match weights.iter().find(|weight| !(0.0..1e100).contains(*weight)) {
        Some(weight) => require(false, "the weight of a tie", weight, "a finite number, 0 or more"),
        None => Ok(()),
    }
}
