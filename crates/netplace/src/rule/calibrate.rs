//! The attractiveness whose expected populations are the targets.
//!
//! The plain step multiplies each f by (target / expected). It is taken on log f, so that no f reaches zero and cuts
//! the map, and sped up by Anderson mixing (Walker and Ni, 2011). An exact answer need not exist: a small place that is
//! a large one's only neighbour gets walkers whatever its f. So f has a floor, and the best iterate is returned.
//!
//! Each iteration costs one sparse solve.

use crate::rule::theory::{Classes, Expectation};
use crate::{Monitor, Places, Result};

const MOST_ITERATIONS: usize = 600;
/// Iterations without a gain of 0.1% after which the search ends.
const PATIENCE: usize = 60;
const SOLVED: f64 = 1e-11;
const HISTORY: usize = 12;
/// The walk can double the effect of a change in f, so a full step would overshoot.
const DAMPING: f64 = 0.5;
/// The logarithm of the least f, as a share of the target population.
const FLOOR: f64 = -9.2;

/// The outcome of [`calibrate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Calibration {
    /// The map with the attractiveness that was found.
    pub places: Places,
    /// The expected populations with the targets as the attractiveness.
    pub before: Vec<f64>,
    /// The expected populations with the attractiveness that was found.
    pub after: Vec<f64>,
    /// How many candidates were tried.
    pub iterations: usize,
}

/// The share of people who would have to move to turn `populations` into the shares `target`.
pub fn misplaced_share(populations: &[f64], target: &[f64]) -> f64 {
    let people: f64 = populations.iter().sum();
    populations.iter().zip(target).map(|(population, target)| (population / people - target).abs()).sum::<f64>() / 2.0
}

/// Takes the attractiveness of `places` as the target shares of the population.
pub fn calibrate(classes: &Classes, places: &Places, q: f64, monitor: &Monitor) -> Result<Calibration> {
    let target = places.attractiveness();
    let before = Expectation::new(classes, places, q)?.populations();
    let mut best = Calibration { places: places.clone(), after: before.clone(), before, iterations: 0 };
    let mut least = misplaced_share(&best.after, target);
    // The unknowns are log(f / target).
    let (mut point, mut populations) = (vec![0.0; target.len()], best.after.clone());
    let (mut mixer, mut stale) = (Mixer { weights: target, past: Vec::new() }, 0);
    monitor.begin("calibrating", 0);
    while least > SOLVED && best.iterations < MOST_ITERATIONS && stale < PATIENCE {
        monitor.advance(1)?;
        let gap =
            |at: usize| if target[at] > 0.0 { libm::log(classes.nodes() * target[at] / populations[at]) } else { 0.0 };
        let gaps: Vec<f64> = (0..target.len()).map(gap).collect();
        // Only the ratios of f count. Taking out the common drift leaves a true fixed point when some places miss.
        let drift: f64 = (0..target.len()).map(|at| gaps[at] * target[at] * libm::exp(point[at])).sum();
        let step = (0..target.len()).map(|at| (DAMPING * (gaps[at] - drift)).max(FLOOR - point[at])).collect();
        point = mixer.next(&point, step);
        let total: f64 = point.iter().zip(target).map(|(log, target)| target * libm::exp(*log)).sum();
        for log in &mut point {
            *log = (*log - libm::log(total)).max(FLOOR);
        }

        let trial = point.iter().zip(target).map(|(log, target)| target * libm::exp(*log)).collect();
        let trial = places.clone().with_attractiveness(trial)?;
        populations = Expectation::new(classes, &trial, q)?.populations();
        let misplaced = misplaced_share(&populations, target);
        stale = if misplaced < 0.999 * least { 0 } else { stale + 1 };
        if misplaced < least {
            (least, best.places, best.after) = (misplaced, trial, populations.clone());
        } else if misplaced > 1.5 * least {
            mixer.past.clear();
        }
        best.iterations += 1;
    }
    Ok(best)
}

/// Anderson mixing: the combination of recent points whose steps come nearest to cancelling.
struct Mixer<'a> {
    weights: &'a [f64],
    past: Vec<(Vec<f64>, Vec<f64>)>,
}

impl Mixer<'_> {
    fn next(&mut self, point: &[f64], step: Vec<f64>) -> Vec<f64> {
        let dot =
            |a: &[f64], b: &[f64]| -> f64 { a.iter().zip(b).zip(self.weights).map(|((a, b), w)| a * b * w).sum() };
        let less = |a: &mut [f64], scale: f64, b: &[f64]| {
            for (a, b) in a.iter_mut().zip(b) {
                *a -= scale * b;
            }
        };
        let plain: Vec<f64> = point.iter().zip(&step).map(|(point, step)| point + step).collect();

        // Least squares by Gram–Schmidt on the differences of steps, the newest first, with the points carried along.
        let (mut mixed, mut basis) = (plain.clone(), Vec::<(Vec<f64>, Vec<f64>, f64)>::new());
        for (old_plain, old_step) in self.past.iter().rev() {
            let (mut change, mut shift) = (step.clone(), plain.clone());
            less(&mut change, 1.0, old_step);
            less(&mut shift, 1.0, old_plain);
            let size = dot(&change, &change);
            for (earlier_change, earlier_shift, norm) in &basis {
                let overlap = dot(&change, earlier_change) / norm;
                less(&mut change, overlap, earlier_change);
                less(&mut shift, overlap, earlier_shift);
            }
            let norm = dot(&change, &change);
            if norm > 1e-10 * size {
                less(&mut mixed, dot(&step, &change) / norm, &shift);
                basis.push((change, shift, norm));
            }
        }
        for (mixed, plain) in mixed.iter_mut().zip(&plain) {
            *mixed = mixed.clamp(plain - 1.0, plain + 1.0);
        }
        self.past.push((plain, step));
        if self.past.len() > HISTORY {
            self.past.remove(0);
        }
        mixed
    }
}
