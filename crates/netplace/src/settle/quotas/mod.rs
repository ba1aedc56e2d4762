//! How many seats each place has for each composition of household.
//!
//! Settling moves households, and a person without one counts as a household of one. A household's
//! [composition](compositions) is its number of members in each stratum, and only like compositions ever swap. So the
//! quotas decide every population, by place and by stratum, before anybody is seated:
//!
//! 1. [`raking`] finds the expected households of each composition at each place, so that their members add up to the
//!    census. That is done once for all runs.
//! 2. [`rounding`] makes those whole, at random and without bias. Each place stays within one largest household of its
//!    target, and so does each stratum at each place if everybody lives alone.
//! 3. Otherwise the errors of many compositions add up in a stratum, and an [`exchange`] of seats takes them back.
//!
//! Time and memory are in proportion to the compositions times the places.

mod compositions;
mod exchange;
mod raking;
mod rounding;

pub(super) use compositions::Compositions;

use super::regions::Regions;
use crate::error::require;
use crate::numerics::random::{Draws, Purpose};
use crate::{Error, Result};

/// The most compositions times places. Rounding takes a draw for each, from one stream.
const MOST_CELLS: usize = 1 << 27;

pub(super) struct Quotas {
    pub(super) compositions: Compositions,
    /// The place of each household whose home is known. It may be empty if none is.
    pub(super) known: Vec<Option<u32>>,
    /// By stratum and place, the people who are still to be placed there.
    room: Vec<Vec<f64>>,
    /// By composition and place, the expected households whose homes are not known.
    expected: Vec<Vec<f64>>,
    /// By composition, the households whose homes are not known.
    to_place: Vec<u32>,
}

impl Quotas {
    /// `targets` has the people of each stratum at each place, known or not.
    pub(super) fn new(compositions: Compositions, targets: Vec<Vec<f64>>, known: Vec<Option<u32>>) -> Result<Self> {
        let (kinds, places) = (compositions.all.len(), targets[0].len());
        if kinds * places > MOST_CELLS {
            return Err(Error::Unanswerable(format!(
                "the households have {kinds} different compositions, which is too many for {places} places; use fewer \
                 strata or fewer places"
            )));
        }
        require(kinds > 0, "the number of people", 0, "1 or more")?;
        let (mut room, mut to_place) = (targets, compositions.counts.clone());
        for (household, place) in (0..).zip(&known).filter_map(|(household, &home)| Some((household, home?))) {
            to_place[compositions.number_of(household)] -= 1;
            for &(stratum, members) in &compositions.all[compositions.number_of(household)].members {
                let room = &mut room[stratum as usize][place as usize];
                *room = (*room - f64::from(members)).max(0.0);
            }
        }
        // Known homes that pass a target leave fewer people for the other places.
        for (stratum, room) in (0..).zip(&mut room) {
            let members = compositions.all.iter().zip(&to_place).map(|(one, &count)| one.members_in(stratum) * count);
            raking::scale_to(room, members.sum::<u32>().into());
        }
        let expected = raking::rake(&compositions.all, &to_place, &room);
        Ok(Self { compositions, known, room, expected, to_place })
    }

    /// About the most bytes for so many compositions times places, and runs at once.
    pub(super) fn bytes(cells: usize, runs_at_once: usize) -> usize {
        cells * (8 + 40 * runs_at_once)
    }

    /// By composition and place, the seats for households whose homes are not known.
    pub(super) fn draw(&self, regions: &Regions, draws: impl Fn(Purpose) -> Draws) -> Vec<Vec<u32>> {
        let all = &self.compositions.all;
        let mut seats = rounding::round(&self.expected, all, &self.to_place, regions, draws(Purpose::QuotaOrder));
        if self.room.len() > 1 {
            exchange::improve(&mut seats, all, &self.room, draws(Purpose::Exchange));
        }
        seats
    }

    /// The households at each place and then the people, with those whose homes are known.
    pub(super) fn residents(&self, seats: &[Vec<u32>]) -> [Vec<u32>; 2] {
        let (mut households, mut people) = (vec![0; seats[0].len()], vec![0; seats[0].len()]);
        let mut add = |composition: usize, place: usize, count: u32| {
            households[place] += count;
            people[place] += count * self.compositions.all[composition].size;
        };
        for (composition, seats) in seats.iter().enumerate() {
            for (place, &count) in seats.iter().enumerate() {
                add(composition, place, count);
            }
        }
        for (household, place) in (0..).zip(&self.known).filter_map(|(household, &home)| Some((household, home?))) {
            add(self.compositions.number_of(household), place as usize, 1);
        }
        [households, people]
    }
}

/// Fisher and Yates's shuffle.
pub(super) fn shuffle(items: &mut [u32], draws: Draws) {
    for last in 1..items.len() {
        items.swap(last, draws.stream(last as u64).below(last + 1));
    }
}
