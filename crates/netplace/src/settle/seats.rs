//! Who lives where. Each place has a fixed number of seats, and people only ever swap them. 12 bytes per node.

use std::ops::Range;

use crate::Network;
use crate::random::Draws;

/// The last class of degree holds those of 32 ties or more.
pub(super) const DEGREE_CLASSES: usize = 6;
/// The seat of someone whose home is known.
pub(super) const NO_SEAT: u32 = u32::MAX;

/// A person's place and class of degree in one word, since a tie's cells need both.
#[derive(Clone, Copy)]
pub(super) struct Home(u32);

impl Home {
    fn new(place: u32, degree: usize) -> Self {
        Self(place << 3 | degree.max(1).ilog2().min(DEGREE_CLASSES as u32 - 1))
    }

    #[inline(always)]
    pub(super) fn place(self) -> u32 {
        self.0 >> 3
    }

    #[inline(always)]
    pub(super) fn degree_class(self) -> u32 {
        self.0 & 7
    }

    fn moved_to(self, place: u32) -> Self {
        Self(place << 3 | self.degree_class())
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
    pub(super) fn new(network: &Network, shares: &[f64], known: &[Option<u32>], draws: Draws) -> Self {
        let nodes = network.node_count();
        let home = |node: u32, place: u32| Home::new(place, network.neighbors(node as usize).len());
        let (mut homes, mut seat_of) = (vec![Home(0); nodes], vec![0; nodes]);
        let mut room: Vec<f64> = shares.iter().map(|share| share * nodes as f64).collect();
        for (node, &place) in (0..).zip(known) {
            let Some(place) = place else { continue };
            homes[node as usize] = home(node, place);
            seat_of[node as usize] = NO_SEAT;
            room[place as usize] = (room[place as usize] - 1.0).max(0.0);
        }

        let mut occupants: Vec<u32> = (0..nodes as u32).filter(|&node| seat_of[node as usize] != NO_SEAT).collect();
        let firsts = round_systematically(&room, occupants.len(), draws.stream(u64::MAX).uniform());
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

    pub(super) fn swap(&mut self, a: u32, b: u32) {
        let (place_a, place_b) = (self.place_of(a), self.place_of(b));
        let (a, b) = (a as usize, b as usize);
        self.homes[a] = self.homes[a].moved_to(place_b);
        self.homes[b] = self.homes[b].moved_to(place_a);
        self.occupants.swap(self.seat_of[a] as usize, self.seat_of[b] as usize);
        self.seat_of.swap(a, b);
    }
}

/// Running totals of `seats` shared out in proportion to `room`. Each share is rounded up or down, without bias over
/// `offset`.
fn round_systematically(room: &[f64], seats: usize, offset: f64) -> Vec<u32> {
    let total: f64 = room.iter().sum();
    let (mut firsts, mut before) = (vec![0], 0.0);
    for room in room {
        before += room;
        let rounded = (before / total * seats as f64 + offset) as usize;
        firsts.push(rounded.min(seats) as u32);
    }
    firsts
}

/// Fisher and Yates's shuffle.
fn shuffle(items: &mut [u32], draws: Draws) {
    for last in 1..items.len() {
        items.swap(last, draws.stream(last as u64).below(last + 1));
    }
}
