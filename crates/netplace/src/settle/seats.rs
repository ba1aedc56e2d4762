//! Who lives where. Each place has a fixed number of seats, and people only ever swap them. 12 bytes per node.

use std::ops::Range;

use wide::{i32x4, u32x4};

use super::regions::{MOST_REGIONS, Regions};
use crate::Network;
use crate::numerics::random::{Draws, Purpose};

/// The last class of degree holds those of 32 ties or more.
pub(super) const DEGREE_CLASSES: usize = 6;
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
        Self(place << PLACE_SHIFT | region << DEGREE_BITS | degree.max(1).ilog2().min(DEGREE_CLASSES as u32 - 1))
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
    /// Deals the people who are not `known` into the room that is left, at random.
    pub(super) fn new(
        network: &Network,
        shares: &[f64],
        regions: &Regions,
        known: &[Option<u32>],
        draws: Draws,
    ) -> Self {
        let nodes = network.node_count();
        let home = |node: u32, place: u32| Home::new(place, regions.of(place), network.neighbors(node as usize).len());
        let (mut homes, mut seat_of) = (vec![Home(0); nodes], vec![0; nodes]);
        let mut room: Vec<f64> = shares.iter().map(|share| share * nodes as f64).collect();
        for (node, &place) in (0..).zip(known) {
            let Some(place) = place else { continue };
            homes[node as usize] = home(node, place);
            seat_of[node as usize] = NO_SEAT;
            room[place as usize] = (room[place as usize] - 1.0).max(0.0);
        }

        let mut occupants: Vec<u32> = (0..nodes as u32).filter(|&node| seat_of[node as usize] != NO_SEAT).collect();
        let mut firsts = vec![0];
        for quota in quotas(&room, occupants.len(), regions, draws.with_purpose(Purpose::QuotaOrder)) {
            firsts.push(firsts[firsts.len() - 1] + quota);
        }
        shuffle(&mut occupants, draws);
        for (place, seats) in (0..).zip(firsts.windows(2)) {
            for seat in seats[0]..seats[1] {
                let node = occupants[seat as usize];
                seat_of[node as usize] = seat;
                homes[node as usize] = home(node, place);
            }
        }
        Self { homes, seat_of, occupants, firsts }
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

/// Shares out `seats` in proportion to `room`, by randomised systematic sampling (Madow, 1949). Each place is within
/// one of its share, without bias. So is each region, since its places are taken in a row. The order is otherwise
/// random: in label order, a map with less than a person to a place would fill in stripes.
fn quotas(room: &[f64], seats: usize, regions: &Regions, draws: Draws) -> Vec<u32> {
    let mut order: Vec<u32> = (0..room.len() as u32).collect();
    order.sort_by_cached_key(|&place| (draws.block(regions.of(place).into(), 0)[0], draws.block(place.into(), 0)[1]));
    let total: f64 = order.iter().map(|&place| room[place as usize]).sum();
    let offset = draws.stream(u64::MAX).uniform();

    let (mut quotas, mut room_so_far, mut seats_so_far) = (vec![0; room.len()], 0.0, 0);
    for place in order {
        room_so_far += room[place as usize];
        let rounded = ((room_so_far / total * seats as f64 + offset) as usize).min(seats);
        quotas[place as usize] = (rounded - seats_so_far) as u32;
        seats_so_far = rounded;
    }
    quotas
}

/// Fisher and Yates's shuffle.
fn shuffle(items: &mut [u32], draws: Draws) {
    for last in 1..items.len() {
        items.swap(last, draws.stream(last as u64).below(last + 1));
    }
}
