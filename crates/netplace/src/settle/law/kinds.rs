//! The four kinds of tie that the paper's rule makes, each with its own law for the places of its ends.
//!
//! | kind | law |
//! |---|---|
//! | a source and its own follower | diag(f) K |
//! | two followers of one source | Kᵀ diag(f) K |
//! | a source and another's follower | f gᵀ |
//! | followers of different sources | g gᵀ |
//!
//! K is the walk's stopping law, and g = f K. One place's row of all four takes two sparse solves.

use crate::rule::walk::Kernel;
use crate::{Places, Result};

pub(crate) const KINDS: usize = 4;

/// The share of ties of each kind.
pub(crate) type Weights = [f64; KINDS];

/// Weights as [`Law::Walk`](super::Law::Walk) has them, where any three numbers from 0 to 1 are valid.
#[derive(Clone, Copy)]
pub(crate) struct Mix {
    pub(crate) local: f64,
    pub(crate) siblings: f64,
    pub(crate) sources: f64,
}

impl Mix {
    pub(crate) fn of([followed, siblings, sources, followers]: Weights) -> Self {
        let share = |part: f64, rest: f64| if part > 0.0 { part / (part + rest) } else { 0.0 };
        Self {
            local: share(followed + siblings, sources + followers),
            siblings: share(siblings, followed),
            sources: share(sources, followers),
        }
    }

    pub(crate) fn weights(self) -> Weights {
        let Self { local, siblings, sources } = self;
        [local * (1.0 - siblings), local * siblings, (1.0 - local) * sources, (1.0 - local) * (1.0 - sources)]
    }
}

/// The four laws on one map at one q.
pub(crate) struct Kinds {
    /// f.
    starts: Vec<f64>,
    /// g.
    stops: Vec<f64>,
    kernel: Kernel,
}

/// For some sets of places, each in a vector lane, the ties inside a star that have an end in the set.
struct Reach<const LANES: usize> {
    /// The chance that a walk from each place stops in the set.
    stopping: Vec<[f64; LANES]>,
    /// The chance that one follower of a source stops in the set, and another at each place.
    siblings: Vec<[f64; LANES]>,
}

impl Kinds {
    pub(crate) fn new(places: &Places, q: f64) -> Result<Self> {
        let (kernel, starts) = (Kernel::new(places, q)?, places.attractiveness().to_vec());
        Ok(Self { stops: kernel.after(&starts), starts, kernel })
    }

    /// The rows of up to `LANES` places.
    pub(crate) fn rows<const LANES: usize>(&self, origins: impl Iterator<Item = u32>) -> KindRows<'_, LANES> {
        let origins: Vec<usize> = origins.map(|origin| origin as usize).collect();
        KindRows { kinds: self, reach: self.reach(origins.iter().copied().zip(0..)), origins }
    }

    /// Each kind's share of ties from each group of places to each. A tie counts wholly in one of its directions.
    pub(crate) fn between_groups<const GROUPS: usize>(
        &self,
        group_of: impl Fn(usize) -> usize,
    ) -> [[[f64; KINDS]; GROUPS]; GROUPS] {
        let places = 0..self.starts.len();
        let reach = self.reach::<GROUPS>(places.clone().map(|place| (place, group_of(place))));
        let mut stops_by_group = [0.0; GROUPS];
        for place in places.clone() {
            stops_by_group[group_of(place)] += self.stops[place];
        }
        let mut blocks = [[[0.0; KINDS]; GROUPS]; GROUPS];
        for place in places {
            for (group, [followed, siblings, sources, followers]) in blocks[group_of(place)].iter_mut().enumerate() {
                *followed += self.starts[place] * reach.stopping[place][group];
                *siblings += reach.siblings[place][group];
                *sources += self.starts[place] * stops_by_group[group];
                *followers += self.stops[place] * stops_by_group[group];
            }
        }
        blocks
    }

    /// `members` gives places, each with the lane of its set.
    fn reach<const LANES: usize>(&self, members: impl Iterator<Item = (usize, usize)>) -> Reach<LANES> {
        // The walk is reversible, so weighting by the balance turns its rows into columns.
        let balance = self.kernel.balance();
        let mut stopping = vec![[0.0; LANES]; balance.len()];
        for (place, lane) in members {
            stopping[place][lane] = balance[place];
        }
        self.kernel.spread(&mut stopping);
        let mut siblings = Vec::with_capacity(balance.len());
        for ((lanes, balance), start) in stopping.iter_mut().zip(balance).zip(&self.starts) {
            let per_balance = 1.0 / balance;
            *lanes = lanes.map(|weighted| weighted * per_balance);
            siblings.push(lanes.map(|chance| chance * start));
        }
        self.kernel.spread(&mut siblings);
        Reach { stopping, siblings }
    }
}

pub(crate) struct KindRows<'a, const LANES: usize> {
    kinds: &'a Kinds,
    origins: Vec<usize>,
    reach: Reach<LANES>,
}

impl<const LANES: usize> KindRows<'_, LANES> {
    /// Each kind's share of ties from the origin in `lane` to `place`. A tie counts half in each direction.
    #[inline]
    pub(crate) fn shares(&self, lane: usize, place: u32) -> [f64; KINDS] {
        let Kinds { starts, stops, kernel } = self.kinds;
        let (origin, place) = (self.origins[lane], place as usize);
        let back = self.reach.stopping[place][lane];
        let forth = back * kernel.balance()[place] / kernel.balance()[origin];
        [
            (starts[origin] * forth + starts[place] * back) / 2.0,
            self.reach.siblings[place][lane],
            (starts[origin] * stops[place] + starts[place] * stops[origin]) / 2.0,
            stops[origin] * stops[place],
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::Map;

    #[test]
    fn the_shares_between_groups_are_the_sums_of_those_between_their_places() {
        let kinds = Kinds::new(&Map::voronoi(8).unwrap().generate(1), 0.4).unwrap();
        let (blocks, rows) = (kinds.between_groups::<2>(|place| place % 2), kinds.rows::<8>(0..8));
        for (kind, (forth, back)) in blocks[0][1].iter().zip(blocks[1][0]).enumerate() {
            let from_even_place = |a| (1..8).step_by(2).map(|b| rows.shares(a, b)[kind]).sum::<f64>();
            let each_way: f64 = (0..8).step_by(2).map(from_even_place).sum();
            assert!((forth + back - 2.0 * each_way).abs() < 1e-9, "kind {kind}");
        }
    }
}
