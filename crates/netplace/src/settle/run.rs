//! One run of settling, from the quotas to the last sweep.

use super::chain::Chain;
use super::communities::Communities;
use super::seats::Seats;
use super::start::{Start, UNSEATED, shuffled_into};
use super::{Settler, Settling, quotas, stopping};
use crate::data::geography::{Classifier, Lookup};
use crate::data::network::Adjacency;
use crate::numerics::random::{Draws, Purpose};
use crate::{Monitor, Network, Result};

pub(super) struct Run<'a> {
    pub(super) settler: &'a Settler,
    pub(super) network: &'a Network,
    pub(super) number: u32,
    pub(super) monitor: &'a Monitor,
    /// What each sweep adds to the monitor.
    pub(super) progress: u64,
}

impl Run<'_> {
    /// Each node's place, and the sweeps taken.
    pub(super) fn settle(&self) -> Result<(Vec<u32>, u32)> {
        let Settler { people, known, regions, geography, .. } = self.settler;
        let nodes = self.network.node_count();
        let room = quotas::room(people, nodes, known, regions, self.draws(Purpose::QuotaOrder));
        let known_home = |node: u32| known.get(node as usize).copied().flatten().unwrap_or(UNSEATED);
        if self.settler.sweeps == 0 {
            let known_homes = (0..nodes as u32).map(known_home).collect();
            return Ok((shuffled_into(known_homes, &room, self.draws(Purpose::Quotas)), 0));
        }

        let Communities { order, starts } =
            Communities::find(self.network, self.draws(Purpose::Communities), self.monitor)?;
        let numbers = inverse(&order);
        let adjacency = Adjacency::renumbered(self.network.ties(), &numbers);

        let known_homes: Vec<u32> = order.into_iter().map(known_home).collect();
        let is_known: Vec<bool> = known_homes.iter().map(|&home| home != UNSEATED).collect();
        let mean_degrees = self.mean_degrees(&room);
        let start = Start::new(geography, &adjacency, &mean_degrees, known_homes, room, self.draws(Purpose::Start));
        let seats = Seats::new(&adjacency, &start.seat_everybody(&starts, self.monitor)?, &is_known, regions);

        let (seats, sweeps) = match self.settler.classes.lookup(geography) {
            Lookup::Points(points) => self.sweep(points, &adjacency, seats)?,
            Lookup::Hops(hops) => self.sweep(&hops, &adjacency, seats)?,
        };
        Ok((numbers.into_iter().map(|person| seats.place_of(person)).collect(), sweeps))
    }

    fn draws(&self, purpose: Purpose) -> Draws {
        Draws::new(self.settler.seed, self.number, purpose)
    }

    /// The target of each place for the mean degree of its people.
    fn mean_degrees(&self, room: &[u32]) -> Vec<f64> {
        let (target, ties) = (&self.settler.target, self.network.ties().len() as f64);
        let mut people = room.to_vec();
        for &place in self.settler.known.iter().flatten() {
            people[place as usize] += 1;
        }
        // Each place gets a little more of the network's mean, so that none has a target of 0.
        let (extra, mean) = (0.1 * target.shortfall(ties), 2.0 * ties / self.network.node_count() as f64);
        let per_person = |(ends, &people): (f64, &u32)| (ends + extra * mean) / (f64::from(people) + extra);
        target.tie_ends(&people, ties).into_iter().zip(&people).map(per_person).collect()
    }

    fn sweep<C: Classifier>(&self, classes: &C, adjacency: &Adjacency, seats: Seats) -> Result<(Seats, u32)> {
        let mut chain = Chain::new(adjacency, seats, classes, &self.settler.regions, &self.settler.target);
        let (mut sweeps, mut energies) = (0, Vec::new());
        while sweeps < self.settler.sweeps {
            if self.settler.sweeps == Settling::UNTIL_STEADY {
                energies.push(chain.energy.total());
                if stopping::should_stop(&energies, self.network.ties().len()) {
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
