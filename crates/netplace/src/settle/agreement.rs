//! What a law wants, against what settling reached.

use super::regions::Regions;
use super::wanted::Summary;
use crate::geography::{DistanceClasses, Geography};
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
    /// Σ min(wanted, reached) over the classes of distance.
    pub by_distance: f64,
    /// The same over the pairs of regions.
    pub by_regions: f64,
    /// The number of regions.
    pub regions: usize,
}

impl Agreement {
    pub(super) fn new(
        ensemble: &Ensemble,
        wanted: &Summary,
        geography: &Geography,
        classes: &DistanceClasses,
        regions: &Regions,
    ) -> Self {
        let (lookup, mut reached) = (classes.lookup(geography), Summary::empty(regions));
        let all_ties = ensemble.ties();
        ensemble.for_each_pair(|[a, b], ties| {
            reached.by_class[lookup.class(a, b)] += ties.mean / all_ties;
            reached.by_region_pair[regions.pair_of(a, b)] += ties.mean / all_ties;
        });
        let is_used = |class: &usize| wanted.by_class[*class] > 0.0 || reached.by_class[*class] > 0.0;
        let shown = (0..classes.bounds.len()).rfind(is_used).map_or(1, |last| last + 1);
        Self {
            measure: geography.metric.measure(),
            bounds: classes.bounds[..shown].to_vec(),
            wanted: wanted.by_class[..shown].to_vec(),
            reached: reached.by_class[..shown].to_vec(),
            by_distance: overlap(&wanted.by_class, &reached.by_class),
            by_regions: overlap(&wanted.by_region_pair, &reached.by_region_pair),
            regions: regions.count,
        }
    }
}

fn overlap(wanted: &[f64], reached: &[f64]) -> f64 {
    wanted.iter().zip(reached).map(|(wanted, &reached)| wanted.min(reached)).sum()
}
