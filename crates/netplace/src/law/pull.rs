//! The gravity and rank laws: x_i x_j pull_ij, where the pull falls with remoteness and x gives each place the share of
//! tie ends that it has of people.

use multiversion::multiversion;
use rayon::prelude::*;

use super::Rows;
use super::powers::exp2;
use super::remoteness::{Remoteness, Row};

/// Balancing stops when no place's tie ends are off by more than this part. Each round about halves the error.
const TOLERANCE: f64 = 1e-5;
const MOST_ROUNDS: usize = 200;

pub(crate) struct Pulls {
    rows: Vec<Row>,
    /// x, scaled so that the shares sum to 1.
    factors: Vec<f64>,
}

impl Pulls {
    pub(crate) fn new(remoteness: Remoteness, people: &[f64], exponent: f64, home: f64) -> Self {
        let mut rows = remoteness.rows;
        rows.par_iter_mut().enumerate().for_each(|(origin, row)| turn_into_pulls(row, origin, exponent, home));
        let factors = balance(&rows, people);
        Self { rows, factors }
    }
}

impl Rows for Pulls {
    fn row(&self, origin: u32) -> Vec<(u32, f64)> {
        let (row, own) = (&self.rows[origin as usize], self.factors[origin as usize]);
        let share = |(at, &pull): (usize, &f32)| {
            let place = row.sample.as_ref().map_or(at as u32, |partners| partners[at].place);
            (place, own * self.factors[place as usize] * f64::from(pull))
        };
        row.values.iter().enumerate().map(share).collect()
    }
}

fn turn_into_pulls(row: &mut Row, origin: usize, exponent: f64, home: f64) {
    raise(&mut row.values, -exponent as f32);
    let Some(partners) = &row.sample else {
        if let Some(within) = row.values.get_mut(origin) {
            *within *= home as f32;
        }
        return;
    };
    for (pull, partner) in row.values.iter_mut().zip(partners) {
        *pull *= if partner.place as usize == origin { home as f32 } else { partner.stands_for };
    }
}

#[multiversion(targets = "simd")]
fn raise(logarithms: &mut [f32], power: f32) {
    for value in logarithms {
        *value = exp2(*value * power);
    }
}

/// Repeats x ← √(x f / (pull x)), the symmetric form of Sinkhorn's scaling.
fn balance(rows: &[Row], people: &[f64]) -> Vec<f64> {
    let mut factors = people.to_vec();
    for round in 1.. {
        let tie_ends: Vec<f64> = rows.par_iter().zip(&factors).map(|(row, own)| own * pulled(row, &factors)).collect();
        let total: f64 = tie_ends.iter().sum();
        let is_met = |(ends, share): (&f64, &f64)| (ends / total - share).abs() <= TOLERANCE * share;
        if round == MOST_ROUNDS || tie_ends.iter().zip(people).all(is_met) {
            return factors.iter().map(|factor| factor / total.sqrt()).collect();
        }
        for ((factor, ends), share) in factors.iter_mut().zip(tie_ends).zip(people) {
            if *share > 0.0 {
                *factor *= (share / ends).sqrt();
            }
        }
    }
    unreachable!("the last round returns")
}

fn pulled(row: &Row, factors: &[f64]) -> f64 {
    let Some(partners) = &row.sample else { return dot(&row.values, factors) };
    partners.iter().zip(&row.values).map(|(partner, &pull)| factors[partner.place as usize] * f64::from(pull)).sum()
}

/// The lanes are spelt out, so that the order of the sum does not depend on the processor.
#[multiversion(targets = "simd")]
fn dot(pulls: &[f32], factors: &[f64]) -> f64 {
    const LANES: usize = 16;
    let (pull_groups, last_pulls) = pulls.as_chunks::<LANES>();
    let (factor_groups, last_factors) = factors[..pulls.len()].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (pulls, factors) in pull_groups.iter().zip(factor_groups) {
        for lane in 0..LANES {
            sums[lane] += f64::from(pulls[lane]) * factors[lane];
        }
    }
    let rest = last_pulls.iter().zip(last_factors).map(|(&pull, factor)| f64::from(pull) * factor);
    sums.into_iter().chain(rest).sum()
}
