//! How many are in each state over time: in one run, and over many.

use rayon::prelude::*;

use super::infect::History;
use crate::numerics::Band;

/// A curve has at most this many points before its step doubles.
const CURVE_POINTS: f64 = 512.0;

/// The people in each state at one time, over some runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct States {
    /// The time.
    pub time: f64,
    /// Neither immune nor infected so far.
    pub susceptible: Band,
    /// Infected, and not yet infectious.
    pub exposed: Band,
    /// Infectious.
    pub infectious: Band,
    /// Recovered.
    pub recovered: Band,
    /// Immune from the start.
    pub immune: Band,
}

/// One run.
pub(super) struct RunCurve {
    /// The [`times`], each with how many had been infected, had become infectious and had recovered by then.
    points: Vec<(f64, [u32; 3])>,
    immune: f64,
    pub(super) peak_size: u64,
    pub(super) peak_time: f64,
}

impl RunCurve {
    pub(super) fn new(history: History, transmission: f64, immune: usize) -> Self {
        let History { infections, mut onsets, mut recoveries, .. } = history;
        // Times are not negative, so their bits order as they do.
        onsets.sort_unstable_by_key(|time| time.to_bits());
        recoveries.sort_unstable_by_key(|time| time.to_bits());

        let (mut peak_size, mut peak_time, mut recovered) = (0, 0.0, 0);
        for (earlier, &time) in onsets.iter().enumerate() {
            recovered += recoveries[recovered..].iter().take_while(|&&recovery| recovery < time).count();
            if earlier + 1 - recovered > peak_size {
                (peak_size, peak_time) = (earlier + 1 - recovered, time);
            }
        }

        let end = recoveries[recoveries.len() - 1];
        // Where recovery is slow, the end alone would give a step that passes over every infection.
        let growth = onsets[onsets.len() - 1].max(1.0 / transmission.abs());
        let step = libm::exp2(libm::log2((4.0 * growth).clamp(1e-6 * end, end) / CURVE_POINTS).ceil());
        let point = |time: f64| {
            let infected = infections.partition_point(|infection| infection.0 <= time);
            let [infectious, recovered] = [&onsets, &recoveries].map(|times| times.partition_point(|&at| at <= time));
            (time, [infected, infectious, recovered].map(|count| count as u32))
        };
        Self {
            points: times(step, end).map(point).collect(),
            immune: immune as f64,
            peak_size: peak_size as u64,
            peak_time,
        }
    }

    fn at(&self, time: f64) -> [f64; 4] {
        let [infected, begun, recovered] = self.points[self.points.partition_point(|point| point.0 <= time) - 1].1;
        [infected.into(), begun.into(), recovered.into(), self.immune]
    }
}

/// Times from 0 to `end` or just past it. They are `step` apart, and in a long tail twice as far at each doubling of
/// time. Steps are powers of two, so the times of a larger one are among those of any smaller.
fn times(step: f64, end: f64) -> impl Iterator<Item = f64> {
    let next = move |&(time, step): &(f64, f64)| {
        let step = if time < CURVE_POINTS * step { step } else { 2.0 * step };
        (time < end).then_some((time + step, step))
    };
    std::iter::successors(Some((0.0, step)), next).map(|point| point.0)
}

/// The runs at the times of their largest step. Empty for no runs.
pub(super) fn bands(curves: &[&RunCurve], people: f64) -> Vec<States> {
    if curves.is_empty() {
        return Vec::new();
    }
    let step = curves.iter().map(|curve| curve.points[1].0).fold(0.0, f64::max);
    let end = curves.iter().map(|curve| curve.points[curve.points.len() - 1].0).fold(0.0, f64::max);
    let has_immune = curves.iter().any(|curve| curve.immune > 0.0);
    let at = |time: f64| {
        let counts: Vec<[f64; 4]> = curves.iter().map(|curve| curve.at(time)).collect();
        let band = |state: &dyn Fn(&[f64; 4]) -> f64| Band::of(counts.iter().map(state)).unwrap_or_default();
        States {
            time,
            susceptible: band(&|[infected, .., immune]| people - infected - immune),
            exposed: band(&|[infected, begun, ..]| infected - begun),
            infectious: band(&|[_, begun, recovered, _]| begun - recovered),
            recovered: band(&|&[_, _, recovered, _]| recovered),
            immune: if has_immune { band(&|&[.., immune]| immune) } else { Band::default() },
        }
    };
    times(step, end).collect::<Vec<_>>().into_par_iter().map(at).collect()
}
