//! A sweep's proposals, made fast. On a large network most of the time would be spent waiting for memory, so the coming
//! proposals are guessed and their data prefetched. A wrong guess costs time and changes no result.

use multiversion::multiversion;

use super::{Chain, RandomBits, Transfers};
use crate::data::geography::Classifier;
use crate::numerics::prefetch::prefetch;
use crate::numerics::random::Draws;

/// People whose draws are made together, in vector lanes.
const GROUP: usize = 1024;
/// Proposals between one step of prefetching and the next.
const LAG: usize = 4;
/// Prefetching for a proposal takes so many steps.
const STEPS: usize = 5;
/// A partner with more is likely to be passed over.
const MOST_PREFETCHED_FRIENDS: usize = 64;
/// A smaller network stays in the cache.
const FEWEST_TO_PREFETCH: usize = 60_000;

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn sweep<C: Classifier>(chain: &mut Chain<C>, draws: Draws, number: u32) {
    const AHEAD: usize = STEPS * LAG;
    let (people, mut transfers, mut guesses) = (chain.seats.homes.len(), Transfers::new(chain.region_pairs), [0; 32]);
    let prefetched = if people >= FEWEST_TO_PREFETCH { people - AHEAD } else { 0 };
    let (mut keys, mut first, mut second) = ([0; GROUP + AHEAD], [0; GROUP + AHEAD], [0; GROUP + AHEAD]);
    for start in (0..people).step_by(GROUP) {
        let keys = &mut keys[..(people - start).min(GROUP + AHEAD)];
        for (key, person) in keys.iter_mut().zip(start as u64..) {
            *key = person;
        }
        draws.fill(keys, number, &mut first, &mut second);
        for (at, person) in (start..people).take(GROUP).enumerate() {
            let bits = |ahead: usize| RandomBits(first[at + ahead], second[at + ahead]);
            if person < prefetched {
                chain.prefetch_ahead(person, bits, &mut guesses);
            }
            chain.propose(person as u32, bits(0), &mut transfers);
        }
    }
}

impl<C: Classifier> Chain<'_, C> {
    /// One step of prefetching for each of the proposals to come. `guesses` holds what the step before found: a seat, and then its occupant.
    #[inline(always)]
    fn prefetch_ahead(&self, person: usize, bits: impl Fn(usize) -> RandomBits, guesses: &mut [u32; 32]) {
        let slot = |step: usize| (person + step * LAG) % 32;
        let (homes, starts) = (&self.seats.homes[..], &self.adjacency.starts[..]);
        for &friend in self.adjacency.of(person + 5 * LAG) {
            prefetch(homes, friend as usize);
        }
        let seat = bits(4 * LAG).seat(self.candidate_seats(person + 4 * LAG, bits(4 * LAG)));
        guesses[slot(4)] = seat;
        prefetch(&self.seats.occupants, seat as usize);

        let partner = self.seats.occupants.get(guesses[slot(3)] as usize).copied().unwrap_or(0);
        guesses[slot(3)] = partner;
        prefetch(starts, partner as usize);
        prefetch(starts, partner as usize + 1);
        prefetch(homes, partner as usize);

        self.adjacency.prefetch(guesses[slot(2)] as usize);
        for &friend in self.adjacency.of(guesses[slot(1)] as usize).iter().take(MOST_PREFETCHED_FRIENDS) {
            prefetch(homes, friend as usize);
        }
    }
}
