//! Finished runs, with all that they were made from.

use netplace::Network;
use netplace::analysis::{Epidemic, Scenario, Spread};
use netplace_io::place_map::PlaceMap;

use super::measures::Measures;

#[derive(Clone, Copy)]
pub(super) struct Study<'a> {
    pub(super) spread: &'a Spread,
    pub(super) epidemic: &'a Epidemic,
    pub(super) scenario: &'a Scenario,
    pub(super) measures: Option<Measures<'a>>,
    pub(super) network: &'a Network,
    pub(super) map: &'a PlaceMap,
}

impl Study<'_> {
    /// Without any measure, and without so many of the best connected people.
    pub(super) fn r0_without_hubs(&self, hubs: usize) -> f64 {
        self.epidemic.r0_without_hubs(self.network, self.scenario.tie_weights.as_deref(), hubs)
    }

    /// The mean of each place.
    pub(super) fn populations(&self) -> Vec<f64> {
        self.spread.places.iter().map(|place| place.population).collect()
    }
}
