//! Who lives where. Each place has a fixed number of seats for each composition, and their occupants only ever swap
//! them. 12 bytes per node, and 4 more where compositions differ.

use std::ops::Range;

use wide::{i32x4, u32x4};

use super::regions::{MOST_REGIONS, Regions};
use crate::data::network::Adjacency;
use crate::numerics::Groups;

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
    /// The first seat of each composition at each place, and then the number of seats.
    firsts: Vec<u32>,
    /// Of each node. Empty where all are alike.
    compositions: Vec<u32>,
    places: usize,
}

impl Seats {
    /// Seats everybody at their place in `homes`, but for those whose homes are known.
    pub(super) fn new(
        adjacency: &Adjacency,
        homes: &[u32],
        is_known: &[bool],
        compositions: Vec<u32>,
        regions: &Regions,
    ) -> Self {
        let (places, kinds) = (regions.of_place.len(), compositions.iter().max().map_or(1, |&last| last as usize + 1));
        let cell = |person: usize| composition_of(&compositions, person as u32) * places + homes[person] as usize;
        let free = (0..homes.len()).filter(|&person| !is_known[person]).map(|person| (person as u32, cell(person)));
        let Groups { members: occupants, starts: firsts } = Groups::new(kinds * places, free);
        let mut seat_of = vec![NO_SEAT; homes.len()];
        for (seat, &person) in (0..).zip(&occupants) {
            seat_of[person as usize] = seat;
        }
        let home = |(person, &place): (usize, &u32)| Home::new(place, regions.of(place), adjacency.of(person).len());
        Self { homes: homes.iter().enumerate().map(home).collect(), seat_of, occupants, firsts, compositions, places }
    }

    /// The seats that a node may take.
    #[inline(always)]
    pub(super) fn open_to(&self, node: u32) -> OpenSeats<'_> {
        OpenSeats(&self.firsts[composition_of(&self.compositions, node) * self.places..][..=self.places])
    }

    #[inline(always)]
    pub(super) fn place_of(&self, node: u32) -> u32 {
        self.homes[node as usize].place()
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

/// `compositions` is empty where all are alike.
#[inline(always)]
pub(super) fn composition_of(compositions: &[u32], node: u32) -> usize {
    compositions.get(node as usize).map_or(0, |&number| number as usize)
}

/// The seats of one composition.
#[derive(Clone, Copy)]
pub(super) struct OpenSeats<'a>(&'a [u32]);

impl OpenSeats<'_> {
    #[inline(always)]
    pub(super) fn at(self, place: u32) -> Range<u32> {
        self.0[place as usize]..self.0[place as usize + 1]
    }

    #[inline(always)]
    pub(super) fn all(self) -> Range<u32> {
        self.0[0]..self.0[self.0.len() - 1]
    }
}
