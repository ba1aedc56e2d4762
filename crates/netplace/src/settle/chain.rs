//! The chain of swaps, by Metropolis and Hastings's rule.
//!
//! A sweep offers each person in turn one swap: with anybody, or with someone who lives where a friend does. Swaps are
//! made strictly one after another, so the chain is exact and the number of threads cannot show. On a large network
//! most of the time would be spent waiting for memory, so the coming offers are rehearsed, only to ask for what they
//! will probably need.

use std::ops::Range;

use multiversion::multiversion;

use super::ledgers::Ledgers;
use super::regions::Regions;
use super::seats::{NO_SEAT, Seats};
use super::swap::{Mover, Transfers};
use super::wanted::Summary;
use crate::Network;
use crate::data::geography::Classifier;
use crate::data::network::Adjacency;
use crate::numerics::prefetch::prefetch;
use crate::numerics::random::Draws;

/// People whose draws are made together, in vector lanes.
const GROUP: usize = 1024;
/// Offers between one step of a rehearsal and the next.
const LAG: usize = 4;
/// A rehearsal has so many steps before its offer.
const STEPS: usize = 5;
/// A smaller network stays in the cache.
const FEWEST_TO_REHEARSE: usize = 60_000;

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
        (f64::from((self.0 >> 32) as u32) + 0.5) / (1u64 << 32) as f64
    }

    #[inline(always)]
    fn is_for_anybody(self) -> bool {
        (self.1 as u8) < ANYBODY
    }

    #[inline(always)]
    fn seat(self, seats: Range<u32>) -> u32 {
        seats.start + ((u128::from(self.1) * u128::from(seats.end - seats.start)) >> 64) as u32
    }
}

pub(super) struct Chain<'a, C> {
    keys: &'a [u64],
    adjacency: &'a Adjacency,
    classes: &'a C,
    pub(super) seats: Seats,
    ledgers: Ledgers,
}

impl<'a, C: Classifier> Chain<'a, C> {
    pub(super) fn new(network: &'a Network, seats: Seats, classes: &'a C, regions: &Regions, wanted: &Summary) -> Self {
        let ledgers = Ledgers::new(network, &seats, classes, regions, wanted);
        Self { keys: network.labels().keys(), adjacency: network.adjacency(), classes, seats, ledgers }
    }

    /// The `number`th sweep, at the firmness κ.
    pub(super) fn sweep(&mut self, draws: Draws, number: u32, firmness: f64) {
        self.ledgers.stiffen(firmness);
        if self.seats.occupants.len() > 1 {
            sweep(self, draws, number);
        }
    }

    /// The seats among which one is offered.
    #[inline(always)]
    fn seats_on_offer(&self, person: usize, dice: Dice) -> Range<u32> {
        let friends = self.adjacency.of(person);
        let Some(&friend) = friends.get(dice.friend(friends.len())) else { return self.seats.all() };
        let near_friend = self.seats.at(self.seats.place_of(friend));
        std::hint::select_unpredictable(dice.is_for_anybody(), self.seats.all(), near_friend)
    }

    /// One step for each of the offers to come. `guesses` holds what the step before found: a seat, and then its occupant.
    #[inline(always)]
    fn rehearse(&self, person: usize, dice: impl Fn(usize) -> Dice, guesses: &mut [u32; 32]) {
        let slot = |step: usize| (person + step * LAG) % 32;
        let (homes, starts) = (&self.seats.homes[..], &self.adjacency.starts[..]);
        for &friend in self.adjacency.of(person + 5 * LAG) {
            prefetch(homes, friend as usize);
        }
        let seat = dice(4 * LAG).seat(self.seats_on_offer(person + 4 * LAG, dice(4 * LAG)));
        guesses[slot(4)] = seat;
        prefetch(&self.seats.occupants, seat as usize);

        let partner = self.seats.occupants.get(guesses[slot(3)] as usize).copied().unwrap_or(0);
        guesses[slot(3)] = partner;
        prefetch(starts, partner as usize);
        prefetch(starts, partner as usize + 1);
        prefetch(homes, partner as usize);

        self.adjacency.prefetch(guesses[slot(2)] as usize);
        for &friend in self.adjacency.of(guesses[slot(1)] as usize) {
            prefetch(homes, friend as usize);
        }
    }

    #[inline(always)]
    fn offer(&mut self, person: u32, dice: Dice, transfers: &mut Transfers) {
        let (own_seat, on_offer) = (self.seats.seat_of[person as usize], self.seats_on_offer(person as usize, dice));
        if own_seat == NO_SEAT || on_offer.is_empty() {
            return;
        }
        let seat = dice.seat(on_offer);
        let (homes, partner) = (&self.seats.homes[..], self.seats.occupants[seat as usize]);
        let (mover, other) = (Mover::new(person, homes, self.adjacency), Mover::new(partner, homes, self.adjacency));
        let (here, there) = (mover.home.place(), other.home.place());
        if here == there {
            return;
        }
        transfers.reset(mover.degree + other.degree);
        let friends = transfers.add(mover, other, homes, self.classes);
        transfers.add(other, mover, homes, self.classes);

        let (degree, partner_degree) = (f64::from(mover.degree as u32), f64::from(other.degree as u32));
        let back = self.chance_of_offer(degree, friends.left_behind, here);
        let forth = self.chance_of_offer(degree, friends.at_destination, there);
        let odds = back[0] * forth[1] / (forth[0] * back[1] * dice.uniform());
        let ends = self.ledgers.cost_of_moving_ends(degree - partner_degree, here, there);
        // Most swaps fail on their prices alone, and the ledgers need not be written to.
        let least_cost = ends + self.ledgers.price(transfers.all());
        if least_cost >= log_from_above(odds) {
            return;
        }
        let allowance = libm::log(odds);
        if least_cost >= allowance {
            return;
        }
        if ends + self.ledgers.make(transfers.all()) >= allowance {
            return self.ledgers.undo(transfers.all());
        }
        self.ledgers.move_ends(degree - partner_degree, here, there);
        self.seats.swap([person, partner], [own_seat, seat]);
    }

    /// The chance that someone of this degree is offered one given seat at a place where `friends` of theirs live: its
    /// numerator and denominator, but for a factor that is the same for all places.
    #[inline(always)]
    fn chance_of_offer(&self, degree: f64, friends: u32, place: u32) -> [f64; 2] {
        let (anybody, seats) = (f64::from(ANYBODY) / 256.0, self.seats.at(place));
        let (all, seats) = (f64::from(self.seats.all().end), f64::from(seats.end - seats.start));
        [anybody * degree.max(1.0) * seats + (1.0 - anybody) * all * f64::from(friends), seats]
    }
}

/// At most 0.06 above the logarithm: the bits of a float run along its chords, which stay that near below it.
#[inline(always)]
fn log_from_above(value: f64) -> f64 {
    (value.to_bits() as i64 - 1f64.to_bits() as i64) as f64 * (std::f64::consts::LN_2 / (1u64 << 52) as f64) + 0.06
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn sweep<C: Classifier>(chain: &mut Chain<C>, draws: Draws, number: u32) {
    const AHEAD: usize = STEPS * LAG;
    let (keys, mut transfers, mut guesses) = (chain.keys, Transfers::default(), [0; 32]);
    let rehearsed = if keys.len() >= FEWEST_TO_REHEARSE { keys.len() - AHEAD } else { 0 };
    let (mut first, mut second) = ([0; GROUP + AHEAD], [0; GROUP + AHEAD]);
    for start in (0..keys.len()).step_by(GROUP) {
        draws.fill(&keys[start..keys.len().min(start + GROUP + AHEAD)], number, &mut first, &mut second);
        for (at, person) in (start..keys.len()).take(GROUP).enumerate() {
            let dice = |ahead: usize| Dice(first[at + ahead], second[at + ahead]);
            if person < rehearsed {
                chain.rehearse(person, dice, &mut guesses);
            }
            chain.offer(person as u32, dice(0), &mut transfers);
        }
    }
}

#[cfg(test)]
mod tests;
