//! Who lives where. Each place has a fixed number of seats, and people only ever swap them. 12 bytes per node.

use std::ops::Range;

use wide::{i32x4, u32x4};

use super::regions::{MOST_REGIONS, Regions};
use crate::data::network::Adjacency;

/// The classes of degree double: up to 3 ties, up to 7, and so on. The last holds those of 256 or more.
pub(super) const DEGREE_CLASSES: usize = 8;
/// The seat of someone whose home is known.
pub(super) const NO_SEAT: u32 = u32::MAX;

const DEGREE_BITS: u32 = 3;
const REGION_BITS: u32 = MOST_REGIONS.ilog2();
const PLACE_SHIFT: u32 = DEGREE_BITS + REGION_BITS;
pub(super) const MOST_PLACES: usize = 1 << (32 - PLACE_SHIFT);

/// A person's place, its region and their class of degree in one word, since a tie's cells need all three.
#[derive(Clone, Copy)]
pub(super) struct Home(u32);

impl Home {
    fn new(place: u32, region: u32, degree: usize) -> Self {
        Self(place << PLACE_SHIFT | region << DEGREE_BITS | (degree.max(2).ilog2() - 1).min(DEGREE_CLASSES as u32 - 1))
    }

    #[inline(always)]
    pub(super) fn place(self) -> u32 {
        self.0 >> PLACE_SHIFT
    }

    #[inline(always)]
    pub(super) fn region(self) -> u32 {
        self.0 >> DEGREE_BITS & ((1 << REGION_BITS) - 1)
    }

    #[inline(always)]
    pub(super) fn degree_class(self) -> u32 {
        self.0 & ((1 << DEGREE_BITS) - 1)
    }

    #[inline(always)]
    fn moved_to(self, other: Self) -> Self {
        Self(other.0 - other.degree_class() + self.degree_class())
    }
}

/// Four of them in vector lanes.
#[derive(Clone, Copy)]
pub(super) struct Homes(u32x4);

impl Homes {
    #[inline(always)]
    pub(super) fn new([a, b, c, d]: [Home; 4]) -> Self {
        Self([a.0, b.0, c.0, d.0].into())
    }

    #[inline(always)]
    pub(super) fn places(self) -> i32x4 {
        bytemuck::cast(self.0 >> PLACE_SHIFT)
    }

    #[inline(always)]
    pub(super) fn regions(self) -> i32x4 {
        bytemuck::cast(self.0 >> DEGREE_BITS & u32x4::splat((1 << REGION_BITS) - 1))
    }

    #[inline(always)]
    pub(super) fn degree_classes(self) -> i32x4 {
        bytemuck::cast(self.0 & u32x4::splat((1 << DEGREE_BITS) - 1))
    }
}

pub(super) struct Seats {
    pub(super) homes: Vec<Home>,
    pub(super) seat_of: Vec<u32>,
    pub(super) occupants: Vec<u32>,
    /// Each place's first seat, and then the number of seats.
    firsts: Vec<u32>,
}

impl Seats {
    /// Seats everybody at their place in `homes`, but for those whose homes are known.
    pub(super) fn new(adjacency: &Adjacency, homes: &[u32], is_known: &[bool], regions: &Regions) -> Self {
        let free = || (0..homes.len()).filter(|&person| !is_known[person]);
        let mut firsts = vec![0; regions.of_place.len() + 1];
        for person in free() {
            firsts[homes[person] as usize + 1] += 1;
        }
        for place in 1..firsts.len() {
            firsts[place] += firsts[place - 1];
        }
        let (mut next, mut seat_of) = (firsts.clone(), vec![NO_SEAT; homes.len()]);
        let mut occupants = vec![0; firsts[firsts.len() - 1] as usize];
        for person in free() {
            let seat = &mut next[homes[person] as usize];
            (seat_of[person], occupants[*seat as usize]) = (*seat, person as u32);
            *seat += 1;
        }
        let home = |(person, &place): (usize, &u32)| Home::new(place, regions.of(place), adjacency.of(person).len());
        Self { homes: homes.iter().enumerate().map(home).collect(), seat_of, occupants, firsts }
    }

    #[inline(always)]
    pub(super) fn at(&self, place: u32) -> Range<u32> {
        self.firsts[place as usize]..self.firsts[place as usize + 1]
    }

    #[inline(always)]
    pub(super) fn place_of(&self, node: u32) -> u32 {
        self.homes[node as usize].place()
    }

    #[inline(always)]
    pub(super) fn all(&self) -> Range<u32> {
        0..self.occupants.len() as u32
    }

    /// Two people, who are in these seats, change them.
    #[inline(always)]
    pub(super) fn swap(&mut self, [a, b]: [u32; 2], [seat_a, seat_b]: [u32; 2]) {
        let (home_a, home_b) = (self.homes[a as usize], self.homes[b as usize]);
        for (person, seat, home) in [(a, seat_b, home_a.moved_to(home_b)), (b, seat_a, home_b.moved_to(home_a))] {
            self.homes[person as usize] = home;
            self.seat_of[person as usize] = seat;
            self.occupants[seat as usize] = person;
        }
    }
}
