//! The free seats of each place, with a search for those nearest to a centre.
//!
//! The search is best first through the ball [tree](super::tree) (Hjaltason and Samet, 1999), and passes over balls
//! that are full. It gives each next place in O(log P) time on a map that lies flat.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Geography;

/// Where all places are about equally far, no ball can be ruled out. So after opening this many for one place, the
/// search takes the nearer half each time, which keeps its cost logarithmic.
const MOST_OPENED: usize = 48;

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
    pub(crate) fn nearest(&self, centre: u32, mut seats: u32) -> Vec<(u32, u32)> {
        let Geography { metric, tree, .. } = self.geography;
        let mut found = Vec::new();
        let mut add = |place: u32, seats: &mut u32| {
            let part = self.at(place).min(*seats);
            found.extend((part > 0).then_some((place, part)));
            *seats -= part;
        };
        add(centre, &mut seats);

        // Floats that are not negative order as their bits do.
        let least_gap = |ball: usize| {
            let gap = metric.gap(centre, tree.balls[ball].centre) - tree.balls[ball].radius;
            (self.by_ball[ball] > 0).then(|| Reverse((gap.max(0.0).to_bits(), ball)))
        };
        let (mut waiting, mut opened) = (BinaryHeap::new(), 0);
        let mut next = least_gap(0);
        while seats > 0
            && let Some(Reverse((_, ball))) = next.or_else(|| waiting.pop())
        {
            let Some(halves) = tree.balls[ball].halves else {
                if tree.balls[ball].centre != centre {
                    add(tree.balls[ball].centre, &mut seats);
                }
                (next, opened) = (None, 0);
                continue;
            };
            opened += 1;
            let [a, b] = halves.map(least_gap);
            let (nearer, farther) = (a.max(b), a.min(b));
            next = nearer.filter(|_| opened > MOST_OPENED);
            waiting.extend(farther.into_iter().chain(nearer.filter(|_| next.is_none())));
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::Map;
    use crate::{Network, Places};

    #[test]
    fn the_nearest_free_seats_are_those_that_sorting_finds() {
        let geography = Geography::new(&Map::voronoi(300).unwrap().generate(1)).unwrap();
        let mut vacancies = Vacancies::new(&geography, (0..300).map(|place| place % 4).collect());
        for centre in (0..300).step_by(7) {
            let mut seats: Vec<u32> = (0..300).flat_map(|place| vec![place; vacancies.at(place) as usize]).collect();
            seats.sort_by(|&a, &b| geography.metric.gap(centre, a).total_cmp(&geography.metric.gap(centre, b)));
            let expected: Vec<_> = seats[..10].chunk_by(u32::eq).map(|same| (same[0], same.len() as u32)).collect();
            assert_eq!(vacancies.nearest(centre, 10), expected);
            for (place, seats) in expected {
                vacancies.take(place, seats);
            }
        }
    }

    #[test]
    fn every_seat_is_found_once_on_a_map_of_islands() {
        let islands = Places::new(Network::from_ties((0..500i64).map(|place| (place, place))), vec![1.0; 500]).unwrap();
        let geography = Geography::new(&islands).unwrap();
        let mut found = Vacancies::new(&geography, vec![2; 500]).nearest(77, 1000);
        assert_eq!(found[0], (77, 2));
        found.sort_unstable();
        assert_eq!(found, (0..500).map(|place| (place, 2)).collect::<Vec<_>>());
    }
}
