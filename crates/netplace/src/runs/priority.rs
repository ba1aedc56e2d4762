//! The order in which nodes get their turn to be a source, drawn from their labels.

use rayon::prelude::*;

use crate::Labels;
use crate::numerics::random::{Draws, Purpose};

#[inline(always)]
pub(crate) fn priority(bits: u64) -> u32 {
    (bits >> 32) as u32
}

/// Lower goes first. Equal priorities go by index, which is label order.
#[inline]
pub(crate) fn rank(priority: u32, node: u32) -> u64 {
    u64::from(priority) << 32 | u64::from(node)
}

pub(crate) fn priorities(labels: &Labels, seed: u64, run: u32) -> Vec<u32> {
    const GROUP: usize = 512;
    let draws = Draws::new(seed, run, Purpose::Priority);
    let mut priorities = vec![0; labels.len()];
    priorities.par_chunks_mut(GROUP).zip(labels.keys().par_chunks(GROUP)).with_min_len(64).for_each(|(out, keys)| {
        let (mut first, mut second) = ([0; GROUP], [0; GROUP]);
        draws.fill(keys, 0, &mut first, &mut second);
        for (out, bits) in out.iter_mut().zip(first) {
            *out = priority(bits);
        }
    });
    priorities
}
