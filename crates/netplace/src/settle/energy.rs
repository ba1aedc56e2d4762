//! The energy of a placement: a weighted sum of squares between the counts c that it has and their targets t.
//!
//! ```text
//! E = Σ over cells of weight × (c − t)² / 2
//! ```
//!
//! | term | cells | target | weight |
//! |---|---|---|---|
//! | distance | class of degree × class of distance | the law's share × the ties of that class of degree | κ / (t + 3) |
//! | regions | pairs of regions | the law's share × all ties | √κ / (t + 3) |
//! | tie ends | places | population × mean degree | 1 / (t + 100) |
//!
//! The first two terms count ties, and the last counts tie ends. κ rises from 1 to 100 over a run. The shares by
//! region of a sparse observed table are first shrunk, as [`target`](super::target) explains.
//!
//! Without the classes of degree, the well connected would get all the near ties. Without the last term, they would
//! pile into a few places. A cell stores its gradient in place of its count, so a moved tie updates E in constant time.

use wide::i32x4;

use super::regions::Regions;
use super::seats::{DEGREE_CLASSES, Seats};
use super::target::Summary;
use crate::Network;
use crate::data::geography::{Classifier, MOST_CLASSES};
use crate::data::pairs::Pairs;
use crate::numerics::prefetch::{asking_ahead, prefetch};

/// The cells of the distance term come first, and those of the regions follow.
const DISTANCE_CELLS: usize = DEGREE_CLASSES * MOST_CLASSES;
/// Added to each target, so that a cell whose target is next to nothing can still take a tie.
const TIE_SLACK: f64 = 3.0;
const TIE_END_SLACK: f64 = 100.0;

#[derive(Clone, Copy)]
struct Cell {
    /// The slope of the energy: weight × (c − t).
    gradient: f64,
    weight: f64,
}

impl Cell {
    fn new(excess: f64, weight: f64) -> Self {
        Self { gradient: weight * excess, weight }
    }

    #[inline(always)]
    fn change_by(self, more: f64) -> f64 {
        more * (self.gradient + self.weight * more / 2.0)
    }
}

/// A tie's class of degree is that of its less connected end.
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

pub(super) struct Energy {
    ties: Vec<Cell>,
    target_ties: Vec<f64>,
    tie_ends: Vec<Cell>,
}

impl Energy {
    pub(super) fn new<C: Classifier>(
        network: &Network,
        seats: &Seats,
        classes: &C,
        regions: &Regions,
        target: &Summary,
    ) -> Self {
        let mut counts = vec![0.0; DISTANCE_CELLS + regions.pairs().count()];
        for tie in asking_ahead(network.ties(), |tie| prefetch(&seats.homes, tie[1] as usize)) {
            let [a, b] = tie.map(|end| seats.homes[end as usize]);
            let (degree_class, class) = (a.degree_class().min(b.degree_class()), classes.class(a.place(), b.place()));
            counts[degree_class as usize * MOST_CLASSES + class] += 1.0;
            counts[DISTANCE_CELLS + regions.pair_of(a.place(), b.place())] += 1.0;
        }
        let mut target_ties = Vec::with_capacity(counts.len());
        for by_class in counts[..DISTANCE_CELLS].chunks(MOST_CLASSES) {
            let of_this_degree: f64 = by_class.iter().sum();
            target_ties.extend(target.by_class.map(|share| share * of_this_degree));
        }
        target_ties.extend(target.by_region_pair.iter().map(|share| share * network.ties().len() as f64));
        let ties = counts.into_iter().zip(&target_ties).map(|(count, target)| Cell::new(count - target, 1.0)).collect();
        Self { ties, target_ties, tie_ends: tie_ends(network, seats, regions.of_place.len()) }
    }

    /// Sets κ. Counts are whole, which takes out the rounding that their gradients have gathered.
    pub(super) fn set_inverse_temperature(&mut self, inverse_temperature: f64) {
        let soft = inverse_temperature.sqrt();
        for (index, (cell, target)) in self.ties.iter_mut().zip(&self.target_ties).enumerate() {
            let count = (cell.gradient / cell.weight + target).round();
            *cell = Cell::new(
                count - target,
                if index < DISTANCE_CELLS { inverse_temperature } else { soft } / (target + TIE_SLACK),
            );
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

    #[inline(always)]
    pub(super) fn change_of_moving_ends(&self, ends: f64, from: u32, to: u32) -> f64 {
        self.tie_ends[from as usize].change_by(-ends) + self.tie_ends[to as usize].change_by(ends)
    }

    #[inline(always)]
    pub(super) fn move_ends(&mut self, ends: f64, from: u32, to: u32) {
        for (place, more) in [(from, -ends), (to, ends)] {
            let cell = &mut self.tie_ends[place as usize];
            cell.gradient += cell.weight * more;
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

fn tie_ends(network: &Network, seats: &Seats, places: usize) -> Vec<Cell> {
    let mean_degree = 2.0 * network.ties().len() as f64 / network.node_count() as f64;
    let (mut counted, mut target) = (vec![0.0; places], vec![0.0; places]);
    for (node, home) in seats.homes.iter().enumerate() {
        counted[home.place() as usize] += network.neighbors(node).len() as f64;
        target[home.place() as usize] += mean_degree;
    }
    let cell = |(counted, target): (f64, f64)| Cell::new(counted - target, 1.0 / (target + TIE_END_SLACK));
    counted.into_iter().zip(target).map(cell).collect()
}
