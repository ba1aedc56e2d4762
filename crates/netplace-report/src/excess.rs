//! The ties that exceed random mixing. The strongest pairs would only be those of the largest places.

use netplace::Tie;

/// A pair is drawn if it has this many times the ties of random mixing,
const LEAST_RATIO: f64 = 1.5;
/// and, where ties were counted once, exceeds them by so many standard deviations of a Poisson count with one to spare.
const LEAST_SCORE: f64 = 2.5;

/// Up to `count` pairs of different places, the clearest first, each with its ties beyond those of random mixing.
///
/// Random mixing keeps each place's number of tie ends. `is_one_run` says that the ties carry the noise of a sample.
pub fn beyond_random_mixing(
    ties: impl Iterator<Item = (Tie, f64)> + Clone,
    places: usize,
    is_one_run: bool,
    count: usize,
) -> Vec<(Tie, f64)> {
    let mut ends = vec![0.0; places];
    for ([a, b], ties) in ties.clone() {
        ends[a as usize] += ties;
        ends[b as usize] += ties;
    }
    let all_ends: f64 = ends.iter().sum();
    let scored = |([a, b], ties): (Tie, f64)| {
        let random = ends[a as usize] * ends[b as usize] / all_ends;
        let score = (ties - random) / (random + 1.0).sqrt();
        let is_clear = a != b && ties > LEAST_RATIO * random && (score >= LEAST_SCORE || !is_one_run);
        is_clear.then_some((score, [a, b], ties - random))
    };
    let mut pairs: Vec<(f64, Tie, f64)> = ties.filter_map(scored).collect();
    pairs.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    pairs.into_iter().take(count).map(|(_, pair, excess)| (pair, excess)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn two_large_places_that_mix_at_random_are_not_joined() {
        let ties = [([0, 0], 250.0), ([0, 1], 500.0), ([1, 1], 250.0), ([2, 3], 20.0)];
        let drawn = super::beyond_random_mixing(ties.into_iter(), 4, true, 10);
        assert_eq!(drawn, [([2, 3], 20.0 - 400.0 / 2040.0)]);
    }
}
