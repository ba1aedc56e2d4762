//! From options to a prepared way of placing people: what `embed`, `compare` and `spread` start from.

pub(crate) mod calibration;

use netplace::theory::Classes;
use netplace::{Embedder, Model, Monitor, Networks, Places, StarRule};
use netplace_io::map::Atlas;
use netplace_io::notices::Notices;

use crate::Result;
use crate::options::Locality;

pub(crate) struct Placing {
    /// The map, with its attractiveness calibrated if that was asked.
    pub(crate) places: Places,
    pub(crate) model: Model,
    pub(crate) embedder: Embedder,
}

impl Placing {
    /// `networks` is `None` where the ties are not in memory, which rules out calibrating.
    pub(crate) fn prepare(
        locality: &Locality,
        rule: StarRule,
        atlas: &Atlas,
        networks: Option<Networks>,
        seed: u64,
        monitor: &Monitor,
        notices: &mut Notices,
    ) -> Result<Self> {
        let mut model = Model::new(locality.q, seed);
        model.stars = rule;
        let places = match networks {
            Some(networks) if locality.calibrate => {
                let classes = Classes::sample(networks, rule, seed, None, monitor)?;
                calibration::solve(atlas, &classes, model.q, monitor, notices)?.places
            }
            _ => atlas.places.clone(),
        };
        let embedder = Embedder::new(&places, model)?;
        Ok(Self { places, model, embedder })
    }
}
