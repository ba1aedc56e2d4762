//! Ties that a caller has in memory.

use std::ops::Range;

use netplace::Label;
use rayon::prelude::*;

use super::{Collector, Feeder};
use crate::Result;
use crate::origin::Origin;

/// Enough to make a visit to the caller's array worth while, and few enough to stay in cache.
const CHUNK_PAIRS: usize = 1 << 17;

/// Appends some rows of the caller's array, which is never copied whole.
pub type CopyPairs = Box<dyn Fn(Range<usize>, &mut Vec<[i64; 2]>) + Send + Sync>;

pub struct TieArray {
    pub count: usize,
    /// Gives integer labels, or positions in `labels`.
    pub copy_pairs: CopyPairs,
    /// More nodes, in the same terms.
    pub lone: Vec<i64>,
    pub labels: Option<Vec<String>>,
    pub origin: Origin,
}

impl TieArray {
    pub fn expected_ends(&self) -> u64 {
        // Generous, so that ids with gaps between them are still their own numbers.
        4 * (2 * self.count + self.lone.len()) as u64
    }

    #[inline]
    pub fn label(&self, end: i64) -> Label<'_> {
        self.labels.as_ref().map_or(Label::Integer(end), |labels| labels[end as usize].as_str().into())
    }

    pub fn feed(&self, collector: &Collector) -> Result<Origin> {
        collector.monitor.begin("reading ties", 0);
        collector.feed(|feeder| self.lone.iter().try_for_each(|&node| feeder.node(self.label(node))))?;
        let threads = rayon::current_num_threads();
        let share = |thread: usize, feeder: &mut Feeder| {
            let mut pairs = Vec::new();
            for first in (thread * CHUNK_PAIRS..self.count).step_by(threads * CHUNK_PAIRS) {
                (self.copy_pairs)(first..self.count.min(first + CHUNK_PAIRS), &mut pairs);
                for [a, b] in pairs.drain(..) {
                    feeder.tie(self.label(a), self.label(b))?;
                }
            }
            Ok(())
        };
        (0..threads)
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|thread| collector.feed(|feeder| share(thread, feeder)))?;
        Ok(self.origin.clone())
    }
}
