//! The pairs of places whose ties exceed random mixing. The strongest pairs would only be those of the largest places.
//!
//! Each pair gets a one-sided exact Poisson test, and Holm's step-down procedure (Holm, 1979, Scandinavian Journal of
//! Statistics 6:65) holds the chance of any false pair to [`LEVEL`]. The false discovery rate would be the weaker
//! promise: readers point at single lines.

use netplace::Tie;

/// The family-wise error rate.
pub(crate) const LEVEL: f64 = 0.05;
/// A pair needs more than this many times the ties of random mixing, since enough ties make any excess significant.
pub(crate) const LEAST_RATIO: f64 = 1.5;

/// The ties of one pair of places, over the runs.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) places: Tie,
    pub(crate) mean: f64,
    /// The standard deviation between runs; 0 without several runs.
    pub(crate) sd: f64,
}

/// What is known of each place, from which its ties under random mixing follow.
pub(crate) struct RandomMixing<'a> {
    people: &'a [f64],
    all_people: f64,
    ends: Vec<f64>,
    all_ends: f64,
    /// The tie ends that lead to another place.
    outward: Vec<f64>,
}

impl<'a> RandomMixing<'a> {
    /// `least_degree` stands in for the ties of a table that leaves out its weak pairs, and is 0 for a whole table.
    pub(crate) fn new(pairs: impl Iterator<Item = Pair>, people: &'a [f64], least_degree: f64) -> Self {
        let (mut ends, mut outward) = (vec![0.0; people.len()], vec![0.0; people.len()]);
        for Pair { places: [a, b], mean, .. } in pairs {
            for place in [a as usize, b as usize] {
                ends[place] += mean;
                outward[place] += if a == b { 0.0 } else { mean };
            }
        }
        for (ends, people) in ends.iter_mut().zip(people) {
            *ends = f64::max(*ends, least_degree * people);
        }
        Self { people, all_people: people.iter().sum(), all_ends: ends.iter().sum(), ends, outward }
    }

    /// The pairs of different places that could have had a tie.
    pub(crate) fn possible_pairs(&self) -> usize {
        let places = self.ends.iter().filter(|&&ends| ends > 0.0).count();
        places * places.saturating_sub(1) / 2
    }

    /// The ties if tie ends meet at random (the configuration model), or if either place's outward ties go to random
    /// people, whichever is more. A hub's ties go to people and not to tie ends, so the first alone would join its
    /// place to every other.
    fn ties(&self, places: Tie) -> f64 {
        let [a, b] = places.map(|place| place as usize);
        let to_people =
            |from: usize, to: usize| self.outward[from] * self.people[to] / (self.all_people - self.people[from]);
        (self.ends[a] * self.ends[b] / self.all_ends).max(to_people(a, b)).max(to_people(b, a))
    }

    /// The pairs of different places that exceed random mixing, each with its excess, by falling Pearson residual.
    ///
    /// `runs` is `None` for expected ties, which have no noise and so need no test.
    pub(crate) fn exceeded_by(&self, pairs: impl Iterator<Item = Pair>, runs: Option<f64>) -> Vec<(Tie, f64)> {
        let between = pairs.filter(|pair| pair.places[0] != pair.places[1]);
        let mut found: Vec<(Pair, f64)> = between
            .map(|pair| (pair, self.ties(pair.places)))
            .filter(|(pair, random)| pair.mean > LEAST_RATIO * random)
            .collect();
        if let Some(runs) = runs {
            let p_values: Vec<f64> = found.iter().map(|&(pair, random)| p_value(pair, random, runs)).collect();
            let limit = holm_limit(p_values.clone(), self.possible_pairs());
            found = found.into_iter().zip(p_values).filter(|entry| entry.1 < limit).map(|entry| entry.0).collect();
        }
        let residual = |(pair, random): &(Pair, f64)| (pair.mean - random) / (random + 1.0).sqrt();
        found.sort_unstable_by(|a, b| residual(b).total_cmp(&residual(a)).then(a.0.places.cmp(&b.0.places)));
        found.into_iter().map(|(pair, random)| (pair.places, pair.mean - random)).collect()
    }
}

/// Tests the sum over the runs. Where ties come in lumps, so that runs vary more than Poisson counts do, the sum is
/// first divided by that dispersion (quasi-Poisson; Wedderburn, 1974, Biometrika 61:439).
fn p_value(pair: Pair, random: f64, runs: f64) -> f64 {
    let weight = runs / (pair.sd * pair.sd / pair.mean).max(1.0);
    poisson_tail(weight * pair.mean, weight * random)
}

/// The chance of `count` or more, as the series of the regularised incomplete gamma function (Abramowitz and Stegun,
/// 6.5.29). It converges geometrically for a `count` above the `mean`.
fn poisson_tail(count: f64, mean: f64) -> f64 {
    let terms = (1..).scan(1.0, |term, more| {
        *term *= mean / (count + f64::from(more));
        Some(*term)
    });
    let series = 1.0 + terms.take_while(|&term| term > f64::EPSILON).sum::<f64>();
    series * libm::exp(count * libm::log(mean) - mean - libm::lgamma(count + 1.0))
}

/// The p-value below which Holm's procedure rejects. Those of the `tests` that are not listed count as 1.
fn holm_limit(mut p_values: Vec<f64>, tests: usize) -> f64 {
    p_values.sort_unstable_by(f64::total_cmp);
    let first_kept = p_values.into_iter().enumerate().find(|&(rank, p)| p * (tests - rank) as f64 > LEVEL);
    first_kept.map_or(f64::INFINITY, |(_, p)| p)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exceeding(ties: &[(Tie, f64)], sd: f64, people: &[f64], runs: Option<f64>) -> Vec<Tie> {
        let pairs = ties.iter().map(|&(places, mean)| Pair { places, mean, sd });
        RandomMixing::new(pairs.clone(), people, 0.0).exceeded_by(pairs, runs).iter().map(|pair| pair.0).collect()
    }

    #[test]
    fn two_large_places_that_mix_at_random_are_not_joined() {
        let ties = [([0, 0], 250.0), ([0, 1], 500.0), ([1, 1], 250.0), ([2, 3], 20.0)];
        assert_eq!(exceeding(&ties, 0.0, &[100.0, 100.0, 2.0, 2.0], Some(1.0)), [[2, 3]]);
    }

    #[test]
    fn a_small_excess_needs_many_steady_runs_or_no_noise() {
        let (ties, people) = ([([0, 0], 9.0), ([1, 2], 0.1)], [90.0, 5.0, 5.0]);
        let found = |sd, runs| exceeding(&ties, sd, &people, runs).len();
        assert_eq!([found(0.3, Some(10.0)), found(0.3, Some(100.0)), found(1.0, Some(100.0))], [0, 1, 0]);
        assert_eq!(found(0.0, None), 1);
    }

    #[test]
    fn pairs_without_a_tie_count_toward_the_correction() {
        let found = |others: u32| {
            let inside = (2..2 + others).map(|place| ([place, place], 100.0 / f64::from(others)));
            let ties: Vec<_> = inside.chain([([0, 1], 1.0)]).collect();
            let people = [vec![1.0; 2], vec![200.0 / f64::from(others); others as usize]].concat();
            exceeding(&ties, 0.0, &people, Some(1.0)).len()
        };
        assert_eq!([found(1), found(10)], [1, 0]);
    }

    #[test]
    fn the_poisson_tail_agrees_with_scipy() {
        for (count, mean, tail) in [
            (1.0, 0.001, 9.9950016663e-04),
            (6.0, 0.04, 5.4972145103e-12),
            (20.0, 10.0, 3.4543419759e-03),
            (1600.0, 1000.0, 2.5604537165e-68),
        ] {
            assert!((poisson_tail(count, mean) / tail - 1.0).abs() < 1e-9, "{count} at a mean of {mean}");
        }
    }

    #[test]
    fn holm_steps_down_and_counts_the_tests_that_are_not_listed() {
        let p_values = vec![0.04, 0.012, 0.03, 0.016];
        assert_eq!([holm_limit(p_values.clone(), 4), holm_limit(p_values, 5)], [0.03, 0.012]);
    }
}
