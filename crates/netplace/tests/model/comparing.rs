//! Observed ties against the model as a null.

use netplace::analysis::{self, Observed};

use crate::*;

#[test]
fn compare_flags_little_in_the_models_own_data_and_finds_a_planted_excess() {
    let (friends, places) = setting();
    let null = embedder(&places, 0.5, 1, StarRule::default());
    let compare = |counts: Vec<_>| {
        analysis::compare(&null, &friends, &Observed::new(&places, counts).unwrap(), 199, &Monitor::default()).unwrap()
    };
    let (mut shares, mut with_discoveries) = (Vec::new(), 0);
    for seed in 100..140 {
        let pairs = compare(counts(&friends, &places, 0.5, seed)).pairs;
        assert!(pairs.iter().all(|test| test.p_value >= 0.01 && test.fdr >= test.p_value));
        shares.push(pairs.iter().filter(|test| test.p_value <= 0.05).count() as f64 / pairs.len() as f64);
        with_discoveries += u32::from(pairs.iter().any(|test| test.fdr <= 0.05));
    }
    let (mean, error) = mean_and_error(&shares);
    assert!(mean > 0.01 && mean < 0.05 + 3.0 * error, "{mean} of pairs have p under 0.05");
    // Of 40 data sets with a chance of 5% each, more than 7 has a chance under 1 in 1,000.
    assert!(with_discoveries <= 7, "{with_discoveries} data sets had a discovery");

    let mut planted = counts(&friends, &places, 0.5, 100);
    planted.push(([3, 17], Some(150.0)));
    let flagged: Vec<_> = compare(planted).pairs.into_iter().filter(|test| test.fdr <= 0.05).collect();
    assert_eq!(flagged.iter().map(|test| test.pair).collect::<Vec<_>>(), [[3, 17]]);

    for factor in [10.0, 1.0, 0.99] {
        let scaled =
            counts(&friends, &places, 0.5, 100).into_iter().map(|(pair, ties)| (pair, ties.map(|n| factor * n)));
        assert!((compare(scaled.collect()).scale - factor).abs() < 1e-12);
    }
    // Without the ties inside places the total varies from run to run, which is no reason to scale.
    let between = counts(&friends, &places, 0.5, 100).into_iter().filter(|([a, b], _)| a != b);
    assert_eq!(compare(between.collect()).scale, 1.0);
}

#[test]
fn the_tests_of_the_whole_table_reject_at_their_nominal_rate_and_see_a_wrong_q() {
    const DATA_SETS: u32 = 400;
    let friends = Social::watts_strogatz(600, 8, 0.1).unwrap().generate(1, 0);
    let places = Map::voronoi(10).unwrap().generate(1);
    let p_values = |q: f64, seed: u64| {
        let observed = Observed::new(&places, counts(&friends, &places, q, seed)).unwrap();
        let null = embedder(&places, 0.5, seed + 10_000, StarRule::default());
        let found = analysis::compare(&null, &friends, &observed, 39, &Monitor::default()).unwrap();
        [found.within.unwrap(), found.by_distance, found.overall].map(|test| test.p_value)
    };
    let under_the_null: Vec<_> = (0..DATA_SETS.into()).map(|seed| p_values(0.5, seed)).collect();
    for test in 0..3 {
        for level in [0.05, 0.5] {
            assert_chance(under_the_null.iter().filter(|p| p[test] <= level).count(), DATA_SETS, level);
        }
    }
    assert_eq!(p_values(1.0, 1)[..2], [0.05, 0.025]);
}
