//! The seats that are still free while the start is made: in all, and for each composition.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::data::geography::{Geography, Vacancies};

pub(super) struct FreeSeats<'a> {
    pub(super) all: Vacancies<'a>,
    /// Empty where there is only one.
    by_composition: Vec<Vacancies<'a>>,
    /// The places that have room, the most first, and else by their `random_ranks`.
    by_room: BTreeSet<(Reverse<u32>, u32, u32)>,
    pub(super) random_ranks: Vec<u32>,
}

impl<'a> FreeSeats<'a> {
    /// `seats` go by composition and place.
    pub(super) fn new(geography: &'a Geography, mut seats: Vec<Vec<u32>>, random_ranks: Vec<u32>) -> Self {
        let all: Vec<u32> = (0..random_ranks.len()).map(|place| seats.iter().map(|row| row[place]).sum()).collect();
        let with_room = (0..).zip(&all).filter(|(_, seats)| **seats > 0);
        let by_room = with_room.map(|(place, &seats)| (Reverse(seats), random_ranks[place as usize], place)).collect();
        if seats.len() == 1 {
            seats.clear();
        }
        let by_composition = seats.into_iter().map(|row| Vacancies::new(geography, row)).collect();
        Self { all: Vacancies::new(geography, all), by_composition, by_room, random_ranks }
    }

    pub(super) fn of(&self, composition: usize) -> &Vacancies<'a> {
        self.by_composition.get(composition).unwrap_or(&self.all)
    }

    pub(super) fn roomiest(&self) -> impl Iterator<Item = u32> {
        self.by_room.iter().map(|entry| entry.2)
    }

    pub(super) fn take(&mut self, composition: usize, place: u32, count: u32) {
        let (room, rank) = (self.all.at(place), self.random_ranks[place as usize]);
        self.by_room.remove(&(Reverse(room), rank, place));
        self.by_room.extend((room > count).then_some((Reverse(room - count), rank, place)));
        self.all.take(place, count);
        if let Some(vacancies) = self.by_composition.get_mut(composition) {
            vacancies.take(place, count);
        }
    }

    /// Of so many households of each composition, how many would find no seat at the places of `seats`.
    pub(super) fn left_over(&self, households: &[(u32, u32)], seats: &[(u32, u32)]) -> u32 {
        let left_over = |&(composition, count): &(u32, u32)| {
            let vacancies = self.of(composition as usize);
            count.saturating_sub(seats.iter().map(|&(place, _)| vacancies.at(place)).sum())
        };
        households.iter().map(left_over).sum()
    }

    /// By composition and place.
    pub(super) fn counts(&self) -> Vec<Vec<u32>> {
        let places = || 0..self.random_ranks.len() as u32;
        let of_one = |composition: usize| places().map(|place| self.of(composition).at(place)).collect();
        (0..self.by_composition.len().max(1)).map(of_one).collect()
    }
}
