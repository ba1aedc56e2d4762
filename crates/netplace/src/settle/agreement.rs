//! A law's target, against what settling achieved.

use std::iter::zip;

use super::regions::Regions;
use super::target::{Summary, Target};
use crate::data::geography::{DistanceClasses, Geography};
use crate::numerics::overlap;
use crate::{Ensemble, Measure};

/// The outcome of [`Settler::agreement`](crate::Settler::agreement).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Agreement {
    /// What the distances are measured in.
    pub measure: Measure,
    /// The greatest distance in each class. The first class is within a place, and the others double.
    pub bounds: Vec<f64>,
    /// The law's share of ties in each class.
    pub wanted: Vec<f64>,
    /// The placement's share of ties in each class.
    pub reached: Vec<f64>,
    /// Σ min(target, achieved) over the classes of distance.
    pub by_distance: f64,
    /// The same over the pairs of regions.
    pub by_regions: f64,
    /// What `by_regions` would be on average for as many ties drawn independently from the law. It is low where most
    /// pairs of regions should have less than one tie.
    pub by_regions_of_sample: f64,
    /// The share of the law's ties that smoothing moved to another pair of regions before settling. It is 0 unless the
    /// law is a table that was [taken for a sample](crate::Settling::smooth).
    pub smoothed: f64,
    /// The number of regions.
    pub regions: usize,
}

impl Agreement {
    pub(super) fn new(
        ensemble: &Ensemble,
        Target { law: target, aim, .. }: &Target,
        geography: &Geography,
        classes: &DistanceClasses,
        regions: &Regions,
    ) -> Self {
        let (lookup, mut achieved) = (classes.lookup(geography), Summary::empty(regions));
        let all_ties = ensemble.ties_between_households();
        ensemble.for_each_pair(|[a, b], ties| {
            let ties = if a == b { ties.mean - ensemble.household_ties_at(a) } else { ties.mean };
            if ties > 0.0 {
                achieved.by_class[lookup.class(a, b)] += ties / all_ties;
                achieved.by_region_pair[regions.pair_of(a, b)] += ties / all_ties;
            }
        });
        let is_used = |class: &usize| target.by_class[*class] > 0.0 || achieved.by_class[*class] > 0.0;
        let shown = (0..classes.bounds.len()).rfind(is_used).map_or(1, |last| last + 1);
        Self {
            measure: geography.metric.measure(),
            bounds: classes.bounds[..shown].to_vec(),
            wanted: target.by_class[..shown].to_vec(),
            reached: achieved.by_class[..shown].to_vec(),
            by_distance: overlap(zip(target.by_class, achieved.by_class)),
            by_regions: overlap(zip(target.by_region_pair.iter().copied(), achieved.by_region_pair)),
            by_regions_of_sample: overlap_of_sample(&target.by_region_pair, all_ties.round()),
            smoothed: target
                .by_region_pair
                .iter()
                .zip(&aim.by_region_pair)
                .map(|(law, aim)| (law - aim).max(0.0))
                .sum(),
            regions: regions.count,
        }
    }
}

/// The mean overlap of `shares` with a multinomial sample of them. By de Moivre's formula, a binomial count falls
/// short of its mean n p by k (1 − p) P(k) on average, where k is the first whole number above n p.
fn overlap_of_sample(shares: &[f64], ties: f64) -> f64 {
    let shortfall = |&share: &f64| {
        let above = (ties * share).floor() + 1.0;
        if share <= 0.0 || above > ties {
            return 0.0;
        }
        let log_ways = libm::lgamma(ties + 1.0) - libm::lgamma(above + 1.0) - libm::lgamma(ties - above + 1.0);
        let log_chance = log_ways + above * libm::log(share) + (ties - above) * libm::log1p(-share);
        above * (1.0 - share) * libm::exp(log_chance)
    };
    1.0 - shares.iter().map(shortfall).sum::<f64>() / ties.max(1.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_overlap_of_a_sample_is_the_mean_over_all_samples() {
        // Two ties on shares of 3/4 and 1/4 overlap 3/4, 3/4 and 1/4 with the chances 9/16, 6/16 and 1/16.
        assert!((super::overlap_of_sample(&[0.75, 0.0, 0.25], 2.0) - 11.5 / 16.0).abs() < 1e-12);
        assert_eq!(super::overlap_of_sample(&[1.0], 7.0), 1.0);
    }
}
