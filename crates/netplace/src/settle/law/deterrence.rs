//! Laws of deterrence, such as gravity and rank, as a doubly constrained gravity model (Wilson, 1967). The share of ties from i to j is
//!
//! ```text
//! x_i x_j w_ij,   w_ij = d_ij^(−exponent), times `home` if i = j
//! ```
//!
//! Here d is the law's [separation](super::separation) of the two places, and the weight w is the deterrence function. The balancing factors x
//! give each place the share of tie ends that it has of people, and are found by Sinkhorn's scaling. Each round of
//! that takes one pass over the pairs.

use multiversion::multiversion;
use rayon::prelude::*;

use super::Rows;
use super::powers::exp2;
use super::separation::{Row, Separation};
use crate::{Error, Result, Tie};

/// Balancing stops when no place's tie ends are off by more than this part. Each round leaves about a third of the error.
const TOLERANCE: f64 = 1e-5;
const MOST_ROUNDS: usize = 200;
/// A law is refused if its balancing leaves more than this share of the tie ends in the wrong place.
const MOST_UNBALANCED: f64 = 0.005;
/// The base-2 logarithm of the greatest weight inside a place, which leaves single precision room for `home`.
const MOST_LOG_WEIGHT: f32 = 80.0;

pub(crate) struct Deterrence {
    rows: Vec<Row>,
    /// x, scaled so that the shares sum to 1.
    factors: Vec<f64>,
}

impl Deterrence {
    pub(crate) fn new(separation: Separation, people: &[f64], exponent: f64, home: f64) -> Self {
        let mut rows = separation.rows;
        turn_into_weights(&mut rows, exponent, home);
        let factors = balance(&rows, people, people.to_vec());
        Self { rows, factors }
    }

    /// Refuses weights that could not be balanced, since they are not the law that was asked for.
    pub(crate) fn checked(self, people: &[f64]) -> Result<Self> {
        let tie_ends = tie_ends(&self.rows, &self.factors);
        let unbalanced = tie_ends.iter().zip(people).map(|(ends, share)| (ends - share).abs()).sum::<f64>() / 2.0;
        if unbalanced <= MOST_UNBALANCED {
            return Ok(self);
        }
        Err(Error::Unanswerable(
            "the law is too steep to give each place of this map its share of ties; use a smaller exponent, or a \
             value of home nearer to 1"
                .into(),
        ))
    }

    /// Changes the parameters. `separation` is what these weights were made from. Balancing goes on from where it was.
    pub(crate) fn retune(&mut self, separation: &Separation, people: &[f64], exponent: f64, home: f64) {
        let rows = self.rows.par_iter_mut().zip(&separation.rows);
        rows.for_each(|(row, separation)| row.values.copy_from_slice(&separation.values));
        turn_into_weights(&mut self.rows, exponent, home);
        self.factors = balance(&self.rows, people, std::mem::take(&mut self.factors));
    }

    /// The share of ties from one place to another. The rows must not be sampled.
    #[inline]
    pub(crate) fn share(&self, [a, b]: Tie) -> f64 {
        let weight = self.rows[a as usize].values.get(b as usize).copied().unwrap_or(0.0);
        self.factors[a as usize] * self.factors[b as usize] * f64::from(weight)
    }

    /// The shares between places grouped by their index modulo `GROUPS`. The rows must not be sampled.
    pub(crate) fn between_remainders<const GROUPS: usize>(&self) -> [[f64; GROUPS]; GROUPS] {
        let by_group = |row: &Row| {
            let mut sums = [0.0; GROUPS];
            for (weights, factors) in row.values.chunks(GROUPS).zip(self.factors.chunks(GROUPS)) {
                for ((sum, &weight), factor) in sums.iter_mut().zip(weights).zip(factors) {
                    *sum += f64::from(weight) * factor;
                }
            }
            sums
        };
        let by_row: Vec<[f64; GROUPS]> = self.rows.par_iter().map(by_group).collect();
        let mut blocks = [[0.0; GROUPS]; GROUPS];
        for (origin, sums) in by_row.into_iter().enumerate() {
            for (block, sum) in blocks[origin % GROUPS].iter_mut().zip(sums) {
                *block += self.factors[origin] * sum;
            }
        }
        blocks
    }
}

impl Rows for Deterrence {
    fn row(&self, origin: u32) -> Vec<(u32, f64)> {
        let (row, own) = (&self.rows[origin as usize], self.factors[origin as usize]);
        let share = |(at, &weight): (usize, &f32)| {
            let place = row.partner(at);
            (place, own * self.factors[place as usize] * f64::from(weight))
        };
        row.values.iter().enumerate().map(share).collect()
    }
}

/// A tiny place's weight on itself would overflow. Balancing undoes any factor on all the weights of one place, so such a
/// place is first moved farther from every place, itself included.
fn turn_into_weights(rows: &mut [Row], exponent: f64, home: f64) {
    let least_separation = -MOST_LOG_WEIGHT / exponent.abs() as f32;
    let shift =
        |(row, place): (&Row, u32)| row.value_of(place).map_or(0.0, |own| (least_separation - own).max(0.0) / 2.0);
    let shifts: Vec<f32> = rows.iter().zip(0..).map(shift).collect();
    let has_shifts = shifts.iter().any(|&shift| shift > 0.0);
    rows.par_iter_mut().enumerate().for_each(|(origin, row)| {
        if has_shifts {
            for at in 0..row.values.len() {
                row.values[at] += shifts[origin] + shifts[row.partner(at) as usize];
            }
        }
        raise(&mut row.values, -exponent as f32);
        weigh(row, origin, home);
    });
}

/// Multiplies the weight within a place by `home`, and that of a sampled partner by all that it stands for.
fn weigh(row: &mut Row, origin: usize, home: f64) {
    let Some(partners) = &row.sample else {
        if let Some(within) = row.values.get_mut(origin) {
            *within *= home as f32;
        }
        return;
    };
    for (weight, partner) in row.values.iter_mut().zip(partners) {
        *weight *= if partner.place as usize == origin { home as f32 } else { partner.stands_for };
    }
}

#[multiversion(targets = "simd")]
fn raise(logarithms: &mut [f32], power: f32) {
    for value in logarithms {
        *value = exp2(*value * power);
    }
}

/// Repeats x ← x (f / tie ends)^⅔, a symmetric form of Sinkhorn's scaling. A place's tie ends grow as its x where ties
/// go far, and as x² where they stay within it; this power is equally quick for both.
fn balance(rows: &[Row], people: &[f64], mut factors: Vec<f64>) -> Vec<f64> {
    for round in 1.. {
        let tie_ends = tie_ends(rows, &factors);
        let total: f64 = tie_ends.iter().sum();
        let is_met = |(ends, share): (&f64, &f64)| (ends / total - share).abs() <= TOLERANCE * share;
        if round == MOST_ROUNDS || tie_ends.iter().zip(people).all(is_met) {
            return factors.iter().map(|factor| factor / total.sqrt()).collect();
        }
        for ((factor, ends), share) in factors.iter_mut().zip(tie_ends).zip(people) {
            if *share > 0.0 {
                *factor *= libm::cbrt(share * total / ends).powi(2);
            }
        }
    }
    unreachable!("the last round returns")
}

fn tie_ends(rows: &[Row], factors: &[f64]) -> Vec<f64> {
    rows.par_iter().zip(factors).map(|(row, own)| own * weighted_sum(row, factors)).collect()
}

fn weighted_sum(row: &Row, factors: &[f64]) -> f64 {
    let Some(partners) = &row.sample else { return dot(&row.values, factors) };
    partners.iter().zip(&row.values).map(|(partner, &weight)| factors[partner.place as usize] * f64::from(weight)).sum()
}

/// The lanes are spelt out, so that the order of the sum does not depend on the processor.
#[multiversion(targets = "simd")]
fn dot(weights: &[f32], factors: &[f64]) -> f64 {
    const LANES: usize = 16;
    let (weight_groups, last_weights) = weights.as_chunks::<LANES>();
    let (factor_groups, last_factors) = factors[..weights.len()].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (weights, factors) in weight_groups.iter().zip(factor_groups) {
        for lane in 0..LANES {
            sums[lane] += f64::from(weights[lane]) * factors[lane];
        }
    }
    let rest = last_weights.iter().zip(last_factors).map(|(&weight, factor)| f64::from(weight) * factor);
    sums.into_iter().chain(rest).sum()
}
