//! The ties of simulated runs, counted as the observed ones were: the same pairs missing, and the same share seen.

use std::ops::Range;

use super::Observed;
use crate::numerics::random::{Draws, Purpose};
use crate::runs::embedding::Person;
use crate::runs::fold::fold_runs;
use crate::{Monitor, Result, Tie};

/// Which of a run's ties are counted. Each kind holds the size of the sample, as a share of the run's ties.
#[derive(Clone, Copy)]
pub(super) enum Sampling {
    /// Each tie is kept with this chance.
    Thinning(f64),
    /// Ties are drawn with replacement, as in the bootstrap, which adds the noise of a multinomial sample.
    WithReplacement(f64),
}

impl Sampling {
    /// Visits the sampled ones of `ties`.
    fn visit(self, ties: &[Tie], seed: u64, run: u32, mut visit: impl FnMut(Tie)) {
        match self {
            Sampling::Thinning(chance) => {
                let draws = Draws::new(seed, run, Purpose::Thinning);
                for (&tie, index) in ties.iter().zip(0..) {
                    if chance >= 1.0 || draws.stream(index).uniform() < chance {
                        visit(tie);
                    }
                }
            }
            Sampling::WithReplacement(share) => {
                let draws = Draws::new(seed, run, Purpose::Resampling);
                for index in 0..(share * ties.len() as f64).round() as u64 {
                    visit(ties[draws.stream(index).below(ties.len())]);
                }
            }
        }
    }
}

/// One thread's table of ties, which costs a run no time in the number of pairs. 4 bytes per pair.
pub(super) struct Recount<'a> {
    observed: &'a Observed,
    sampling: Sampling,
    seed: u64,
    counts: Vec<u32>,
}

impl<'a> Recount<'a> {
    pub(super) fn new(observed: &'a Observed, sampling: Sampling, seed: u64) -> Self {
        Self { observed, sampling, seed, counts: vec![0; observed.ties.len()] }
    }

    /// The number and the ties of each counted pair that has some in this run.
    pub(super) fn table(&mut self, ties: &[Tie], people: &[Person], run: u32) -> Vec<(usize, f64)> {
        let mut touched = Vec::new();
        self.sampling.visit(ties, self.seed, run, |[a, b]| {
            let number = self.observed.pairs.number(people[a as usize].place, people[b as usize].place);
            if self.counts[number] == 0 {
                touched.push(number);
            }
            self.counts[number] += 1;
        });
        let mut table = Vec::with_capacity(touched.len());
        for number in touched {
            let count = std::mem::take(&mut self.counts[number]);
            if !self.observed.ties[number].is_nan() {
                table.push((number, count.into()));
            }
        }
        table
    }
}

/// What `work` makes of each run, in the order of the runs. Each thread has a [`Recount`] from `start`.
pub(super) fn map_runs<'a, Outcome: Send>(
    runs: Range<u32>,
    monitor: &Monitor,
    start: impl Fn() -> Recount<'a> + Sync,
    work: impl Fn(&mut Recount<'a>, u32) -> Result<Outcome> + Sync,
) -> Result<Vec<Outcome>> {
    let one_run = |(recount, done): &mut (Recount<'a>, Vec<_>), run| {
        done.push((run, work(recount, run)?));
        Ok(())
    };
    let by_thread = fold_runs(runs, monitor, || (start(), Vec::new()), one_run)?;
    let mut outcomes: Vec<(u32, Outcome)> = by_thread.into_iter().flat_map(|(_, done)| done).collect();
    outcomes.sort_unstable_by_key(|&(run, _)| run);
    Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
}
