//! Who lives where after one run. 8 bytes per node.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use crate::{Households, Strata};

/// Kept side by side, so that counting a tie costs one cache miss.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(crate) struct Person {
    pub(crate) place: u32,
    pub(crate) source: u32,
}

/// Where each node lives, and whom it followed there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Embedding {
    pub(crate) people: Vec<Person>,
    pub(crate) place_count: usize,
    /// The ties inside households at each place. Empty without households.
    #[serde(default)]
    pub(crate) household_ties: Vec<u64>,
    /// The people of each stratum at each place, one stratum after another. Empty without strata.
    #[serde(default)]
    pub(crate) strata: Vec<u32>,
}

impl Embedding {
    pub(crate) fn new(people: Vec<Person>, place_count: usize) -> Self {
        Self { people, place_count, household_ties: Vec::new(), strata: Vec::new() }
    }

    /// For people who followed nobody.
    pub(crate) fn without_stars(places: impl Iterator<Item = u32>, place_count: usize) -> Self {
        Self::new(places.zip(0..).map(|(place, source)| Person { place, source }).collect(), place_count)
    }

    /// From a placement of `households` to that of their members. The first member stands for a household that is a source.
    pub(crate) fn of_members(&self, households: &Households, has_stars: bool) -> Self {
        let member = |(node, &household): (u32, &u32)| {
            let Person { place, source } = self.people[household as usize];
            Person { place, source: if has_stars { households.heads()[source as usize] } else { node } }
        };
        let mut members = Self::new((0..).zip(households.of_nodes()).map(member).collect(), self.place_count);
        members.household_ties = vec![0; self.place_count];
        for (place, &ties) in self.places().zip(households.ties_inside_each()) {
            members.household_ties[place as usize] += u64::from(ties);
        }
        members
    }

    pub(crate) fn count_strata(&mut self, strata: &Strata) {
        self.strata = vec![0; strata.count() * self.place_count];
        for (person, &stratum) in self.people.iter().zip(strata.of_nodes()) {
            self.strata[stratum as usize * self.place_count + person.place as usize] += 1;
        }
    }

    /// The index of each node's place.
    pub fn places(&self) -> impl ExactSizeIterator<Item = u32> {
        self.people.iter().map(|person| person.place)
    }

    /// The index of the source of each node's star. A source is its own, and so is everybody who was settled.
    pub fn sources(&self) -> impl ExactSizeIterator<Item = u32> {
        self.people.iter().map(|person| person.source)
    }

    /// How many nodes live at each place.
    pub fn populations(&self) -> Vec<u64> {
        let mut populations = vec![0; self.place_count];
        for place in self.places() {
            populations[place as usize] += 1;
        }
        populations
    }
}
