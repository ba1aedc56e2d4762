//! q alone, where a network fixes the kinds of tie. Data simulated at the estimate gives the dispersion and the noise.
//!
//! That is a parametric bootstrap: the dispersion is the variance of the score ∂ℓ/∂q over the simulated tables, divided by
//! the Fisher information of as many independent ties. It costs 200 runs, and two sparse solves for each place and each q
//! that is tried.

use super::{Estimated, nothing_to_fit};
use crate::inference::Observed;
use crate::inference::goodness::{Goodness, Nearness, mean, variance};
use crate::inference::likelihood::{GRID, LikelihoodCurve};
use crate::inference::observed::LEAST_CHANCE;
use crate::inference::recount::{Recount, Sampling, map_runs};
use crate::rule::theory::{Classes, Expectation};
use crate::{Embedder, Model, Monitor, Network, Places, Result, StarRule, Tie};

const SIMULATIONS: u32 = 200;
/// Simulations are runs from here up, so that they are independent of data made with the same seed.
const FIRST_RUN: u32 = 1 << 30;

/// The network behind the data.
#[derive(Clone, Copy)]
pub(super) struct Behind<'a> {
    pub(super) network: &'a Network,
    /// Those of its ties that could be seen.
    pub(super) ties: &'a [Tie],
    pub(super) rule: StarRule,
    pub(super) seed: u64,
}

pub(super) fn estimate(places: &Places, observed: &Observed, behind: Behind, monitor: &Monitor) -> Result<Estimated> {
    let Behind { network, ties, rule, seed } = behind;
    if ties.is_empty() {
        return Err(nothing_to_fit());
    }
    let classes = Classes::sample_ties(network.into(), Some(ties), rule, seed, Some(2 * SIMULATIONS), monitor)?;
    let with_ties = observed.with_ties().collect();
    let likelihood = Likelihood { places, observed, classes: &classes, monitor, with_ties };
    let near = near_pairs(places, observed);
    let near_sum = |values: &[f64]| near.iter().map(|&number| values[number]).sum::<f64>();

    monitor.begin("fitting", 0);
    let mut curve = LikelihoodCurve::new(|q| Ok(likelihood.at(q)?.log_likelihood));
    let mut most_near = 0.0;
    for q in GRID {
        let expected = likelihood.at(q)?;
        most_near = near_sum(&expected.chances).max(most_near);
        curve.add(q, expected.log_likelihood);
    }
    let q = curve.argmax()?;
    let expected = likelihood.at(q)?;
    let simulated = simulate(&likelihood, behind, q, &expected, &near)?;

    let (total, dispersion) = (observed.total(), simulated.dispersion);
    let observed_near = near_sum(&observed.ties) / total;
    let noise = simulated.near_share_sd.hypot((dispersion * most_near * (1.0 - most_near).max(0.0) / total).sqrt());
    Ok(Estimated {
        interval: curve.interval(q, dispersion)?,
        dispersion,
        local_share: classes.counts().local_share,
        too_local: (observed_near > most_near + (3.0 * noise).max(0.01)).then_some([observed_near, most_near]),
        goodness: Goodness::new(observed, &expected.chances, Some(&simulated.tables)),
        chances: expected.chances,
    })
}

/// The numbers of the counted pairs that are one place or adjoin.
fn near_pairs(places: &Places, observed: &Observed) -> Vec<usize> {
    let pairs = (0..places.count() as u32).map(|place| [place; 2]).chain(places.borders().ties().iter().copied());
    pairs.filter(|&pair| observed.get(pair).is_some()).map(|[a, b]| observed.pairs.number(a, b)).collect()
}

/// The multinomial likelihood, over the pairs that are not missing.
struct Likelihood<'a> {
    places: &'a Places,
    observed: &'a Observed,
    classes: &'a Classes,
    monitor: &'a Monitor,
    with_ties: Vec<(usize, f64)>,
}

/// The model at one q.
struct Expected {
    /// By pair number, summing to 1. Zero where missing.
    chances: Vec<f64>,
    /// How many of the network's ties fall in counted pairs.
    counted: f64,
    log_likelihood: f64,
}

/// How the log of each pair's chance changes with q.
struct Scores {
    by_pair: Vec<f64>,
    /// Their mean square: the information in one independent tie.
    information: f64,
}

impl Likelihood<'_> {
    fn at(&self, q: f64) -> Result<Expected> {
        let origins: Vec<u32> = (0..self.places.count() as u32).collect();
        let expectation = Expectation::new(self.classes, self.places, q)?;
        let mut chances =
            expectation.rows(&origins, self.monitor, |origin, row| row[origin as usize..].to_vec())?.concat();
        let counted = self.observed.normalise(&mut chances);
        let log = |&(number, ties): &(usize, f64)| ties * libm::log(chances[number].max(LEAST_CHANCE));
        Ok(Expected { log_likelihood: self.with_ties.iter().map(log).sum(), chances, counted })
    }

    fn scores(&self, q: f64) -> Result<Scores> {
        let step = 0.01 * q.min(1.0 - q);
        let (below, mut by_pair) = (self.at(q - step)?.chances, self.at(q + step)?.chances);
        let mut information = 0.0;
        for (score, below) in by_pair.iter_mut().zip(below) {
            let above = *score;
            let chance = above.midpoint(below);
            *score = if chance > LEAST_CHANCE { (above - below) / (2.0 * step * chance) } else { 0.0 };
            information += chance * *score * *score;
        }
        Ok(Scores { by_pair, information })
    }
}

struct Simulated {
    dispersion: f64,
    near_share_sd: f64,
    /// Thinned to the size of the data.
    tables: Vec<Nearness>,
}

/// Sums over the counted ties of one simulation.
#[derive(Default)]
struct Sums {
    slope: f64,
    near: f64,
    counted: f64,
}

fn simulate(likelihood: &Likelihood, behind: Behind, q: f64, expected: &Expected, near: &[usize]) -> Result<Simulated> {
    let Likelihood { places, observed, monitor, .. } = *likelihood;
    // At a bound there is no slope to take.
    let q = q.clamp(1e-4, 1.0 - 1e-4);
    let scores = likelihood.scores(q)?;
    let mut is_near = vec![false; observed.ties.len()];
    for &number in near {
        is_near[number] = true;
    }

    let embedder = Embedder::new(places, Model { q, seed: behind.seed, stars: behind.rule })?;
    let one_run = |recount: &mut Recount, run| {
        let people = embedder.embed_in_order(behind.network, run).people;
        let mut sums = Sums::default();
        for &[a, b] in behind.ties {
            let number = observed.pairs.number(people[a as usize].place, people[b as usize].place);
            if !observed.ties[number].is_nan() {
                sums.slope += scores.by_pair[number];
                sums.near += f64::from(is_near[number]);
                sums.counted += 1.0;
            }
        }
        let table = recount.table(behind.ties, &people, run);
        Ok((sums, Nearness::of(table.iter().copied(), observed, &expected.chances)))
    };
    monitor.begin("simulating the interval", SIMULATIONS.into());
    let start = || Recount::new(observed, Sampling::Thinning(observed.total() / expected.counted), behind.seed);
    let runs = map_runs(FIRST_RUN..FIRST_RUN + SIMULATIONS, monitor, start, one_run)?;
    let (sums, tables): (Vec<Sums>, Vec<Nearness>) = runs.into_iter().unzip();

    let over_runs = |part: fn(&Sums) -> f64| sums.iter().map(part).collect::<Vec<f64>>();
    let counted = mean(&over_runs(|run| run.counted));
    // Data with more ties than the network cannot be one embedding of it, and is worth no more than one.
    let surplus = (observed.total() / counted).max(1.0);
    let dispersion = variance(&over_runs(|run| run.slope)) / (scores.information * counted) * surplus;
    Ok(Simulated {
        dispersion: if dispersion.is_normal() && scores.information > 1e-12 { dispersion } else { 1.0 },
        near_share_sd: variance(&over_runs(|run| run.near / run.counted.max(1.0))).sqrt(),
        tables,
    })
}
