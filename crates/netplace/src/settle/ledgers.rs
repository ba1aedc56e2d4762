//! Three ledgers count what a placement has (c) against what is wanted (t). Its cost is the sum over their cells of
//! stiffness × (c − t)² / 2.
//!
//! | ledger | cells | wanted | stiffness |
//! |---|---|---|---|
//! | distance | class of degree × class of distance | the law's shares, alike in each class of degree | κ / (t + 3) |
//! | regions | pairs of regions | the law's shares | √κ / (t + 3) |
//! | tie ends | places | population × mean degree | 1 / (t + 100) |
//!
//! Without the classes of degree, the well connected would get all the near ties. Without the last ledger, they would
//! pile into a few places.

use wide::i32x4;

use super::regions::Regions;
use super::seats::{DEGREE_CLASSES, Seats};
use super::wanted::Summary;
use crate::Network;
use crate::data::geography::{Classifier, MOST_CLASSES};
use crate::numerics::prefetch::{asking_ahead, prefetch};

/// The cells of the distance ledger come first, and those of the regions follow.
const DISTANCE_CELLS: usize = DEGREE_CLASSES * MOST_CLASSES;
/// Added to what is wanted, so that a cell that wants next to nothing can still take a tie.
const TIE_SLACK: f64 = 3.0;
const TIE_END_SLACK: f64 = 100.0;

#[derive(Clone, Copy)]
struct Cell {
    /// The slope of the cost: stiffness × (c − t).
    price: f64,
    stiffness: f64,
}

impl Cell {
    fn new(excess: f64, stiffness: f64) -> Self {
        Self { price: stiffness * excess, stiffness }
    }

    #[inline(always)]
    fn cost_of(self, more: f64) -> f64 {
        more * (self.price + self.stiffness * more / 2.0)
    }
}

/// A tie's class of degree is that of its less connected end.
#[inline(always)]
pub(super) fn distance_cells(degree_classes: i32x4, classes: i32x4) -> i32x4 {
    (degree_classes << MOST_CLASSES.ilog2()) + classes
}

/// The number of the pair in each lane, after the cells of the distances.
#[inline(always)]
pub(super) fn regions_cells(region: u32, others: i32x4) -> i32x4 {
    let (low, high) = (others.min((region as i32).into()), others.max((region as i32).into()));
    ((high * (high + 1)) >> 1) + low + DISTANCE_CELLS as i32
}

/// What becomes of one tie when an end of it moves: in both ledgers, the cell that it leaves and the one that it enters.
pub(super) type Transfer = [[u32; 2]; 2];

pub(super) struct Ledgers {
    ties: Vec<Cell>,
    wanted_ties: Vec<f64>,
    tie_ends: Vec<Cell>,
}

impl Ledgers {
    pub(super) fn new<C: Classifier>(
        network: &Network,
        seats: &Seats,
        classes: &C,
        regions: &Regions,
        wanted: &Summary,
    ) -> Self {
        let mut counts = vec![0.0; DISTANCE_CELLS + regions.pair_count()];
        for tie in asking_ahead(network.ties(), |tie| prefetch(&seats.homes, tie[1] as usize)) {
            let [a, b] = tie.map(|end| seats.homes[end as usize]);
            let (degree_class, class) = (a.degree_class().min(b.degree_class()), classes.class(a.place(), b.place()));
            counts[degree_class as usize * MOST_CLASSES + class] += 1.0;
            counts[DISTANCE_CELLS + regions.pair_of(a.place(), b.place())] += 1.0;
        }
        let mut wanted_ties = Vec::with_capacity(counts.len());
        for by_class in counts[..DISTANCE_CELLS].chunks(MOST_CLASSES) {
            let of_this_degree: f64 = by_class.iter().sum();
            wanted_ties.extend(wanted.by_class.map(|share| share * of_this_degree));
        }
        wanted_ties.extend(wanted.by_region_pair.iter().map(|share| share * network.ties().len() as f64));
        let ties = counts.into_iter().zip(&wanted_ties).map(|(count, wanted)| Cell::new(count - wanted, 1.0)).collect();
        Self { ties, wanted_ties, tie_ends: tie_ends(network, seats, regions.of_place.len()) }
    }

    /// Sets κ. Counts are whole, which takes out the rounding that their prices have gathered.
    pub(super) fn stiffen(&mut self, firmness: f64) {
        let soft = firmness.sqrt();
        for (index, (cell, wanted)) in self.ties.iter_mut().zip(&self.wanted_ties).enumerate() {
            let count = (cell.price / cell.stiffness + wanted).round();
            *cell =
                Cell::new(count - wanted, if index < DISTANCE_CELLS { firmness } else { soft } / (wanted + TIE_SLACK));
        }
    }

    /// The cost of the transfers to first order. The costs are convex, so they cannot cost less.
    #[inline(always)]
    pub(super) fn price(&self, transfers: &[Transfer]) -> f64 {
        let gain = |[from, to]: [u32; 2]| self.ties[to as usize].price - self.ties[from as usize].price;
        let mut price = 0.0;
        for &[distance, regions] in transfers {
            price += gain(distance) + gain(regions);
        }
        price
    }

    /// Makes the transfers, and returns what they cost.
    #[inline(always)]
    pub(super) fn make(&mut self, transfers: &[Transfer]) -> f64 {
        let (cells, mut cost) = (&mut self.ties[..], 0.0);
        for &[distance, regions] in transfers {
            cost += transfer(cells, distance) + transfer(cells, regions);
        }
        cost
    }

    #[inline(always)]
    pub(super) fn undo(&mut self, transfers: &[Transfer]) {
        for &[from, to] in transfers.as_flattened() {
            transfer(&mut self.ties, [to, from]);
        }
    }

    #[inline(always)]
    pub(super) fn cost_of_moving_ends(&self, ends: f64, from: u32, to: u32) -> f64 {
        self.tie_ends[from as usize].cost_of(-ends) + self.tie_ends[to as usize].cost_of(ends)
    }

    #[inline(always)]
    pub(super) fn move_ends(&mut self, ends: f64, from: u32, to: u32) {
        for (place, more) in [(from, -ends), (to, ends)] {
            let cell = &mut self.tie_ends[place as usize];
            cell.price += cell.stiffness * more;
        }
    }
}

/// Moves one tie between two cells, and returns the cost: a step costs the mean of its prices before and after.
#[inline(always)]
fn transfer(cells: &mut [Cell], [from, to]: [u32; 2]) -> f64 {
    let left = &mut cells[from as usize];
    let saved = left.price + (left.price - left.stiffness);
    left.price -= left.stiffness;
    let entered = &mut cells[to as usize];
    let paid = entered.price + (entered.price + entered.stiffness);
    entered.price += entered.stiffness;
    (paid - saved) / 2.0
}

fn tie_ends(network: &Network, seats: &Seats, places: usize) -> Vec<Cell> {
    let mean_degree = 2.0 * network.ties().len() as f64 / network.node_count() as f64;
    let (mut counted, mut wanted) = (vec![0.0; places], vec![0.0; places]);
    for (node, home) in seats.homes.iter().enumerate() {
        counted[home.place() as usize] += network.neighbors(node).len() as f64;
        wanted[home.place() as usize] += mean_degree;
    }
    let cell = |(counted, wanted): (f64, f64)| Cell::new(counted - wanted, 1.0 / (wanted + TIE_END_SLACK));
    counted.into_iter().zip(wanted).map(cell).collect()
}
