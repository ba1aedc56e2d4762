//! One run of settling, from the quotas to the last sweep.

use super::chain::Chain;
use super::communities::Communities;
use super::quotas::Quotas;
use super::seats::Seats;
use super::start::{Start, UNSEATED, shuffled_into};
use super::{Settler, Settling, stopping};
use crate::data::geography::{Classifier, Lookup};
use crate::data::network::Adjacency;
use crate::numerics::random::{Draws, Purpose};
use crate::{Monitor, Result, Tie};

/// Its nodes are households, or people where there are none.
pub(super) struct Run<'a> {
    pub(super) settler: &'a Settler,
    pub(super) nodes: usize,
    pub(super) ties: &'a [Tie],
    pub(super) quotas: &'a Quotas,
    pub(super) number: u32,
    pub(super) monitor: &'a Monitor,
    /// What each sweep adds to the monitor.
    pub(super) progress: u64,
}

impl Run<'_> {
    /// Each node's place, and the sweeps taken.
    pub(super) fn settle(&self) -> Result<(Vec<u32>, u32)> {
        let Settler { regions, geography, .. } = self.settler;
        let free_seats = self.quotas.draw(regions, |purpose| self.draws(purpose));
        let compositions = &self.quotas.compositions.of_household;
        let known_home = |node: u32| self.quotas.known.get(node as usize).copied().flatten().unwrap_or(UNSEATED);
        if self.settler.settling.sweeps == 0 {
            let known_homes = (0..self.nodes as u32).map(known_home).collect();
            return Ok((shuffled_into(known_homes, compositions, &free_seats, self.draws(Purpose::Quotas)), 0));
        }

        let Communities { order, starts } =
            Communities::find(self.nodes, self.ties, self.draws(Purpose::Communities), self.monitor)?;
        let numbers = inverse(&order);
        let adjacency = Adjacency::renumbered(self.ties, &numbers);
        let compositions: Vec<u32> =
            order.iter().filter_map(|&node| compositions.get(node as usize).copied()).collect();
        let known_homes: Vec<u32> = order.into_iter().map(known_home).collect();
        let is_known: Vec<bool> = known_homes.iter().map(|&home| home != UNSEATED).collect();

        let [nodes, people] = self.quotas.residents(&free_seats);
        let (mean_degrees, draws) = (self.mean_degrees(&nodes, &people), self.draws(Purpose::Start));
        let start = Start::new(geography, &adjacency, &mean_degrees, known_homes, &compositions, free_seats, draws);
        let seats =
            Seats::new(&adjacency, &start.seat_everybody(&starts, self.monitor)?, &is_known, compositions, regions);

        let (seats, sweeps) = match self.settler.classes.lookup(geography) {
            Lookup::Points(points) => self.sweep(points, &adjacency, seats, &people)?,
            Lookup::Hops(hops) => self.sweep(&hops, &adjacency, seats, &people)?,
        };
        Ok((numbers.into_iter().map(|node| seats.place_of(node)).collect(), sweeps))
    }

    fn draws(&self, purpose: Purpose) -> Draws {
        Draws::new(self.settler.settling.seed, self.number, purpose)
    }

    /// The target of each place for the mean degree of its `nodes`, which hold so many `people`.
    fn mean_degrees(&self, nodes: &[u32], people: &[u32]) -> Vec<f64> {
        let (target, ties) = (&self.settler.target, self.ties.len() as f64);
        // Each place gets a little more of the network's mean, so that none has a target of 0.
        let (extra, mean) = (0.1 * target.shortfall(ties), 2.0 * ties / self.nodes as f64);
        let per_node = |(ends, &nodes): (f64, &u32)| (ends + extra * mean) / (f64::from(nodes) + extra);
        target.tie_ends(people, ties).into_iter().zip(nodes).map(per_node).collect()
    }

    fn sweep<C: Classifier>(
        &self,
        classes: &C,
        adjacency: &Adjacency,
        seats: Seats,
        people: &[u32],
    ) -> Result<(Seats, u32)> {
        let mut chain = Chain::new(adjacency, seats, people, classes, &self.settler.regions, &self.settler.target);
        let (mut sweeps, mut energies) = (0, Vec::new());
        while sweeps < self.settler.settling.sweeps {
            if self.settler.settling.sweeps == Settling::UNTIL_STEADY {
                energies.push(chain.energy.total());
                if stopping::should_stop(&energies, self.ties.len()) {
                    break;
                }
            }
            chain.sweep(self.draws(Purpose::Swap), sweeps);
            sweeps += 1;
            self.monitor.advance(self.progress)?;
        }
        Ok((chain.seats, sweeps))
    }
}

/// The position of each node in `order`.
fn inverse(order: &[u32]) -> Vec<u32> {
    let mut positions = vec![0; order.len()];
    for (position, &node) in (0..).zip(order) {
        positions[node as usize] = position;
    }
    positions
}
