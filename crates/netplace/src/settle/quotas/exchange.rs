//! Brings the strata of each place nearer to the census, by hill climbing.
//!
//! While a place misses some stratum by a person or more, one of its seats is set against a random seat for a household
//! of the same size. The two change compositions if that lowers the sum of the squared misses. No total changes.

use super::compositions::Composition;
use crate::numerics::Groups;
use crate::numerics::random::Draws;

/// Each of so many passes gives a place up to so many tries for each of its seats, and up to so many in all.
const PASSES: u32 = 8;
const TRIES_PER_SEAT: usize = 8;
const MOST_TRIES: usize = 256;

/// `seats` go by composition and place, and `room` has their people by stratum and place.
pub(super) fn improve(seats: &mut [Vec<u32>], compositions: &[Composition], room: &[Vec<f64>], draws: Draws) {
    let mut misses = Misses::new(seats, compositions, room);
    let places = room[0].len();
    if !(0..places).any(|place| misses.is_off(place)) {
        return;
    }
    let (mut place_of, mut composition_of) = (Vec::new(), Vec::new());
    for (composition, row) in (0u32..).zip(&*seats) {
        for (place, &count) in (0u32..).zip(row) {
            place_of.extend(std::iter::repeat_n(place, count as usize));
        }
        composition_of.resize(place_of.len(), composition);
    }
    let size = |composition: u32| compositions[composition as usize].size as usize;
    let largest = composition_of.iter().copied().map(size).max().unwrap_or(0);
    let by_size = Groups::new(largest + 1, (0..).zip(composition_of.iter().copied().map(size)));
    let by_place = Groups::new(places, (0..).zip(place_of.iter().map(|&place| place as usize)));

    for pass in 0..PASSES {
        let mut order: Vec<usize> = (0..places).collect();
        order.sort_by_cached_key(|&place| draws.block(place as u64, pass)[0]);
        for here in order {
            let (own_seats, mut stream) = (by_place.of(here), draws.stream(u64::from(pass + 1) << 32 | here as u64));
            for _ in 0..MOST_TRIES.min(TRIES_PER_SEAT * own_seats.len()) {
                if !misses.is_off(here) {
                    break;
                }
                let seat = own_seats[stream.below(own_seats.len())] as usize;
                let alike = by_size.of(size(composition_of[seat]));
                let other_seat = alike[stream.below(alike.len())] as usize;
                let there = place_of[other_seat] as usize;
                let [ours, theirs] = [seat, other_seat].map(|seat| composition_of[seat] as usize);
                if ours != theirs && misses.exchange_if_better([here, there], [ours, theirs]) {
                    composition_of.swap(seat, other_seat);
                    for (composition, from, to) in [(ours, here, there), (theirs, there, here)] {
                        seats[composition][from] -= 1;
                        seats[composition][to] += 1;
                    }
                }
            }
        }
    }
}

struct Misses<'a> {
    compositions: &'a [Composition],
    room: &'a [Vec<f64>],
    /// By place and stratum: the people that it has, less those that it should have.
    surplus: Vec<Vec<f64>>,
}

impl<'a> Misses<'a> {
    fn new(seats: &[Vec<u32>], compositions: &'a [Composition], room: &'a [Vec<f64>]) -> Self {
        let surplus = (0..room[0].len()).map(|place| room.iter().map(|row| -row[place]).collect()).collect();
        let mut misses = Self { compositions, room, surplus };
        for (composition, row) in seats.iter().enumerate() {
            for (place, &count) in row.iter().enumerate().filter(|entry| *entry.1 > 0) {
                misses.add(place, composition, count.into());
            }
        }
        misses
    }

    fn is_off(&self, place: usize) -> bool {
        self.surplus[place].iter().any(|surplus| surplus.abs() >= 1.0)
    }

    /// Returns the change in the sum of the squares.
    fn add(&mut self, place: usize, composition: usize, households: f64) -> f64 {
        let mut change = 0.0;
        for &(stratum, members) in &self.compositions[composition].members {
            let (surplus, more) = (&mut self.surplus[place][stratum as usize], households * f64::from(members));
            change += more * (2.0 * *surplus + more);
            *surplus += more;
        }
        change
    }

    /// One household of each composition is at the place beside it. Nobody moves to where the census has none like them.
    fn exchange_if_better(&mut self, [here, there]: [usize; 2], [ours, theirs]: [usize; 2]) -> bool {
        let has_room = |composition: usize, place: usize| {
            self.compositions[composition].members.iter().all(|&(stratum, _)| self.room[stratum as usize][place] > 0.0)
        };
        if !has_room(ours, there) || !has_room(theirs, here) {
            return false;
        }
        let moves = [(here, ours, -1.0), (there, ours, 1.0), (there, theirs, -1.0), (here, theirs, 1.0)];
        let mut change = 0.0;
        for (place, composition, households) in moves {
            change += self.add(place, composition, households);
        }
        let is_better = change < -1e-9;
        if !is_better {
            for (place, composition, households) in moves {
                self.add(place, composition, -households);
            }
        }
        is_better
    }
}
