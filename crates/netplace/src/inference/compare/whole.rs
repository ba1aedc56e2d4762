//! Tests of the whole table.
//!
//! The data is treated as one run more: the mean table includes it, and it is measured as each run is. Under the null
//! its rank among the runs is then uniform, so the p-values are exact however the ties depend on each other.
//! A profile is a table's shares by class of distance.
//!
//! These are Monte Carlo tests (Barnard, 1963). Each statistic but the share inside places is 1 − overlap with the mean
//! table, and its p-value is (1 + the runs that are at least as far off) / (R + 1).

use crate::numerics::Band;

/// Shares that differ by less than this differ by rounding.
const ROUNDING: f64 = 1e-12;

/// One measure of the whole table.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TableTest {
    /// The measure in the data.
    pub observed: f64,
    /// The measure in the runs.
    pub expected: Band,
    /// From the data's rank among the runs.
    pub p_value: f64,
    /// The least p-value that so many runs can give. It is 1 for a measure that is the same in every table.
    pub least_p_value: f64,
}

impl TableTest {
    /// For a measure that speaks against the null when it is large.
    pub(super) fn of_excess(observed: f64, runs: &[f64]) -> Self {
        let p_value = share_of_tables(runs, |value| value >= observed - ROUNDING);
        let is_constant = runs.iter().all(|value| (value - observed).abs() <= ROUNDING);
        let least_p_value = if is_constant { 1.0 } else { share_of_tables(runs, |_| false) };
        Self { observed, expected: band(runs.iter().copied()), p_value, least_p_value }
    }
}

/// The share of ties in one class of distance.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct DistanceShare {
    /// In the data.
    pub observed: f64,
    /// In the runs.
    pub expected: Band,
}

pub(super) fn within(profile: &[f64], run_profiles: &[Vec<f64>]) -> TableTest {
    let runs: Vec<f64> = run_profiles.iter().map(|run| run[0]).collect();
    let excess = TableTest::of_excess(profile[0], &runs);
    let shortfall = share_of_tables(&runs, |value| value <= profile[0] + ROUNDING);
    let two_sided = |p_value: f64| (2.0 * p_value).min(1.0);
    TableTest {
        p_value: two_sided(excess.p_value.min(shortfall)),
        least_p_value: two_sided(excess.least_p_value),
        ..excess
    }
}

pub(super) fn by_distance(profile: &[f64], run_profiles: &[Vec<f64>]) -> TableTest {
    let tables = (run_profiles.len() + 1) as f64;
    let mean_share = |class: usize| (profile[class] + run_profiles.iter().map(|run| run[class]).sum::<f64>()) / tables;
    let mean: Vec<f64> = (0..profile.len()).map(mean_share).collect();
    let to_move =
        |shares: &[f64]| shares.iter().zip(&mean).map(|(share, mean)| (share - mean).abs()).sum::<f64>() / 2.0;
    let runs: Vec<f64> = run_profiles.iter().map(|run| to_move(run)).collect();
    TableTest::of_excess(to_move(profile), &runs)
}

pub(super) fn shares(profile: &[f64], run_profiles: &[Vec<f64>]) -> Vec<DistanceShare> {
    let share = |(class, &observed): (usize, &f64)| DistanceShare {
        observed,
        expected: band(run_profiles.iter().map(|run| run[class])),
    };
    profile.iter().enumerate().map(share).collect()
}

/// The share of all tables that are as extreme as the data, itself included.
fn share_of_tables(runs: &[f64], is_as_extreme: impl Fn(f64) -> bool) -> f64 {
    (runs.iter().filter(|&&value| is_as_extreme(value)).count() + 1) as f64 / (runs.len() + 1) as f64
}

fn band(values: impl Iterator<Item = f64>) -> Band {
    Band::of(values).expect("there are two runs or more")
}
