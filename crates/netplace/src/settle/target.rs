//! What settling aims at: a law's shares of ties, summed by class of distance and by pair of regions.
//!
//! Matching a table of places cell by cell would fit its noise, since most cells expect far less than one tie.
//!
//! The shares by pair of regions of a sparse sample of n ties are shrunk by empirical Bayes, as under a Dirichlet prior:
//!
//! ```text
//! aim = (n × share + w × prior) / (n + w)
//! ```
//!
//! The prior mixes ties at random within each class of distance, and leave-one-out cross-validation picks the weight w.
//! Summing a law takes one pass over its rows.

use rayon::prelude::*;

use super::regions::Regions;
use crate::data::geography::{Geography, Lookup, MOST_CLASSES, Partners};
use crate::{Law, Places, Result};

/// Shares of ties. Each list sums to 1.
#[derive(Clone)]
pub(super) struct Summary {
    pub(super) by_class: [f64; MOST_CLASSES],
    pub(super) by_region_pair: Vec<f64>,
}

impl Summary {
    pub(super) fn empty(regions: &Regions) -> Self {
        Self { by_class: [0.0; MOST_CLASSES], by_region_pair: vec![0.0; regions.pairs().count()] }
    }
}

pub(super) struct Target {
    /// The law as it was given, which a placement is scored against.
    pub(super) law: Summary,
    /// What the chain aims at: the same, with the sampling noise of a sparse table shrunk away.
    pub(super) aim: Summary,
    /// The shares by class of distance if people mixed at random.
    pub(super) at_random: [f64; MOST_CLASSES],
    /// For an observed table only.
    pub(super) by_place: Option<ByPlace>,
}

pub(super) struct ByPlace {
    /// Each place's share of all tie ends: the table's row sum.
    tie_ends: Vec<f64>,
    /// The share of all ties that lie inside each place: the table's diagonal.
    pub(super) inside: Vec<f64>,
    /// The ties behind the table, if it is taken for a sample.
    sample_size: Option<f64>,
}

impl Target {
    /// The tie ends that each place should have, with so many `people` in it, in a network of so many `ties`.
    pub(super) fn tie_ends(&self, people: &[u32], ties: f64) -> Vec<f64> {
        if let Some(table) = &self.by_place {
            return table.tie_ends.iter().map(|share| share * 2.0 * ties).collect();
        }
        let mean_degree = 2.0 * ties / people.iter().map(|&count| f64::from(count)).sum::<f64>();
        people.iter().map(|&count| f64::from(count) * mean_degree).collect()
    }

    /// How many times smaller than a network of so many `ties` the sample behind the law is, or else 1.
    pub(super) fn shortfall(&self, ties: f64) -> f64 {
        let sample_size = self.by_place.as_ref().and_then(|table| table.sample_size);
        sample_size.map_or(1.0, |size| (ties / size).max(1.0))
    }
}

pub(super) fn target(
    law: &Law,
    smooth: Option<bool>,
    places: &Places,
    geography: &Geography,
    classes: &Lookup,
    regions: &Regions,
) -> Result<Target> {
    let sampled = geography.is_sampled();
    let shares = law.shares(places, geography, sampled)?;
    let mut target = Summary::empty(regions);
    for (pair, by_class) in cross_table(classes, regions, |origin| shares.row(origin)).iter().enumerate() {
        target.by_region_pair[pair] = by_class.iter().sum();
        add_to(&mut target.by_class, by_class);
    }
    // The tilt needs these only roughly, so a sample of the pairs will do.
    let partners = Partners::new(geography, places.attractiveness(), true);
    let mut at_random = [0.0; MOST_CLASSES];
    for by_class in cross_table(classes, regions, |origin| mixed_row(&partners, places.attractiveness(), origin)) {
        add_to(&mut at_random, &by_class);
    }

    let mut aim = target.clone();
    let Law::Observed(counts) = law else { return Ok(Target { law: target, aim, at_random, by_place: None }) };
    let row_sum_and_diagonal = |origin: u32| {
        let row = shares.row(origin);
        let inside = row.iter().filter(|entry| entry.0 == origin);
        (row.iter().map(|entry| entry.1).sum::<f64>(), inside.map(|entry| entry.1).sum::<f64>())
    };
    let (tie_ends, inside): (Vec<f64>, Vec<f64>) =
        (0..places.count() as u32).into_par_iter().map(row_sum_and_diagonal).unzip();
    let is_sample = smooth.unwrap_or_else(|| counts.looks_like_a_sample(geography.inhabited.len()));
    let sample_size = is_sample.then(|| counts.sample_size(geography.inhabited.len()));
    if let Some(ties) = sample_size {
        let partners = Partners::new(geography, &tie_ends, sampled);
        let mixed = cross_table(classes, regions, |origin| mixed_row(&partners, &tie_ends, origin));
        shrink(&mut aim.by_region_pair, &by_distance_alone(&mixed, &target.by_class), ties);
    }
    Ok(Target { law: target, aim, at_random, by_place: Some(ByPlace { tie_ends, inside, sample_size }) })
}

/// Of the tables by pair of regions and class of distance.
pub(super) fn bytes(regions: usize) -> usize {
    (3 * size_of::<[f64; MOST_CLASSES]>() / 2 + 16) * regions * regions
}

fn add_to(sums: &mut [f64; MOST_CLASSES], more: &[f64; MOST_CLASSES]) {
    for (sum, more) in sums.iter_mut().zip(more) {
        *sum += more;
    }
}

/// The sum of the rows for each pair of regions and class of distance. A region's rows are added in order, on one thread.
fn cross_table(
    classes: &Lookup,
    regions: &Regions,
    row: impl Fn(u32) -> Vec<(u32, f64)> + Sync,
) -> Vec<[f64; MOST_CLASSES]> {
    let from_region = |members: &Vec<u32>| {
        let mut sums = vec![[0.0; MOST_CLASSES]; regions.count];
        for &origin in members {
            for (place, share) in row(origin) {
                sums[usize::from(regions.of_place[place as usize])][classes.class(origin, place)] += share;
            }
        }
        sums
    };
    let by_region: Vec<_> = regions.members().par_iter().with_max_len(1).map(from_region).collect();
    let mut table = vec![[0.0; MOST_CLASSES]; regions.pairs().count()];
    for (from, sums) in (0..).zip(&by_region) {
        for (to, by_class) in (0..).zip(sums) {
            add_to(&mut table[regions.pairs().number(from, to)], by_class);
        }
    }
    table
}

/// A place's shares of ties if tie ends met at random.
fn mixed_row(partners: &Partners, tie_ends: &[f64], origin: u32) -> Vec<(u32, f64)> {
    let own = tie_ends[origin as usize];
    if own == 0.0 {
        return Vec::new();
    }
    let share = |place: u32, stands_for: f32| (place, own * tie_ends[place as usize] * f64::from(stands_for));
    partners.of(origin).into_iter().map(|partner| share(partner.place, partner.stands_for)).collect()
}

/// The shares by pair of regions when ties mix at random within each class of distance.
fn by_distance_alone(mixed: &[[f64; MOST_CLASSES]], by_class: &[f64; MOST_CLASSES]) -> Vec<f64> {
    let mut totals = [0.0; MOST_CLASSES];
    for cell in mixed {
        add_to(&mut totals, cell);
    }
    let rescaled = |cell: &[f64; MOST_CLASSES]| {
        let classes = (0..MOST_CLASSES).filter(|&class| totals[class] > 0.0);
        classes.map(|class| by_class[class] * cell[class] / totals[class]).sum()
    };
    mixed.iter().map(rescaled).collect()
}

/// Moves the shares of a sample of `ties` toward `prior`, as far as best predicts each tie from all the others.
fn shrink(shares: &mut [f64], prior: &[f64], ties: f64) {
    let leave_one_out = |weight: f64| -> f64 {
        let seen = shares.iter().zip(prior).filter(|(share, _)| **share > 0.0);
        let chance = |share: f64, prior: f64| ((share * ties - 1.0).max(0.0) + weight * prior) / (ties - 1.0 + weight);
        seen.map(|(&share, &prior)| share * libm::log(chance(share, prior).max(f64::MIN_POSITIVE))).sum()
    };
    let candidates = (0..=100).into_par_iter().map(|step| libm::exp(f64::from(step) / 4.0));
    let scored: Vec<(f64, f64)> = candidates.map(|weight| (leave_one_out(weight), weight)).collect();
    let weight = scored.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1);
    for (share, prior) in shares.iter_mut().zip(prior) {
        *share = (*share * ties + weight * prior) / (ties + weight);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_is_shrunk_away_and_a_real_difference_is_kept() {
        let prior = [0.25; 4];
        let (mut noisy, mut different) = ([0.26, 0.24, 0.27, 0.23], [0.7, 0.1, 0.1, 0.1]);
        shrink(&mut noisy, &prior, 100.0);
        shrink(&mut different, &prior, 10_000.0);
        assert!((noisy[2] - 0.25).abs() < 1e-3 && (different[0] - 0.7).abs() < 1e-3, "{noisy:?} {different:?}");
    }

    #[test]
    fn the_prior_gets_the_weight_that_best_predicts_each_tie_from_the_others() {
        let (counts, prior) = ([9.0, 6.0, 2.0, 1.0, 1.0, 1.0, 0.0, 0.0], [0.125; 8]);
        let mut shares = counts.map(|ties| ties / 20.0);
        shrink(&mut shares, &prior, 20.0);
        let score = |weight: f64| -> f64 {
            let seen = counts.iter().filter(|&&ties| ties > 0.0);
            seen.map(|ties| ties * libm::log((ties - 1.0 + weight / 8.0) / (19.0 + weight))).sum()
        };
        let best =
            (10..1000).map(|step| f64::from(step) / 10.0).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap();
        let weight = 20.0 * shares[7] / (0.125 - shares[7]);
        assert!(libm::log(weight / best).abs() < 0.25, "{weight} against {best}");
    }

    #[test]
    fn at_random_a_pair_of_places_has_the_product_of_their_tie_ends() {
        let geography = Geography::new(&crate::data::generate::Map::ring(3).unwrap().generate(1)).unwrap();
        let tie_ends = [0.5, 0.375, 0.125];
        let row = mixed_row(&Partners::new(&geography, &tie_ends, false), &tie_ends, 0);
        assert_eq!(row, [(0, 0.25), (1, 0.1875), (2, 0.0625)]);
    }

    #[test]
    fn by_distance_alone_each_class_is_shared_as_at_random() {
        let classes = |near: f64, far: f64| std::array::from_fn(|class| [near, far, 0.0][class.min(2)]);
        let shares = by_distance_alone(&[classes(0.25, 0.125), classes(0.25, 0.375)], &classes(0.75, 0.25));
        assert_eq!(shares, [0.4375, 0.5625]);
    }
}
