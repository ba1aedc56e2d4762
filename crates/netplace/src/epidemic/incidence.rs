//! New cases by place and period. 16 bytes for each of both.
//!
//! Unless the period is given, each run counts in its own power of two, and the sums keep the longest of those.

use super::Epidemic;
use super::infect::History;
use crate::error::require;
use crate::{Embedding, Result};

const AUTOMATIC_PERIODS: f64 = 64.0;

/// The new cases of one place in one period.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NewCases {
    /// The index of the place.
    pub place: u32,
    /// The start of the period.
    pub time: f64,
    /// The mean over all runs.
    pub cases: f64,
    /// The mean over outbreaks, if there are any.
    pub outbreak_cases: Option<f64>,
}

/// One run.
pub(super) struct RunIncidence {
    period: f64,
    /// The number of a period, a place, and its cases, in order of time.
    cells: Vec<[u32; 3]>,
}

impl RunIncidence {
    pub(super) fn new(history: &History, homes: &Embedding, epidemic: &Epidemic) -> Result<Self> {
        // A bound on an automatic period, since a run may end at time 0.
        let shortest = 1e-3 / epidemic.recovery.max(epidemic.transmission);
        let last = history.infections.last().map_or(0.0, |infection| infection.0);
        let period = match epidemic.period {
            Some(period) => {
                let fits = last / period * homes.place_count as f64 <= epidemic.most_cells as f64;
                let room = format!(
                    "longer, since places times periods may be at most {} (30 million, or what the memory allowed holds)",
                    epidemic.most_cells
                );
                require(fits, "the period", period, &room)?;
                period
            }
            None => libm::exp2(libm::log2((last / AUTOMATIC_PERIODS).max(shortest)).floor() + 1.0),
        };
        let (mut cells, mut latest) = (Vec::<[u32; 3]>::new(), vec![usize::MAX; homes.place_count]);
        for &(time, node) in &history.infections {
            let (number, place) = ((time / period) as u32, homes.people[node as usize].place);
            match cells.get_mut(latest[place as usize]) {
                Some([same, _, cases]) if *same == number => *cases += 1,
                _ => {
                    latest[place as usize] = cells.len();
                    cells.push([number, place, 1]);
                }
            }
        }
        Ok(Self { period, cells })
    }
}

/// Sums over runs.
pub(super) struct Incidence {
    pub(super) period: f64,
    places: usize,
    /// For each period and place, the cases in all runs and in outbreaks.
    sums: Vec<Vec<[u64; 2]>>,
}

impl Incidence {
    pub(super) fn new(places: usize) -> Self {
        Self { period: 0.0, places, sums: Vec::new() }
    }

    pub(super) fn add(&mut self, run: &RunIncidence, is_outbreak: bool) {
        if run.period > self.period {
            let (finer, ratio) = (std::mem::take(&mut self.sums), run.period / self.period);
            self.period = run.period;
            for (number, by_place) in finer.into_iter().enumerate() {
                for (place, sums) in by_place.into_iter().enumerate() {
                    self.add_cell(number as f64 / ratio, place, sums);
                }
            }
        }
        let scale = run.period / self.period;
        for &[number, place, cases] in &run.cells {
            let cases = u64::from(cases);
            self.add_cell(f64::from(number) * scale, place as usize, [cases, if is_outbreak { cases } else { 0 }]);
        }
    }

    fn add_cell(&mut self, periods_in: f64, place: usize, more: [u64; 2]) {
        let number = periods_in as usize;
        while self.sums.len() <= number {
            self.sums.push(vec![[0; 2]; self.places]);
        }
        let sums = &mut self.sums[number][place];
        *sums = [sums[0] + more[0], sums[1] + more[1]];
    }

    /// By place and then by time, without the zeros.
    pub(super) fn means(&self, runs: usize, outbreaks: usize) -> Vec<NewCases> {
        let mut means = Vec::new();
        for place in 0..self.places {
            for (number, by_place) in self.sums.iter().enumerate() {
                let [all, in_outbreaks] = by_place[place];
                if all > 0 {
                    means.push(NewCases {
                        place: place as u32,
                        time: number as f64 * self.period,
                        cases: all as f64 / runs as f64,
                        outbreak_cases: (outbreaks > 0).then(|| in_outbreaks as f64 / outbreaks as f64),
                    });
                }
            }
        }
        means
    }
}
