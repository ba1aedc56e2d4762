//! The walk law: S sym(diag(f) K) + (1 − S) g gᵀ, where K is the walk's stopping law and g = f K.

use super::Rows;
use crate::random::{Draws, Purpose};
use crate::walk::{GROUP, Kernel, Walker};
use crate::{Places, Result};

/// Walks drawn for a large map. A share of ties then has a standard error of 0.0003 at most.
const SAMPLED_WALKS: f64 = (1 << 22) as f64;

pub(super) struct Walked {
    local: f64,
    /// f.
    starts: Vec<f64>,
    /// g.
    stops: Vec<f64>,
    kernel: Kernel,
    /// Present where rows are sampled.
    walker: Option<Walker>,
}

impl Walked {
    pub(super) fn new(places: &Places, q: f64, local: f64, sampled: bool) -> Result<Self> {
        let (kernel, starts) = (Kernel::new(places, q)?, places.attractiveness().to_vec());
        let walker = if sampled { Some(Walker::new(places, q)?) } else { None };
        Ok(Self { local, stops: kernel.after(&starts), starts, kernel, walker })
    }

    fn exact_row(&self, origin: usize) -> Vec<(u32, f64)> {
        let mut start = vec![0.0; self.starts.len()];
        start[origin] = 1.0;
        let balance = self.kernel.balance();
        let share = |(place, forth): (usize, f64)| {
            let back = forth * balance[origin] / balance[place];
            let walked = (self.starts[origin] * forth).midpoint(self.starts[place] * back);
            (place as u32, self.local * walked + (1.0 - self.local) * self.stops[origin] * self.stops[place])
        };
        self.kernel.after(&start).into_iter().enumerate().map(share).collect()
    }

    /// Walks from the origin for the first term, and from random homes for the second. A walk counts wholly in the
    /// row of its start, which no sum over unordered pairs can tell from half each way.
    fn sampled_row(&self, walker: &Walker, origin: u32) -> Vec<(u32, f64)> {
        let walked = self.local * self.starts[origin as usize];
        let mixed = (1.0 - self.local) * self.stops[origin as usize];
        let mut draws = Draws::new(0, 0, Purpose::PairSample).stream(origin.into());
        let mut row = Vec::new();
        for (share, from_origin) in [(walked, true), (mixed, false)] {
            let count = (share * SAMPLED_WALKS).ceil() as usize;
            let mut keys: Vec<u64> = (0..count).map(|_| draws.bits()).collect();
            let mut places: Vec<u32> =
                (0..count).map(|_| if from_origin { origin } else { walker.home(draws.bits()) }).collect();
            for (keys, places) in keys.chunks_mut(GROUP).zip(places.chunks_mut(GROUP)) {
                walker.walk(Draws::new(0, 0, Purpose::Walk), keys, places);
            }
            row.extend(places.into_iter().map(|place| (place, share / count as f64)));
        }
        row
    }
}

impl Rows for Walked {
    fn row(&self, origin: u32) -> Vec<(u32, f64)> {
        match &self.walker {
            Some(walker) => self.sampled_row(walker, origin),
            None => self.exact_row(origin as usize),
        }
    }
}
