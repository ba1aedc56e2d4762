//! The chain of swaps, by Metropolis and Hastings's rule.
//!
//! A sweep offers each person in turn one swap: with anybody, or with someone who lives where a friend does. Swaps are
//! made strictly one after another, so the chain is exact and the number of threads cannot show.

use std::ops::Range;

use super::ledgers::{Ledgers, Site, Transfer, entry};
use super::regions::Regions;
use super::seats::{NO_SEAT, Seats};
use super::wanted::Summary;
use crate::Network;
use crate::geography::Classifier;
use crate::network::Adjacency;
use crate::random::Draws;

/// People whose draws are made together, in vector lanes.
const GROUP: usize = 256;

/// Of 256 offers, so many are with anybody.
const ANYBODY: u8 = 77;

/// The 128 random bits behind one offer.
#[derive(Clone, Copy)]
struct Dice(u64, u64);

impl Dice {
    #[inline(always)]
    fn friend(self, friends: usize) -> usize {
        (((self.0 & 0xFFFF_FFFF) * friends as u64) >> 32) as usize
    }

    #[inline(always)]
    fn uniform(self) -> f64 {
        ((self.0 >> 32) as f64 + 0.5) / (1u64 << 32) as f64
    }

    #[inline(always)]
    fn byte(self) -> u8 {
        self.1 as u8
    }

    #[inline(always)]
    fn seat(self, seats: Range<u32>) -> u32 {
        seats.start + ((u128::from(self.1) * seats.len() as u128) >> 64) as u32
    }
}

/// One side of a swap, priced.
struct Move {
    price: f64,
    friends_at_destination: u32,
    /// The other person counts among these, since they will take the mover's place.
    friends_left_behind: u32,
}

pub(super) struct Chain<'a, C> {
    keys: &'a [u64],
    adjacency: &'a Adjacency,
    classes: &'a C,
    regions: &'a Regions,
    pub(super) seats: Seats,
    ledgers: Ledgers,
}

impl<'a, C: Classifier> Chain<'a, C> {
    pub(super) fn new(
        network: &'a Network,
        seats: Seats,
        classes: &'a C,
        regions: &'a Regions,
        wanted: &Summary,
    ) -> Self {
        let ledgers = Ledgers::new(network, &seats, classes, regions, wanted);
        Self { keys: network.labels().keys(), adjacency: network.adjacency(), classes, regions, seats, ledgers }
    }

    /// The `number`th sweep, at the firmness κ.
    pub(super) fn sweep(&mut self, draws: Draws, number: u32, firmness: f64) {
        self.ledgers.stiffen(firmness);
        let (mut first, mut second, mut transfers) = ([0; GROUP], [0; GROUP], Vec::new());
        for (group, keys) in self.keys.chunks(GROUP).enumerate() {
            draws.fill(keys, number, &mut first, &mut second);
            for at in 0..keys.len() {
                let (person, dice) = ((group * GROUP + at) as u32, Dice(first[at], second[at]));
                if let Some(seat) = self.offered_seat(person, dice) {
                    self.consider(person, self.seats.occupants[seat as usize], dice, &mut transfers);
                }
            }
        }
    }

    /// `None` where a swap would change nothing, or is not allowed.
    #[inline(always)]
    fn offered_seat(&self, person: u32, dice: Dice) -> Option<u32> {
        if self.seats.seat_of[person as usize] == NO_SEAT {
            return None;
        }
        let friends = self.adjacency.of(person as usize);
        let seats = match friends.get(dice.friend(friends.len())) {
            Some(&friend) if dice.byte() >= ANYBODY => self.seats.at(self.seats.place_of(friend)),
            _ => 0..self.seats.occupants.len() as u32,
        };
        let seat = dice.seat(seats.clone());
        (!seats.is_empty() && !self.seats.at(self.seats.place_of(person)).contains(&seat)).then_some(seat)
    }

    /// The chance that someone of this degree is offered one given seat at a place where `friends` of theirs live.
    #[inline(always)]
    fn chance_of_offer(&self, degree: usize, friends: u32, place: u32) -> f64 {
        let anybody = f64::from(ANYBODY) / 256.0;
        let by_friend = f64::from(friends) / (degree.max(1) * self.seats.at(place).len()) as f64;
        anybody / self.seats.occupants.len() as f64 + (1.0 - anybody) * by_friend
    }

    #[inline(always)]
    fn consider(&mut self, person: u32, partner: u32, dice: Dice, transfers: &mut Vec<Transfer>) {
        let [here, there] =
            [person, partner].map(|node| Site::new(self.seats.place_of(node), self.classes, self.regions));
        let [degree, partner_degree] = [person, partner].map(|node| self.adjacency.of(node as usize).len());
        if transfers.len() < degree + partner_degree {
            transfers.resize(degree + partner_degree, Transfer::default());
        }
        let transfers = &mut transfers[..degree + partner_degree];
        let out = self.price_move(person, partner, [here, there], &mut transfers[..degree]);
        let back = self.price_move(partner, person, [there, here], &mut transfers[degree..]);

        let moved_ends = degree as f64 - partner_degree as f64;
        let odds = self.chance_of_offer(degree, out.friends_left_behind, here.place)
            / self.chance_of_offer(degree, out.friends_at_destination, there.place);
        let allowance =
            libm::log(odds / dice.uniform()) - self.ledgers.cost_of_moving_ends(moved_ends, here.place, there.place);
        // Most swaps fail on their prices alone, and the ledgers need not be written to.
        if out.price + back.price >= allowance {
            return;
        }
        if self.ledgers.make(transfers) >= allowance {
            return self.ledgers.undo(transfers);
        }
        self.ledgers.move_ends(moved_ends, here.place, there.place);
        self.seats.swap(person, partner);
    }

    /// Notes in `transfers` what becomes of each of the mover's ties.
    #[inline(always)]
    fn price_move(&self, mover: u32, other: u32, [from, to]: [Site<C::Spot>; 2], transfers: &mut [Transfer]) -> Move {
        let mut priced = Move { price: 0.0, friends_at_destination: 0, friends_left_behind: 0 };
        let home = self.seats.homes[mover as usize];
        for (&friend, transfer) in self.adjacency.of(mover as usize).iter().zip(transfers) {
            let ends = [home, self.seats.homes[friend as usize]];
            let site = Site::new(ends[1].place(), self.classes, self.regions);
            priced.friends_at_destination += u32::from(site.place == to.place);
            priced.friends_left_behind += u32::from(site.place == from.place);
            if friend == other {
                // A tie between the two joins the same places as before.
                priced.friends_left_behind += 1;
                *transfer = Transfer::default();
                continue;
            }
            *transfer =
                Transfer { from: entry(self.classes, ends, from, site), to: entry(self.classes, ends, to, site) };
            priced.price += self.ledgers.price(*transfer);
        }
        priced
    }
}

#[cfg(test)]
mod tests;
