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

use super::regions::{Regions, pair_number};
use super::seats::{DEGREE_CLASSES, Home, Seats};
use super::wanted::Summary;
use crate::Network;
use crate::geography::{Classifier, MOST_CLASSES};
use crate::prefetch::{asking_ahead, prefetch};

/// The cells of the distance ledger come first, and those of the regions follow.
const DISTANCE_CELLS: usize = DEGREE_CLASSES * MOST_CLASSES;
/// Added to what is wanted, so that a cell that wants next to nothing can still take a tie.
const TIE_SLACK: f64 = 3.0;
const TIE_END_SLACK: f64 = 100.0;

#[derive(Clone, Copy, Default)]
struct Cell {
    /// c − t.
    excess: f64,
    stiffness: f64,
}

impl Cell {
    /// The slope of the cost.
    #[inline(always)]
    fn price(self) -> f64 {
        self.excess * self.stiffness
    }

    #[inline(always)]
    fn cost_of(self, more: f64) -> f64 {
        self.stiffness * more * (self.excess + more / 2.0)
    }
}

/// Where a tie is counted: its cells in the distance ledger and in that of the regions.
pub(super) type Entry = [u32; 2];

/// What becomes of one tie when an end of it moves. The default changes nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Transfer {
    pub(super) from: Entry,
    pub(super) to: Entry,
}

/// A place, with all that the cells of its ties depend on.
#[derive(Clone, Copy)]
pub(super) struct Site<Spot> {
    pub(super) place: u32,
    region: u32,
    spot: Spot,
}

impl<Spot> Site<Spot> {
    #[inline(always)]
    pub(super) fn new<C: Classifier<Spot = Spot>>(place: u32, classes: &C, regions: &Regions) -> Self {
        Self { place, region: regions.of_place[place as usize].into(), spot: classes.spot(place) }
    }
}

/// A tie's class of degree is that of its less connected end.
#[inline(always)]
pub(super) fn entry<C: Classifier>(classes: &C, ends: [Home; 2], a: Site<C::Spot>, b: Site<C::Spot>) -> Entry {
    let degree_class = ends[0].degree_class().min(ends[1].degree_class());
    let class = classes.class_apart(a.spot, b.spot) as u32 * u32::from(a.place != b.place);
    [degree_class * MOST_CLASSES as u32 + class, DISTANCE_CELLS as u32 + pair_number(a.region, b.region)]
}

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
            let ends = tie.map(|end| seats.homes[end as usize]);
            let [a, b] = ends.map(|end| Site::new(end.place(), classes, regions));
            for cell in entry(classes, ends, a, b) {
                counts[cell as usize] += 1.0;
            }
        }
        let mut wanted_ties = Vec::with_capacity(counts.len());
        for by_class in counts[..DISTANCE_CELLS].chunks(MOST_CLASSES) {
            let of_this_degree: f64 = by_class.iter().sum();
            wanted_ties.extend(wanted.by_class.map(|share| share * of_this_degree));
        }
        wanted_ties.extend(wanted.by_region_pair.iter().map(|share| share * network.ties().len() as f64));
        let cell = |(count, wanted): (f64, &f64)| Cell { excess: count - wanted, stiffness: 0.0 };
        let ties = counts.into_iter().zip(&wanted_ties).map(cell).collect();
        Self { ties, wanted_ties, tie_ends: tie_ends(network, seats, regions.of_place.len()) }
    }

    /// Sets κ.
    pub(super) fn stiffen(&mut self, firmness: f64) {
        let soft = firmness.sqrt();
        for (index, (cell, wanted)) in self.ties.iter_mut().zip(&self.wanted_ties).enumerate() {
            cell.stiffness = if index < DISTANCE_CELLS { firmness } else { soft } / (wanted + TIE_SLACK);
        }
    }

    /// The cost of a transfer to first order. The costs are convex, so no set of transfers costs less than its prices.
    #[inline(always)]
    pub(super) fn price(&self, Transfer { from, to }: Transfer) -> f64 {
        let price = |cell: u32| self.ties[cell as usize].price();
        (price(to[0]) - price(from[0])) + (price(to[1]) - price(from[1]))
    }

    /// Makes the transfers, and returns what they cost.
    #[inline(always)]
    pub(super) fn make(&mut self, transfers: &[Transfer]) -> f64 {
        let mut add = |index: u32, more: f64| {
            let cell = &mut self.ties[index as usize];
            let cost = cell.cost_of(more);
            cell.excess += more;
            cost
        };
        let mut cost = 0.0;
        for &Transfer { from, to } in transfers {
            cost += (add(from[0], -1.0) + add(to[0], 1.0)) + (add(from[1], -1.0) + add(to[1], 1.0));
        }
        cost
    }

    pub(super) fn undo(&mut self, transfers: &[Transfer]) {
        for Transfer { from, to } in transfers {
            for ledger in 0..2 {
                self.ties[from[ledger] as usize].excess += 1.0;
                self.ties[to[ledger] as usize].excess -= 1.0;
            }
        }
    }

    #[inline(always)]
    pub(super) fn cost_of_moving_ends(&self, ends: f64, from: u32, to: u32) -> f64 {
        self.tie_ends[from as usize].cost_of(-ends) + self.tie_ends[to as usize].cost_of(ends)
    }

    pub(super) fn move_ends(&mut self, ends: f64, from: u32, to: u32) {
        self.tie_ends[from as usize].excess -= ends;
        self.tie_ends[to as usize].excess += ends;
    }
}

fn tie_ends(network: &Network, seats: &Seats, places: usize) -> Vec<Cell> {
    let mean_degree = 2.0 * network.ties().len() as f64 / network.node_count() as f64;
    let (mut counted, mut wanted) = (vec![0.0; places], vec![0.0; places]);
    for (node, home) in seats.homes.iter().enumerate() {
        counted[home.place() as usize] += network.neighbors(node).len() as f64;
        wanted[home.place() as usize] += mean_degree;
    }
    let cell =
        |(counted, wanted): (f64, f64)| Cell { excess: counted - wanted, stiffness: 1.0 / (wanted + TIE_END_SLACK) };
    counted.into_iter().zip(wanted).map(cell).collect()
}
