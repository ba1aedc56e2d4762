//! The free seats of each place, with a search for those nearest to a centre.
//!
//! The search is best first through the ball [tree](super::tree) (Hjaltason and Samet, 1999), and passes over balls
//! that are full. It gives each next place in O(log P) time on a map that lies flat. Places that are equally far come in
//! a random order, or else a community would spill into the same neighbours in every run.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::Geography;
use crate::numerics::random::Stream;

/// Where many places are about equally far, no ball can be ruled out. So after opening this many for one place, the
/// search settles for the nearest of a few random free seats, unless it has met a nearer place.
const MOST_OPENED: usize = 256;
const SAMPLED_SEATS: usize = 16;

pub(crate) struct Vacancies<'a> {
    geography: &'a Geography,
    by_place: Vec<u32>,
    by_ball: Vec<u32>,
}

impl<'a> Vacancies<'a> {
    /// Empty places must have no seats.
    pub(crate) fn new(geography: &'a Geography, by_place: Vec<u32>) -> Self {
        let tree = &geography.tree;
        let mut by_ball = vec![0; tree.balls.len()];
        // A ball comes before its halves.
        for (index, ball) in tree.balls.iter().enumerate().rev() {
            by_ball[index] = ball.halves.map_or(by_place[ball.centre as usize], |[a, b]| by_ball[a] + by_ball[b]);
        }
        Self { geography, by_place, by_ball }
    }

    pub(crate) fn at(&self, place: u32) -> u32 {
        self.by_place[place as usize]
    }

    pub(crate) fn take(&mut self, place: u32, seats: u32) {
        let tree = &self.geography.tree;
        self.by_place[place as usize] -= seats;
        let position = tree.positions[place as usize];
        let mut holding = Some(0);
        while let Some(ball) = holding {
            self.by_ball[ball] -= seats;
            holding = tree.balls[ball].halves.map(|[a, b]| if position < tree.balls[a].span.end { a } else { b });
        }
    }

    /// The places that hold the `seats` free seats nearest to `centre`, nearest first, each with its part of them.
    /// Past [`MOST_OPENED`] balls for one place, that order is only approximate.
    pub(crate) fn nearest(&self, centre: u32, mut seats: u32, draws: &mut Stream) -> Vec<(u32, u32)> {
        let mut search = Search { vacancies: self, centre, draws, waiting: BinaryHeap::new(), passed: BTreeSet::new() };
        let (mut found, mut next) = (Vec::new(), Some(centre));
        while let Some(place) = next {
            let part = self.at(place).min(seats);
            found.extend((part > 0).then_some((place, part)));
            seats -= part;
            if seats == 0 {
                break;
            }
            search.passed.insert(place);
            if place == centre {
                search.add(0);
            }
            next = search.next_place();
        }
        found
    }

    /// The place of the free seat that has this number in the tree's order.
    fn place_of_seat(&self, mut seat: u32) -> u32 {
        let (balls, mut ball) = (&self.geography.tree.balls, 0);
        while let Some([first, second]) = balls[ball].halves {
            (ball, seat) =
                if seat < self.by_ball[first] { (first, seat) } else { (second, seat - self.by_ball[first]) };
        }
        balls[ball].centre
    }
}

/// A ball in line to be opened. Of those that are equally near, single places come last, in a random order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    least_gap: u32,
    draw_of_place: Option<u64>,
    ball: usize,
}

struct Search<'a> {
    vacancies: &'a Vacancies<'a>,
    centre: u32,
    draws: &'a mut Stream,
    waiting: BinaryHeap<Reverse<Waiting>>,
    passed: BTreeSet<u32>,
}

impl Search<'_> {
    /// To a ball of this `radius` around `place`, as the bits of a float, which order as it does. Single precision makes
    /// equal the gaps that differ only by rounding.
    fn least_gap(&self, place: u32, radius: f64) -> u32 {
        let gap = self.vacancies.geography.metric.gap(self.centre, place) - radius * (1.0 + 1e-6);
        (gap.max(0.0) as f32).to_bits()
    }

    fn add(&mut self, ball: usize) {
        if self.vacancies.by_ball[ball] > 0 {
            let found = &self.vacancies.geography.tree.balls[ball];
            let draw_of_place = found.halves.is_none().then(|| self.draws.bits());
            self.waiting.push(Reverse(Waiting {
                least_gap: self.least_gap(found.centre, found.radius),
                draw_of_place,
                ball,
            }));
        }
    }

    fn next_place(&mut self) -> Option<u32> {
        let mut opened = 0;
        loop {
            let ball = &self.vacancies.geography.tree.balls[self.waiting.pop()?.0.ball];
            let Some(halves) = ball.halves else {
                if self.passed.contains(&ball.centre) {
                    continue;
                }
                return Some(ball.centre);
            };
            for half in halves {
                self.add(half);
            }
            opened += 1;
            if opened == MOST_OPENED
                && let Some(place) = self.near_enough()
            {
                return Some(place);
            }
        }
    }

    fn near_enough(&mut self) -> Option<u32> {
        let Vacancies { geography, by_ball, .. } = self.vacancies;
        let sample =
            [(); SAMPLED_SEATS].map(|()| self.vacancies.place_of_seat(self.draws.below(by_ball[0] as usize) as u32));
        let is_new = |place: &u32| !self.passed.contains(place);
        let nearest_sampled = sample.into_iter().filter(is_new).min_by_key(|&place| self.least_gap(place, 0.0))?;
        let is_nearer =
            |met: &&Waiting| met.draw_of_place.is_some() && met.least_gap < self.least_gap(nearest_sampled, 0.0);
        let place_of = |met: &Waiting| geography.tree.balls[met.ball].centre;
        let nearer = self.waiting.iter().map(|met| &met.0).filter(is_nearer).filter(|met| is_new(&place_of(met)));
        Some(nearer.min().map_or(nearest_sampled, place_of))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::Map;
    use crate::numerics::random::{Draws, Purpose};
    use crate::{Network, Places};

    fn stream(key: u64) -> Stream {
        Draws::new(1, 0, Purpose::Start).stream(key)
    }

    fn islands(count: i64) -> Geography {
        let borders = Network::from_ties((0..count).map(|place| (place, place)));
        Geography::new(&Places::new(borders, vec![1.0; count as usize]).unwrap()).unwrap()
    }

    #[test]
    fn places_that_are_equally_far_are_equally_likely() {
        const DRAWS: u64 = 2000;
        let grid = Geography::new(&Map::grid(9, 9).unwrap().generate(1)).unwrap();
        // The four neighbours, and four quarters of the other islands, on a map that is searched whole and one that is not.
        let side: fn(u32) -> u32 = |place| [31, 39, 41, 49].binary_search(&place).unwrap() as u32;
        let cases =
            [(grid, 40, side), (islands(13), 12, |place| place / 3), (islands(1001), 1000, |place| place / 250)];
        for (geography, centre, quarter) in cases {
            let (vacancies, mut times) = (Vacancies::new(&geography, vec![1; geography.place_count()]), [0.0f64; 4]);
            for key in 0..DRAWS {
                times[quarter(vacancies.nearest(centre, 2, &mut stream(key))[1].0) as usize] += 1.0;
            }
            let (mean, error) = (DRAWS as f64 / 4.0, (DRAWS as f64 * 3.0 / 16.0).sqrt());
            assert!(times.iter().all(|times| (times - mean).abs() < 4.5 * error), "{times:?}");
        }
    }

    #[test]
    fn the_nearest_free_seats_are_those_that_sorting_finds() {
        let geography = Geography::new(&Map::voronoi(300).unwrap().generate(1)).unwrap();
        let mut vacancies = Vacancies::new(&geography, (0..300).map(|place| place % 4).collect());
        for centre in (0..300).step_by(7) {
            let mut seats: Vec<u32> = (0..300).flat_map(|place| vec![place; vacancies.at(place) as usize]).collect();
            seats.sort_by(|&a, &b| geography.metric.gap(centre, a).total_cmp(&geography.metric.gap(centre, b)));
            let expected: Vec<_> = seats[..10].chunk_by(u32::eq).map(|same| (same[0], same.len() as u32)).collect();
            assert_eq!(vacancies.nearest(centre, 10, &mut stream(0)), expected);
            for (place, seats) in expected {
                vacancies.take(place, seats);
            }
        }
    }

    #[test]
    fn every_seat_is_found_once_on_a_map_of_islands() {
        let geography = islands(500);
        let mut found = Vacancies::new(&geography, vec![2; 500]).nearest(77, 1000, &mut stream(0));
        assert_eq!(found[0], (77, 2));
        found.sort_unstable();
        assert_eq!(found, (0..500).map(|place| (place, 2)).collect::<Vec<_>>());
    }
}
