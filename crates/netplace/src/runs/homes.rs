//! A placement that is given, not drawn.

use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::runs::placer::{Method, Placer};
use crate::{Embedding, Monitor, Network, Places, Result};

/// The same homes in every run, for analyses of a placement that you already have.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Homes {
    embedding: Embedding,
    seed: u64,
}

impl Homes {
    /// `homes` has the index of each node's place. `seed` decides the draws of an analysis.
    pub fn new(places: &Places, homes: &[u32], seed: u64) -> Result<Self> {
        check_on_map(homes.iter().copied(), places.count())?;
        Ok(Self { embedding: Embedding::without_stars(homes.iter().copied(), places.count()), seed })
    }
}

pub(crate) fn check_on_map(homes: impl Iterator<Item = u32>, places: usize) -> Result<()> {
    let last = homes.max().unwrap_or(0);
    require((last as usize) < places, "the index of a home", last, "less than the number of places")
}

impl Placer for Homes {
    fn method(&self) -> &dyn Method {
        self
    }
}

impl Method for Homes {
    fn place_count(&self) -> usize {
        self.embedding.place_count
    }

    fn seed(&self) -> u64 {
        self.seed
    }

    fn place(&self, network: &Network, _: u32, _: &Monitor) -> Result<Embedding> {
        let homes = self.embedding.people.len();
        require(homes == network.node_count(), "the number of homes", homes, "the number of nodes")?;
        Ok(self.embedding.clone())
    }
}
