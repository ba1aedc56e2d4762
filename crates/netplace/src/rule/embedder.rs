//! The paper's rule: stars, then a place for everybody.
//!
//! A source lives at place i with the chance f_i, and its follower at j with the chance K_ij of the [walk](super::walk)
//! (Fernández-Gracia and Onnela, 2019). A run takes time in proportion to the people and the ties.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::numerics::prefetch::prefetch;
use crate::numerics::random::{Draws, Purpose};
use crate::rule::stars::{self, Stars};
use crate::rule::walk::{GROUP, Walker};
use crate::runs::embedding::Person;
use crate::runs::placer::{Method, Placer};
use crate::runs::priority::priorities;
use crate::runs::store::TieStore;
use crate::{Embedding, Ensemble, Households, Labels, Monitor, Network, Networks, Places, Result, StarRule};

/// The parameters of the model.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Model {
    /// The chance of stopping before each step: 1 keeps a star together, and 0 is the limit of endless walks.
    pub q: f64,
    /// Decides every draw. One seed gives the same stars at every q and on every map.
    pub seed: u64,
    /// How stars form.
    pub stars: StarRule,
}

impl Model {
    /// The paper's rule.
    pub fn new(q: f64, seed: u64) -> Self {
        Self { q, seed, stars: StarRule::default() }
    }
}

/// The model made ready for one map. Make it once and run it many times.
pub struct Embedder {
    pub(crate) model: Model,
    pub(crate) place_count: usize,
    walker: Walker,
    households: Option<Households>,
}

impl Embedder {
    /// Checks the parameters and prepares the walk.
    pub fn new(places: &Places, model: Model) -> Result<Self> {
        model.stars.check()?;
        Ok(Self { model, place_count: places.count(), walker: Walker::new(places, model.q)?, households: None })
    }

    /// The same rule on the network of `households`, in which two are tied if any of their members are.
    ///
    /// It can then place only the network that they were made for. With another, [`embed`](Self::embed) panics and the
    /// other functions return an error.
    pub fn with_households(self, households: Households) -> Self {
        Self { households: Some(households), ..self }
    }

    /// Places `network` on the map. Each `run` is an independent draw; the command line's single run is number 0.
    pub fn embed(&self, network: &Network, run: u32) -> Embedding {
        self.place_alone(network, run, &Monitor::default()).expect("the households are those of this network")
    }

    /// Has `embed` place the households if there are any, and else the people.
    fn by_household(&self, network: &Network, embed: impl Fn(&Network) -> Embedding) -> Result<Embedding> {
        let Some(households) = &self.households else { return Ok(embed(network)) };
        households.check(network)?;
        Ok(embed(households.network(network)).of_members(households, true))
    }

    fn embed_on_all_threads(&self, network: &Network, run: u32) -> Embedding {
        if self.model.stars == StarRule::default() {
            return self.place_stored(network, run, &Monitor::default()).expect("memory is readable");
        }
        self.embed_in_order(network, run)
    }

    /// The same result with less work in all but on one thread, which suits many runs side by side.
    pub(crate) fn embed_in_order(&self, network: &Network, run: u32) -> Embedding {
        self.place_stars(network.labels(), &Stars::draw(network, self.model.stars, self.model.seed, run), run)
    }

    /// Embeds once for each of `runs`, on all threads.
    pub fn ensemble<'a>(
        &self,
        networks: impl Into<Networks<'a>>,
        runs: Range<u32>,
        monitor: &Monitor,
    ) -> Result<Ensemble> {
        Ensemble::gather(self, networks.into(), runs, monitor)
    }

    pub(crate) fn place_stars(&self, labels: &Labels, stars: &Stars, run: u32) -> Embedding {
        let keys = labels.keys();
        let [homes, walks] = [Purpose::Home, Purpose::Walk].map(|purpose| Draws::new(self.model.seed, run, purpose));
        let mut people: Vec<Person> = bytemuck::zeroed_vec(keys.len());

        // Every member of a star draws its source's home again: cheaper than a second pass to look it up.
        people.par_chunks_mut(GROUP).enumerate().with_min_len(16).for_each(|(group, people)| {
            let (first_node, size) = (group * GROUP, people.len());
            let sources = &stars.sources[first_node..][..size];
            let (mut group_keys, mut bits, mut unused) = ([0; GROUP], [0; GROUP], [0; GROUP]);
            for (key, &source) in group_keys.iter_mut().zip(sources) {
                *key = keys[source as usize];
            }
            let mut coming = stars.sources[first_node + size..].iter();
            homes.fill(&group_keys[..size], 0, &mut bits, &mut unused);
            let (mut slots, mut places, mut walkers) = ([0; GROUP], [0; GROUP], 0);
            for (slot, person) in people.iter_mut().enumerate() {
                if let Some(&source) = coming.next() {
                    prefetch(keys, source as usize);
                }
                *person = Person { place: self.walker.home(bits[slot]), source: sources[slot] };
                (slots[walkers], places[walkers], group_keys[walkers]) =
                    (slot as u16, person.place, keys[first_node + slot]);
                walkers += usize::from(stars.depth(first_node + slot) == 1);
            }
            self.walker.walk(walks, &mut group_keys[..walkers], &mut places[..walkers]);
            for (&slot, place) in slots[..walkers].iter().zip(places) {
                people[usize::from(slot)].place = place;
            }
        });

        for depth in 2..=usize::from(self.model.stars.radius) {
            let level: Vec<usize> = (0..keys.len()).filter(|&node| stars.depth(node) == depth).collect();
            let mut level_keys: Vec<u64> = level.iter().map(|&node| keys[node]).collect();
            let mut places: Vec<u32> = level.iter().map(|&node| people[stars.parent(node)].place).collect();
            let groups = level_keys.par_chunks_mut(GROUP).zip(places.par_chunks_mut(GROUP));
            groups.for_each(|(keys, places)| self.walker.walk(walks, keys, places));
            for (node, place) in level.into_iter().zip(places) {
                people[node].place = place;
            }
        }
        Embedding::new(people, self.place_count)
    }
}

impl Placer for Embedder {
    fn method(&self) -> &dyn Method {
        self
    }
}

impl Method for Embedder {
    fn place_count(&self) -> usize {
        self.place_count
    }

    fn seed(&self) -> u64 {
        self.model.seed
    }

    fn has_sampling_noise(&self) -> bool {
        true
    }

    fn place(&self, network: &Network, run: u32, _: &Monitor) -> Result<Embedding> {
        self.by_household(network, |network| self.embed_in_order(network, run))
    }

    fn place_alone(&self, network: &Network, run: u32, _: &Monitor) -> Result<Embedding> {
        self.by_household(network, |network| self.embed_on_all_threads(network, run))
    }

    fn place_stored(&self, ties: &dyn TieStore, run: u32, monitor: &Monitor) -> Result<Embedding> {
        assert_eq!(self.model.stars, StarRule::default(), "the variants need neighbour lists");
        let priorities = priorities(ties.node_labels(), self.model.seed, run);
        Ok(self.place_stars(ties.node_labels(), &stars::by_prefixes(ties, priorities, monitor)?, run))
    }
}
