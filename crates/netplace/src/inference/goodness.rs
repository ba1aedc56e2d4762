//! Whether a fitted law is farther from the data than sampling noise explains.
//!
//! Two things are looked at: the share of ties that the law misses pair by pair, and its share in each class of
//! distance. The first sees a misfit of any shape in a full table, and the second sees a trend in a sparse one.
//!
//! Pair by pair the statistic is 1 − overlap. Its noise comes from a parametric bootstrap where there is a network, and
//! otherwise from Poisson counts and a dyadic cluster-robust variance. Either takes one pass over the pairs for each table.

use super::Observed;
use super::observed::overlap_of_table;

/// In standard errors. The long tests check that the model's own tables pass this limit and the next.
const NOISE_LIMIT: f64 = 3.5;
/// Ties that share a person miss their expectation by some times as much as independent ties do. A network of a few
/// dense groups can clump more than this, and is then called a misfit.
const MOST_CLUMPING: f64 = 5.0;
/// A share of ties that is not worth a word, however sure.
const NEGLIGIBLE: f64 = 0.01;

/// How a fitted law differs from the data by more than sampling noise.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Misfit {
    /// It misses too many ties, pair by pair.
    #[non_exhaustive]
    ByPair {
        /// 1 − overlap.
        missed: f64,
        /// The most that noise would miss.
        noise: f64,
    },
    /// It has too many or too few ties at some distance.
    #[non_exhaustive]
    ByDistance {
        /// The class of [`Observed::distance_bounds`] that is off by most.
        class: usize,
        /// Its share of the data.
        observed: f64,
        /// Its share of the fitted ties.
        fitted: f64,
    },
}

/// How near a law comes to a table of ties.
pub(super) struct Nearness {
    pub(super) overlap: f64,
    /// The table's share in each class of distance.
    pub(super) by_distance: Vec<f64>,
}

impl Nearness {
    pub(super) fn of(table: impl Iterator<Item = (usize, f64)> + Clone, observed: &Observed, chances: &[f64]) -> Self {
        Self { overlap: overlap_of_table(table.clone(), chances), by_distance: observed.by_distance(table) }
    }
}

/// A law's fit to the data.
pub(super) struct Goodness {
    pub(super) overlap: f64,
    /// The law's share in each class of distance.
    pub(super) by_distance: Vec<f64>,
    pub(super) misfit: Option<Misfit>,
}

impl Goodness {
    /// `simulated` has tables drawn from the law itself, where there is a network to draw them with.
    pub(super) fn new(observed: &Observed, chances: &[f64], simulated: Option<&[Nearness]>) -> Self {
        let data = Nearness::of(observed.with_ties(), observed, chances);
        let fitted = observed.by_distance(chances.iter().copied().enumerate());
        let noise = match simulated {
            Some(tables) => Noise::simulated(tables),
            None => Noise::from_scatter(observed, chances, &fitted),
        };
        Self { misfit: noise.exceeded(&data, &fitted), overlap: data.overlap, by_distance: fitted }
    }
}

struct Noise {
    most_missed: f64,
    /// Of the share in each class of distance.
    standard_errors: Vec<f64>,
}

impl Noise {
    fn simulated(tables: &[Nearness]) -> Self {
        let missed: Vec<f64> = tables.iter().map(|table| 1.0 - table.overlap).collect();
        let far_out = mean(&missed) + NOISE_LIMIT * variance(&missed).sqrt();
        let standard_error = |class: usize| {
            let shares: Vec<f64> = tables.iter().map(|table| table.by_distance[class]).collect();
            variance(&shares).sqrt()
        };
        Self {
            most_missed: missed.iter().copied().fold(far_out, f64::max),
            standard_errors: (0..tables[0].by_distance.len()).map(standard_error).collect(),
        }
    }

    /// With nothing to simulate, pairs may miss a multiple of what independent ties would. A class's error comes from
    /// the scatter of the residuals, and lets pairs that share a place be correlated (Aronow, Samii and Assenova, 2015).
    fn from_scatter(observed: &Observed, chances: &[f64], fitted: &[f64]) -> Self {
        let (total, unit, classes) = (observed.total(), observed.unit(), fitted.len());
        let mut independent_misses = 0.0;
        let mut by_place = vec![vec![0.0; classes]; observed.pairs.places];
        let mut squares = vec![Squares::default(); classes];
        for entry in observed.counted() {
            let (expected, class) = (total * chances[entry.number], observed.distance_class(entry.number));
            let (residual, [a, b]) = (entry.ties - expected, entry.pair);
            independent_misses += unit * poisson_miss(expected / unit);
            by_place[a as usize][class] += residual;
            squares[class].all += residual * residual;
            if a != b {
                by_place[b as usize][class] += residual;
                squares[class].apart += residual * residual;
            }
        }
        let standard_error = |class: usize| {
            // A tie more in another class lowers this one's share too.
            let effect_on_share = |other: usize| f64::from(other == class) - fitted[class];
            let of_place =
                |sums: &Vec<f64>| (0..classes).map(|other| effect_on_share(other) * sums[other]).sum::<f64>();
            let of_pairs = |part: fn(&Squares) -> f64| {
                (0..classes).map(|other| effect_on_share(other).powi(2) * part(&squares[other])).sum::<f64>()
            };
            let clustered = by_place.iter().map(|sums| of_place(sums).powi(2)).sum::<f64>() - of_pairs(|sum| sum.apart);
            clustered.max(of_pairs(|sum| sum.all)).max(unit * total * fitted[class]).sqrt() / total
        };
        Self {
            most_missed: MOST_CLUMPING * independent_misses / total,
            standard_errors: (0..classes).map(standard_error).collect(),
        }
    }

    fn exceeded(&self, data: &Nearness, fitted: &[f64]) -> Option<Misfit> {
        let missed = 1.0 - data.overlap;
        if missed > self.most_missed.max(NEGLIGIBLE) {
            return Some(Misfit::ByPair { missed, noise: self.most_missed });
        }
        let gap = |class: usize| (data.by_distance[class] - fitted[class]).abs();
        let is_off = |&class: &usize| gap(class) > (NOISE_LIMIT * self.standard_errors[class]).max(NEGLIGIBLE);
        let class = (0..fitted.len()).filter(is_off).max_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
        Some(Misfit::ByDistance { class, observed: data.by_distance[class], fitted: fitted[class] })
    }
}

/// Squared residuals in one class of distance.
#[derive(Clone, Default)]
struct Squares {
    all: f64,
    /// Those between two places, which the sums by place hold twice.
    apart: f64,
}

/// The mean shortfall of a Poisson count below its mean, to within a tenth.
fn poisson_miss(mean: f64) -> f64 {
    mean / (1.0 + std::f64::consts::TAU * mean).sqrt().min(1.0 + mean + mean * mean)
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(super) fn variance(values: &[f64]) -> f64 {
    let mean_square = values.iter().map(|value| value.powi(2)).sum::<f64>() / values.len() as f64;
    (mean_square - mean(values).powi(2)).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::Map;

    #[test]
    fn the_shortfall_of_a_poisson_count_is_near_its_exact_value() {
        for mean in [1e-6, 0.05, 0.3, 0.7, 1.0, 1.5, 4.2, 30.0f64] {
            let at_the_mode = libm::exp(mean.floor() * libm::log(mean) - mean - libm::lgamma(mean.floor() + 1.0));
            assert!((poisson_miss(mean) / (mean * at_the_mode) - 1.0).abs() < 0.1, "{mean}");
        }
    }

    fn table(missed: f64, near: f64) -> Nearness {
        Nearness { overlap: 1.0 - missed, by_distance: vec![near, 1.0 - near] }
    }

    #[test]
    fn a_misfit_starts_at_the_stated_number_of_standard_errors() {
        // Standard deviations of 0.02 and 0.01, around 0.1 and 0.5.
        let noise = Noise::simulated(&[table(0.08, 0.49), table(0.12, 0.51)]);
        let verdict = |missed, near| noise.exceeded(&table(missed, near), &[0.5, 0.5]);
        assert_eq!(verdict(0.169, 0.534), None);
        assert!(matches!(verdict(0.171, 0.5), Some(Misfit::ByPair { missed, .. }) if (missed - 0.171).abs() < 1e-12));
        assert!(matches!(verdict(0.1, 0.536), Some(Misfit::ByDistance { fitted: 0.5, .. })));
    }

    #[test]
    fn the_error_of_a_class_sums_over_all_pairs_of_pairs_that_share_a_place() {
        let places = Map::ring(8).unwrap().generate(1);
        let pairs = (0..8).flat_map(|a| (a..8).map(move |b| [a, b]));
        let ties = |[a, b]: [u32; 2]| f64::from(100 + 400 * u32::from(a == 0) + (7 * a + 3 * b) % 20);
        let observed = Observed::new(&places, pairs.map(|pair| (pair, Some(ties(pair))))).unwrap();
        let (chances, total) = (vec![1.0 / 36.0; 36], observed.total());
        let fitted = observed.by_distance(chances.iter().copied().enumerate());
        let errors = Noise::from_scatter(&observed, &chances, &fitted).standard_errors;

        for (class, share) in fitted.iter().enumerate() {
            let term =
                |number, ties| (f64::from(observed.distance_class(number) == class) - share) * (ties - total / 36.0);
            let terms: Vec<_> = observed.counted().map(|entry| (entry.pair, term(entry.number, entry.ties))).collect();
            let (mut clustered, mut independent) = (0.0f64, 0.0);
            for (pair, term) in &terms {
                let touching = terms.iter().filter(|(other, _)| other.iter().any(|place| pair.contains(place)));
                clustered += term * touching.map(|other| other.1).sum::<f64>();
                independent += term * term;
            }
            let expected = clustered.max(independent).max(total * share).sqrt() / total;
            assert!((errors[class] - expected).abs() < 1e-12, "{errors:?} against {expected}");
        }
    }
}
