//! Metropolis–Hastings swaps (Hastings, 1970). The chain samples placements that fill the quotas, with
//!
//! ```text
//! P(placement) ∝ exp(−E(placement))
//! ```
//!
//! where E is the [energy](super::energy). A sweep proposes one swap for each person in
//! turn. With the chance a = 77/256 the partner is anybody, and otherwise a resident of the place of a random friend.
//! So a person with k friends, of whom f live at a place with s of all N seats, is proposed one given seat there with
//!
//! ```text
//! g = a/N + (1 − a) f/(k s)
//! ```
//!
//! or with 1/N if they have no friend. The swap is accepted with the chance min(1, exp(−ΔE) g(back)/g(forth)), where
//! g(back) is the chance of proposing the old seat once the swap is made. People with known homes have no seat.
//! A partner with over 16 k + 64 friends is passed over. That depends on degrees alone, so it cancels in the ratio, and
//! a hub costs no time for each of its leaves.
//!
//! With households or strata, a person here is a household, whose friends come once for each tie that it has to them.
//! Only the seats of its own composition count, in s and N too.
//!
//! A proposal costs time in proportion to the two degrees. Swaps are made strictly one after another, so the number of
//! threads cannot show.

mod sweep;

use std::ops::Range;

use super::energy::{Energy, PlaceChange};
use super::regions::Regions;
use super::seats::{NO_SEAT, OpenSeats, Seats};
use super::swap::{Mover, Transfers};
use super::target::Target;
use crate::data::geography::Classifier;
use crate::data::network::Adjacency;
use crate::data::pairs::Pairs;
use crate::numerics::random::Draws;

/// Of 256 proposals, so many are with anybody.
const ANYBODY: u8 = 77;

/// The 128 random bits behind one proposal.
#[derive(Clone, Copy)]
struct RandomBits(u64, u64);

impl RandomBits {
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
    adjacency: &'a Adjacency,
    classes: &'a C,
    region_pairs: Pairs,
    pub(super) seats: Seats,
    pub(super) energy: Energy,
}

impl<'a, C: Classifier> Chain<'a, C> {
    /// `people` has the population of each place.
    pub(super) fn new(
        adjacency: &'a Adjacency,
        seats: Seats,
        people: &[u32],
        classes: &'a C,
        regions: &Regions,
        target: &Target,
    ) -> Self {
        let energy = Energy::new(adjacency, &seats, people, classes, regions, target);
        Self { adjacency, classes, region_pairs: regions.pairs(), seats, energy }
    }

    /// The `number`th sweep.
    pub(super) fn sweep(&mut self, draws: Draws, number: u32) {
        if self.seats.occupants.len() > 1 {
            sweep::sweep(self, draws, number);
        }
    }

    /// The seats among which one is proposed.
    #[inline(always)]
    fn candidate_seats(&self, person: usize, bits: RandomBits) -> Range<u32> {
        let (friends, open) = (self.adjacency.of(person), self.seats.open_to(person as u32));
        let Some(&friend) = friends.get(bits.friend(friends.len())) else { return open.all() };
        let near_friend = open.at(self.seats.place_of(friend));
        std::hint::select_unpredictable(bits.is_for_anybody(), open.all(), near_friend)
    }

    #[inline(always)]
    fn propose(&mut self, person: u32, bits: RandomBits, transfers: &mut Transfers) {
        let (own_seat, candidates) = (self.seats.seat_of[person as usize], self.candidate_seats(person as usize, bits));
        if own_seat == NO_SEAT || candidates.is_empty() {
            return;
        }
        let seat = bits.seat(candidates);
        let (homes, partner) = (&self.seats.homes[..], self.seats.occupants[seat as usize]);
        let (mover, other) = (Mover::new(person, homes, self.adjacency), Mover::new(partner, homes, self.adjacency));
        let (here, there) = (mover.home.place(), other.home.place());
        if here == there || other.degree > 16 * mover.degree + 64 {
            return;
        }
        transfers.reset(mover.degree + other.degree);
        let friends = transfers.add(mover, other, homes, self.classes);
        let partners_friends = transfers.add(other, mover, homes, self.classes);

        let (degree, partner_degree) = (f64::from(mover.degree as u32), f64::from(other.degree as u32));
        // The partner takes the mover's place, and so counts among the friends there on the way back.
        let open = self.seats.open_to(person);
        let back = chance_of_proposal(open, degree, friends.left_behind + friends.among_the_two, here);
        let forth = chance_of_proposal(open, degree, friends.at_destination, there);
        // Accept if u < exp(−ΔE) × back / forth, that is, if ΔE < log(back / (forth × u)).
        let odds = back.numerator * forth.denominator / (forth.numerator * back.denominator * bits.uniform());
        let joined_here = f64::from(partners_friends.at_destination - friends.among_the_two);
        let joined_there = f64::from(friends.at_destination - friends.among_the_two);
        let changes = [
            PlaceChange {
                place: here,
                ties_inside: joined_here - f64::from(friends.left_behind),
                tie_ends: partner_degree - degree,
            },
            PlaceChange {
                place: there,
                ties_inside: joined_there - f64::from(partners_friends.left_behind),
                tie_ends: degree - partner_degree,
            },
        ];
        if self.transfer_if_below(odds, self.energy.change_at(changes), transfers) {
            self.energy.make_at(changes);
            self.seats.swap([person, partner], [own_seat, seat]);
        }
    }

    /// Makes the transfers if ΔE, which is their change in energy plus `at_the_places`, is below log(`odds`).
    #[inline(always)]
    fn transfer_if_below(&mut self, odds: f64, at_the_places: f64, transfers: &Transfers) -> bool {
        // Most swaps fail on a lower bound of ΔE, with no logarithm taken and no cell written to.
        let least_change = at_the_places + self.energy.least_change(transfers.all());
        if least_change >= log_from_above(odds) {
            return false;
        }
        let limit = libm::log(odds);
        if least_change >= limit {
            return false;
        }
        if at_the_places + self.energy.make(transfers.all()) >= limit {
            self.energy.undo(transfers.all());
            return false;
        }
        true
    }
}

/// g for one seat at a place where `friends` of the person live, times N k (or a N, if they have no friend).
/// That factor is the same in both directions, and cancels.
#[inline(always)]
fn chance_of_proposal(open: OpenSeats, degree: f64, friends: u32, place: u32) -> Fraction {
    let anybody = f64::from(ANYBODY) / 256.0;
    let [all, seats] = [open.all(), open.at(place)].map(|seats| f64::from(seats.end - seats.start));
    let numerator = anybody * degree.max(1.0) * seats + (1.0 - anybody) * all * f64::from(friends);
    Fraction { numerator, denominator: seats }
}

/// Left undivided, so that the Hastings ratio takes one division.
struct Fraction {
    numerator: f64,
    denominator: f64,
}

/// At most 0.06 above the logarithm: the bits of a float run along its chords, which stay that near below it.
#[inline(always)]
fn log_from_above(value: f64) -> f64 {
    (value.to_bits() as i64 - 1f64.to_bits() as i64) as f64 * (std::f64::consts::LN_2 / (1u64 << 52) as f64) + 0.06
}

#[cfg(test)]
mod tests;
