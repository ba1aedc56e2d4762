//! What households are made of: so many members of each stratum.

use std::collections::BTreeMap;

use crate::numerics::Groups;
use crate::settle::seats::composition_of;
use crate::{Households, Strata};

pub(in crate::settle) struct Composition {
    /// Each stratum that it has members of, with their number.
    pub(super) members: Vec<(u32, u32)>,
    pub(super) size: u32,
}

impl Composition {
    /// From the sorted strata of the members.
    fn new(strata: &[u32]) -> Self {
        let members = strata.chunk_by(u32::eq).map(|same| (same[0], same.len() as u32)).collect();
        Self { members, size: strata.len() as u32 }
    }

    pub(super) fn members_in(&self, stratum: u32) -> u32 {
        self.members.iter().find(|entry| entry.0 == stratum).map_or(0, |entry| entry.1)
    }
}

/// The compositions that occur, numbered in the order of their first households.
pub(in crate::settle) struct Compositions {
    pub(in crate::settle) all: Vec<Composition>,
    /// How many households have each.
    pub(super) counts: Vec<u32>,
    /// Empty where all are alike.
    pub(in crate::settle) of_household: Vec<u32>,
}

impl Compositions {
    /// For so many people who live alone, in one stratum.
    pub(in crate::settle) fn alike(people: usize) -> Self {
        Self { all: vec![Composition::new(&[0])], counts: vec![people as u32], of_household: Vec::new() }
    }

    /// `None` if there are neither households nor strata. If there are both, they must be of the same people.
    pub(in crate::settle) fn of(households: Option<&Households>, strata: Option<&Strata>) -> Option<Self> {
        let (household_of, stratum_of) = (households.map(Households::of_nodes), strata.map(Strata::of_nodes));
        let people = household_of.or(stratum_of)?.len();
        let person = |node: usize| {
            (stratum_of.map_or(0, |strata| strata[node]), household_of.map_or(node, |numbers| numbers[node] as usize))
        };
        let by_household = Groups::new(households.map_or(people, Households::count), (0..people).map(person));

        let mut found = Self { all: Vec::new(), counts: Vec::new(), of_household: Vec::new() };
        let mut numbers = BTreeMap::new();
        for household in 0..by_household.count() {
            let mut strata = by_household.of(household).to_vec();
            strata.sort_unstable();
            let number = *numbers.entry(strata).or_insert_with_key(|strata| {
                found.all.push(Composition::new(strata));
                found.counts.push(0);
                found.all.len() - 1
            });
            found.counts[number] += 1;
            found.of_household.push(number as u32);
        }
        Some(found)
    }

    /// The share of households whose composition fewer than `count` have.
    pub(in crate::settle) fn share_rarer_than(&self, count: u32) -> f64 {
        let rare: u32 = self.counts.iter().filter(|&&households| households < count).sum();
        f64::from(rare) / f64::from(self.counts.iter().sum::<u32>())
    }

    pub(super) fn number_of(&self, household: u32) -> usize {
        composition_of(&self.of_household, household)
    }
}
