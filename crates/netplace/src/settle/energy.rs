//! The energy of a placement: a weighted sum of squares between the counts c that it has and their targets t.
//!
//! ```text
//! E = Σ over cells of weight × (c − t)² / 2
//! ```
//!
//! | term | cells | target | weight |
//! |---|---|---|---|
//! | distance | class of degree × class of distance | the law's shares, [tilted](super::tilt) by degree | 300 / (t + 3) |
//! | regions | pairs of regions | the law's share × all ties | 10 / (t + 3) |
//! | ties inside a place | places, for an observed table only | its diagonal | 30 / (t + 3) |
//! | tie ends | places | an observed table's row sums, or else population × mean degree | 20 / (t + 100) |
//!
//! A tie's class of degree is that of its better connected end: up to 3, up to 7, and so on to 256 or more.
//! The shares by region of a sparse observed table are first shrunk, as [`target`](super::target) explains. A sample
//! that is r times smaller than the network is that much noisier, so in the last two terms the weight is divided by r,
//! and the number added to t is multiplied by r.
//!
//! Without the classes of degree, the well connected would get all the near ties. Without the last term, they would
//! pile into a few places. A cell stores its gradient in place of its count, so a moved tie updates E in constant time.

use wide::i32x4;

use super::regions::Regions;
use super::seats::{DEGREE_CLASSES, Seats};
use super::target::Target;
use super::tilt::TiesByDegree;
use crate::data::geography::{Classifier, MOST_CLASSES};
use crate::data::network::Adjacency;
use crate::data::pairs::Pairs;

/// The cells of the distance term come first, and those of the regions follow.
const DISTANCE_CELLS: usize = DEGREE_CLASSES * MOST_CLASSES;

/// A cell's weight is `strength / (target + slack)`. The slack lets a cell whose target is next to nothing take a tie.
#[derive(Clone, Copy)]
struct Term {
    strength: f64,
    slack: f64,
}

const DISTANCE: Term = Term { strength: 300.0, slack: 3.0 };
const REGIONS: Term = Term { strength: 10.0, slack: 3.0 };
const INSIDE: Term = Term { strength: 30.0, slack: 3.0 };
const TIE_ENDS: Term = Term { strength: 20.0, slack: 100.0 };

impl Term {
    fn cell(self, count: f64, target: f64) -> Cell {
        let weight = self.strength / (target + self.slack);
        Cell { gradient: weight * (count - target), weight }
    }

    /// For targets from a sample that is `shortfall` times smaller than the network.
    fn for_sample(self, shortfall: f64) -> Self {
        Self { strength: self.strength / shortfall, slack: self.slack * shortfall }
    }
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// The slope of the energy: weight × (c − t).
    gradient: f64,
    weight: f64,
}

impl Cell {
    fn energy(self) -> f64 {
        if self.weight > 0.0 { self.gradient * self.gradient / self.weight / 2.0 } else { 0.0 }
    }

    #[inline(always)]
    fn change_by(self, more: f64) -> f64 {
        more * (self.gradient + self.weight * more / 2.0)
    }
}

/// A tie's class of degree is that of its better connected end.
#[inline(always)]
pub(super) fn distance_cells(degree_classes: i32x4, classes: i32x4) -> i32x4 {
    (degree_classes << MOST_CLASSES.ilog2()) + classes
}

/// [`Pairs::number`] in each lane, after the cells of the distances.
#[inline(always)]
pub(super) fn regions_cells(pairs: Pairs, region: u32, others: i32x4) -> i32x4 {
    let (low, high) = (others.min((region as i32).into()), others.max((region as i32).into()));
    ((low * (i32x4::splat(2 * pairs.places as i32 - 1) - low)) >> 1) + high + DISTANCE_CELLS as i32
}

/// What becomes of one tie when an end of it moves: in both terms, the cell that it leaves and the one that it enters.
pub(super) type Transfer = [[u32; 2]; 2];

/// What a swap adds to one of its two places.
#[derive(Clone, Copy)]
pub(super) struct PlaceChange {
    pub(super) place: u32,
    pub(super) ties_inside: f64,
    pub(super) tie_ends: f64,
}

#[derive(Clone, Copy)]
struct PlaceCells {
    ties_inside: Cell,
    tie_ends: Cell,
}

pub(super) struct Energy {
    ties: Vec<Cell>,
    places: Vec<PlaceCells>,
}

impl Energy {
    pub(super) fn new<C: Classifier>(
        adjacency: &Adjacency,
        seats: &Seats,
        people: &[u32],
        classes: &C,
        regions: &Regions,
        target: &Target,
    ) -> Self {
        let mut counts = vec![0.0; DISTANCE_CELLS + regions.pairs().count()];
        let mut by_degree = TiesByDegree::default();
        let places = regions.of_place.len();
        let (mut ties_inside, mut tie_ends) = (vec![0.0; places], vec![0.0; places]);
        for (person, &home) in seats.homes.iter().enumerate() {
            let (friends, place) = (adjacency.of(person), home.place());
            tie_ends[place as usize] += friends.len() as f64;
            // Each tie counts once, at its better connected end.
            let is_less_connected =
                |&&friend: &&u32| (adjacency.of(friend as usize).len(), friend as usize) < (friends.len(), person);
            let (degree_class, mut counted) = (home.degree_class() as usize, 0.0);
            for &friend in friends.iter().filter(is_less_connected) {
                let other = seats.place_of(friend);
                counts[degree_class * MOST_CLASSES + classes.class(place, other)] += 1.0;
                counts[DISTANCE_CELLS + regions.pair_of(place, other)] += 1.0;
                ties_inside[place as usize] += f64::from(place == other);
                counted += 1.0;
            }
            by_degree.add(degree_class, friends.len(), counted);
        }

        let all_ties = adjacency.neighbors.len() as f64 / 2.0;
        let by_distance = by_degree.targets(&target.aim.by_class, &target.at_random);
        let by_distance = by_distance.as_flattened().iter().map(|&ties| (DISTANCE, ties));
        let by_regions = target.aim.by_region_pair.iter().map(|share| (REGIONS, share * all_ties));
        let ties = by_distance.chain(by_regions).zip(counts).map(|((term, target), count)| term.cell(count, target));

        let (target_ends, shortfall) = (target.tie_ends(people, all_ties), target.shortfall(all_ties));
        let place_cells = |place: usize| PlaceCells {
            ties_inside: target.by_place.as_ref().map_or_else(Cell::default, |table| {
                INSIDE.for_sample(shortfall).cell(ties_inside[place], table.inside[place] * all_ties)
            }),
            tie_ends: TIE_ENDS.for_sample(shortfall).cell(tie_ends[place], target_ends[place]),
        };
        Self { ties: ties.collect(), places: (0..places).map(place_cells).collect() }
    }

    pub(super) fn total(&self) -> f64 {
        let of_places = self.places.iter().flat_map(|cells| [cells.ties_inside, cells.tie_ends]);
        self.ties.iter().copied().chain(of_places).map(Cell::energy).sum()
    }

    #[cfg(test)]
    pub(super) fn scale(&mut self, factor: f64) {
        let of_places = self.places.iter_mut().flat_map(|cells| [&mut cells.ties_inside, &mut cells.tie_ends]);
        for cell in self.ties.iter_mut().chain(of_places) {
            *cell = Cell { gradient: factor * cell.gradient, weight: factor * cell.weight };
        }
    }

    /// The change in energy to first order. The energy is convex, so the true change cannot be less.
    #[inline(always)]
    pub(super) fn least_change(&self, transfers: &[Transfer]) -> f64 {
        let gain = |[from, to]: [u32; 2]| self.ties[to as usize].gradient - self.ties[from as usize].gradient;
        let mut change = 0.0;
        for &[distance, regions] in transfers {
            change += gain(distance) + gain(regions);
        }
        change
    }

    /// Makes the transfers, and returns the change in energy.
    #[inline(always)]
    pub(super) fn make(&mut self, transfers: &[Transfer]) -> f64 {
        let (cells, mut change) = (&mut self.ties[..], 0.0);
        for &[distance, regions] in transfers {
            change += transfer(cells, distance) + transfer(cells, regions);
        }
        change
    }

    #[inline(always)]
    pub(super) fn undo(&mut self, transfers: &[Transfer]) {
        for &[from, to] in transfers.as_flattened() {
            transfer(&mut self.ties, [to, from]);
        }
    }

    /// The change in the last two terms.
    #[inline(always)]
    pub(super) fn change_at(&self, changes: [PlaceChange; 2]) -> f64 {
        let at_one = |change: PlaceChange| {
            let cells = &self.places[change.place as usize];
            cells.ties_inside.change_by(change.ties_inside) + cells.tie_ends.change_by(change.tie_ends)
        };
        at_one(changes[0]) + at_one(changes[1])
    }

    #[inline(always)]
    pub(super) fn make_at(&mut self, changes: [PlaceChange; 2]) {
        for change in changes {
            let PlaceCells { ties_inside, tie_ends } = &mut self.places[change.place as usize];
            ties_inside.gradient += ties_inside.weight * change.ties_inside;
            tie_ends.gradient += tie_ends.weight * change.tie_ends;
        }
    }
}

/// Moves one tie between two cells, and returns the change in energy: the mean of the gradients before and after.
#[inline(always)]
fn transfer(cells: &mut [Cell], [from, to]: [u32; 2]) -> f64 {
    let left = &mut cells[from as usize];
    let saved = left.gradient + (left.gradient - left.weight);
    left.gradient -= left.weight;
    let entered = &mut cells[to as usize];
    let paid = entered.gradient + (entered.gradient + entered.weight);
    entered.gradient += entered.weight;
    (paid - saved) / 2.0
}
