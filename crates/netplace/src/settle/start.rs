//! Where the chain starts. From a shuffle it would meet its targets with many small clumps of friends, while real
//! networks have large communities that share a city. So the quotas are filled greedily, in three steps:
//!
//! 1. For three rounds, each person with a seated friend takes the free seat nearest to the medoid of those friends.
//!    Only known homes set this going.
//! 2. The [communities](super::communities) go in turn, the greatest total degree first. Each takes the free seats
//!    nearest to the best of a few centres: the places with most room, and those where most of its friends live.
//! 3. People without ties are shuffled into the seats that are left.
//!
//! With far(i, j) = log(distance + a third of the map's spacing), the best centre has the least
//!
//! ```text
//! mean far(centre, seat) + Σ far(centre, seated friend) / tie ends + 3 log²(the seats' target tie ends / tie ends)
//! ```
//!
//! With households or strata, each of those people is a household. One that finds no seat of its composition at its
//! place takes the nearest, and a centre costs more by four times the share who would find none at any of its places.
//!
//! Places that are equally good are picked among at random, so that their ids cannot show. The time is in proportion to the ties,
//! plus O(log P) for each place that a community would fill from each of up to 50 centres.

mod free_seats;

use std::cmp::Reverse;

use free_seats::FreeSeats;

use super::quotas::shuffle;
use super::seats::composition_of;
use crate::data::geography::Geography;
use crate::data::network::Adjacency;
use crate::numerics::Groups;
use crate::numerics::random::{Draws, Stream};
use crate::{Monitor, Result};

/// The home of someone who has none yet.
pub(super) const UNSEATED: u32 = u32::MAX;

const ROUNDS_FROM_KNOWN: usize = 3;
/// A person's medoid is that of at most so many friends, and a community looks at a sample of about so many.
const FRIENDS_OF_A_PERSON: usize = 50;
const FRIENDS_OF_A_COMMUNITY: usize = 512;
/// A community of more people tries ten times the centres.
const SMALL_COMMUNITY: usize = 20;
const DEGREE_WEIGHT: f64 = 3.0;
const COMPOSITION_WEIGHT: f64 = 4.0;

pub(super) struct Start<'a> {
    geography: &'a Geography,
    adjacency: &'a Adjacency,
    /// The target of each place for the mean degree of its people.
    mean_degrees: &'a [f64],
    draws: Draws,
    homes: Vec<u32>,
    /// Empty where all are alike.
    compositions: &'a [u32],
    free: FreeSeats<'a>,
}

impl<'a> Start<'a> {
    /// `homes` has the known ones, and `seats` one for each of the others, by composition and place.
    pub(super) fn new(
        geography: &'a Geography,
        adjacency: &'a Adjacency,
        mean_degrees: &'a [f64],
        homes: Vec<u32>,
        compositions: &'a [u32],
        seats: Vec<Vec<u32>>,
        draws: Draws,
    ) -> Self {
        let random_ranks = (0..mean_degrees.len() as u64).map(|place| draws.block(place, 1)[1] as u32).collect();
        let free = FreeSeats::new(geography, seats, random_ranks);
        Self { geography, adjacency, mean_degrees, draws, homes, compositions, free }
    }

    /// Everybody's home. Each community is the people from one of `starts` to the next.
    pub(super) fn seat_everybody(mut self, starts: &[u32], monitor: &Monitor) -> Result<Vec<u32>> {
        if self.homes.iter().any(|&home| home != UNSEATED) {
            self.seat_near_known(monitor)?;
        }
        let mut communities = Vec::new();
        for span in starts.windows(2) {
            let people = self.unseated(span);
            if let ends @ 1.. = self.tie_ends(&people) {
                communities.push((Reverse(ends), self.draws.block(span[0].into(), 2)[0], people));
            }
        }
        communities.sort_unstable();
        for (Reverse(ends), _, people) in communities {
            monitor.check()?;
            self.seat_community(&people, ends);
        }
        Ok(shuffled_into(self.homes, self.compositions, &self.free.counts(), self.draws))
    }

    fn seat_near_known(&mut self, monitor: &Monitor) -> Result<()> {
        let mut people = self.unseated(&[0, self.homes.len() as u32]);
        shuffle(&mut people, self.draws);
        for round in 0..ROUNDS_FROM_KNOWN {
            let before = self.homes.clone();
            for &person in people.iter().filter(|&&person| before[person as usize] == UNSEATED) {
                monitor.check()?;
                let friends = self.adjacency.of(person as usize).iter().map(|&friend| before[friend as usize]);
                let friends = tally(friends.filter(|&home| home != UNSEATED).take(FRIENDS_OF_A_PERSON).collect());
                let mut tie_breaks = self.tie_breaks(person, round);
                let costs = friends.iter().map(|&(place, _)| (self.far(place, &friends), place)).collect();
                if let Some(medoid) = least(costs, &mut tie_breaks) {
                    self.seat_near(medoid, &[person], &mut tie_breaks);
                }
            }
        }
        Ok(())
    }

    fn seat_community(&mut self, people: &[u32], ends: usize) {
        let size = people.len() as u32;
        let compositions = tally(people.iter().map(|&person| self.composition(person) as u32).collect());
        let friends = people.iter().flat_map(|&person| self.adjacency.of(person as usize));
        let seated: Vec<u32> =
            friends.map(|&friend| self.homes[friend as usize]).filter(|&home| home != UNSEATED).collect();
        let step = seated.len().div_ceil(FRIENDS_OF_A_COMMUNITY).max(1);
        let mut friends = tally(seated.into_iter().step_by(step).collect());
        friends.sort_by_key(|&(place, count)| (Reverse(count), self.free.random_ranks[place as usize]));

        let tries = if people.len() > SMALL_COMMUNITY { 10 } else { 1 };
        let roomiest = self.free.roomiest().take(4 * tries);
        let centres: Vec<u32> = roomiest.chain(friends.iter().take(tries).map(|entry| entry.0)).collect();
        let mut tie_breaks = self.tie_breaks(people[0], ROUNDS_FROM_KNOWN);
        let mut choices = Vec::with_capacity(centres.len());
        for centre in centres {
            let seats = self.free.all.nearest(centre, size, &mut tie_breaks);
            let target_ends: f64 =
                seats.iter().map(|&(place, count)| f64::from(count) * self.mean_degrees[place as usize]).sum();
            let cost = self.far(centre, &seats) / f64::from(size)
                + self.far(centre, &friends) * step as f64 / ends as f64
                + DEGREE_WEIGHT * libm::log(target_ends / ends as f64).powi(2)
                + COMPOSITION_WEIGHT * f64::from(self.free.left_over(&compositions, &seats)) / f64::from(size);
            choices.push((cost, seats));
        }
        let seats = least(choices, &mut tie_breaks).expect("there is a seat for everybody");
        self.fill(people, &seats, &mut tie_breaks);
    }

    /// Fills the seats in order, so that the smaller communities inside one stay together.
    fn fill(&mut self, mut people: &[u32], seats: &[(u32, u32)], tie_breaks: &mut Stream) {
        let (compositions, mut displaced) = (self.compositions, Vec::new());
        for &(place, count) in seats {
            let mut here = people.split_off(..count as usize).expect("there are as many seats as people").to_vec();
            here.sort_by_key(|&person| self.composition(person));
            for alike in here.chunk_by(|&a, &b| composition_of(compositions, a) == composition_of(compositions, b)) {
                let room = self.free.of(self.composition(alike[0])).at(place) as usize;
                let (staying, leaving) = alike.split_at(room.min(alike.len()));
                self.seat(staying, place);
                displaced.extend((!leaving.is_empty()).then(|| (place, leaving.to_vec())));
            }
        }
        // Last, so that they take no seat from the rest of their community.
        for (place, alike) in displaced {
            self.seat_near(place, &alike, tie_breaks);
        }
    }

    /// For people of one composition.
    fn seat_near(&mut self, centre: u32, mut alike: &[u32], tie_breaks: &mut Stream) {
        for (place, count) in self.free.of(self.composition(alike[0])).nearest(centre, alike.len() as u32, tie_breaks) {
            self.seat(alike.split_off(..count as usize).expect("there are as many seats as people"), place);
        }
    }

    fn seat(&mut self, alike: &[u32], place: u32) {
        let Some(&first) = alike.first() else { return };
        self.free.take(self.composition(first), place, alike.len() as u32);
        for &person in alike {
            self.homes[person as usize] = place;
        }
    }

    fn composition(&self, person: u32) -> usize {
        composition_of(self.compositions, person)
    }

    /// The draws for seating a person, or the community that they head. No other key of these draws is so large.
    fn tie_breaks(&self, person: u32, step: usize) -> Stream {
        self.draws.stream((step as u64 + 1) << 32 | u64::from(person))
    }

    fn unseated(&self, span: &[u32]) -> Vec<u32> {
        (span[0]..span[1]).filter(|&person| self.homes[person as usize] == UNSEATED).collect()
    }

    fn tie_ends(&self, people: &[u32]) -> usize {
        people.iter().map(|&person| self.adjacency.of(person as usize).len()).sum()
    }

    /// The sum of far(centre, place) over places that each come some number of times.
    fn far(&self, centre: u32, places: &[(u32, u32)]) -> f64 {
        let Geography { metric, spacing, .. } = self.geography;
        // In units of the offset, so that far is 0 inside a place on a map of any scale.
        let far = |place: u32| libm::log1p(3.0 * metric.distance(centre, place) / spacing);
        places.iter().map(|&(place, count)| f64::from(count) * far(place)).sum()
    }
}

/// Deals those who are [`UNSEATED`] into the `free` seats of their composition, at random.
pub(super) fn shuffled_into(mut homes: Vec<u32>, compositions: &[u32], free: &[Vec<u32>], draws: Draws) -> Vec<u32> {
    let places = free[0].len();
    let cells = (0..).zip(free.iter().flatten());
    let mut seats: Vec<u32> = cells.flat_map(|(cell, &count)| std::iter::repeat_n(cell, count as usize)).collect();
    shuffle(&mut seats, draws);
    let seats = Groups::new(free.len(), seats.iter().map(|&cell| (cell % places as u32, cell as usize / places)));
    let mut next = seats.starts;
    for (person, home) in (0..).zip(&mut homes).filter(|(_, home)| **home == UNSEATED) {
        let seat = &mut next[composition_of(compositions, person)];
        *home = seats.members[*seat as usize];
        *seat += 1;
    }
    homes
}

/// Each value once, with how often it comes.
fn tally(mut values: Vec<u32>) -> Vec<(u32, u32)> {
    values.sort_unstable();
    values.chunk_by(u32::eq).map(|same| (same[0], same.len() as u32)).collect()
}

/// The choice of least cost, or a random one of those that only rounding tells from it.
fn least<T>(mut choices: Vec<(f64, T)>, tie_breaks: &mut Stream) -> Option<T> {
    let least_cost = choices.iter().map(|choice| choice.0).reduce(f64::min)?;
    choices.retain(|choice| choice.0 <= least_cost + 1e-9 * (1.0 + least_cost));
    let chosen = if choices.len() > 1 { tie_breaks.below(choices.len()) } else { 0 };
    Some(choices.swap_remove(chosen).1)
}
