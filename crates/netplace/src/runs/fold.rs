//! Many runs side by side, one to a thread.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::data::generate::Social;
use crate::{Monitor, Network, Result};

/// The social network of each run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Networks<'a> {
    /// The same one every time.
    Fixed(&'a Network),
    /// A new one for every run, from a generator and its seed.
    Redrawn(&'a Social, u64),
}

impl<'a> From<&'a Network> for Networks<'a> {
    fn from(network: &'a Network) -> Self {
        Networks::Fixed(network)
    }
}

impl<'a> Networks<'a> {
    #[doc(hidden)]
    pub fn get(self, run: u32) -> Cow<'a, Network> {
        match self {
            Networks::Fixed(network) => Cow::Borrowed(network),
            Networks::Redrawn(generator, seed) => Cow::Owned(generator.generate(seed, run)),
        }
    }

    /// The nodes, and the ties of a run on average.
    #[doc(hidden)]
    pub fn size(self) -> (usize, usize) {
        match self {
            Networks::Fixed(network) => (network.node_count(), network.ties().len()),
            Networks::Redrawn(generator, _) => (generator.nodes(), generator.expected_ties() as usize),
        }
    }
}

/// Gives each thread a state and deals the runs out among them. What is gathered in the states must not depend on the
/// deal: integer sums, or values filed under their run.
pub(crate) fn fold_runs<State: Send>(
    runs: Range<u32>,
    monitor: &Monitor,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, u32) -> Result<()> + Sync,
) -> Result<Vec<State>> {
    let next = AtomicU64::new(runs.start.into());
    let worker = |_| {
        let mut state = start();
        loop {
            match next.fetch_add(1, Relaxed) {
                run if run < runs.end.into() => work(&mut state, run as u32)?,
                _ => return Ok(state),
            }
            monitor.advance(1)?;
        }
    };
    (0..rayon::current_num_threads().min(runs.len())).into_par_iter().with_max_len(1).map(worker).collect()
}

/// Hands `gather` the outcome of each run in order, so that sums of floats come out the same at any thread count.
pub(crate) fn in_run_order<Outcome: Send>(
    runs: Range<u32>,
    monitor: &Monitor,
    work: impl Fn(u32) -> Result<Outcome> + Sync,
    mut gather: impl FnMut(Outcome),
) -> Result<()> {
    let batch = 16 * rayon::current_num_threads();
    for first in runs.clone().step_by(batch) {
        let batch = first..runs.end.min(first.saturating_add(batch as u32));
        let outcomes: Result<Vec<_>> =
            batch.into_par_iter().map(|run| monitor.advance(1).and_then(|()| work(run))).collect();
        for outcome in outcomes? {
            gather(outcome);
        }
    }
    Ok(())
}
