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

type Counts = Vec<([u32; 2], Option<f64>)>;

/// So many ties drawn independently from the mean table of `runs`.
fn sample_of_mean(runs: &Ensemble, ties: usize, seed: u64) -> Counts {
    let (mut pairs, mut bounds, mut total) = (Vec::new(), Vec::new(), 0.0);
    runs.for_each_pair(|pair, ties| {
        total += ties.mean;
        pairs.push(pair);
        bounds.push(total);
    });
    let mut random = reference::Random(seed);
    let mut draw = |_| {
        let mark = random.uniform() * total;
        (pairs[bounds.partition_point(|&bound| bound < mark)], Some(1.0))
    };
    (0..ties).map(&mut draw).collect()
}

#[test]
fn samples_of_settlings_mean_table_are_rejected_no_more_often_than_stated() {
    const DATA_SETS: u32 = 100;
    let friends = Social::watts_strogatz(200, 6, 0.1).unwrap().generate(1, 0);
    let (places, monitor) = (Map::voronoi(5).unwrap().generate(1), Monitor::default());
    let settler = |seed| {
        let mut settling = netplace::Settling::new(netplace::Law::default(), seed);
        settling.sweeps = 15;
        netplace::Settler::new(&places, settling).unwrap()
    };
    let mean = settler(0).ensemble(&friends, 0..200, &monitor).unwrap();
    let mut p_values = Vec::new();
    for seed in 1..=DATA_SETS.into() {
        let observed = Observed::new(&places, sample_of_mean(&mean, 600, seed)).unwrap();
        let found = analysis::compare(&settler(seed), &friends, &observed, 39, &monitor).unwrap();
        assert_near(found.pairs.iter().map(|test| test.expected.mean).sum(), 600.0, 1e-9);
        p_values.push([found.within.unwrap(), found.by_distance, found.overall].map(|test| test.p_value));
    }
    for test in 0..3 {
        // Of 100 data sets with a chance of 5% each, more than 13 has a chance under 1 in 1,000.
        let rejected = |level: f64| p_values.iter().filter(|p| p[test] <= level).count();
        assert!(rejected(0.05) <= 13 && rejected(0.5) >= 10, "{} and {}", rejected(0.05), rejected(0.5));
    }
}

#[test]
fn every_figure_of_a_comparison_follows_from_the_runs() {
    const RUNS: usize = 59;
    let (friends, places) =
        (Social::watts_strogatz(80, 4, 0.1).unwrap().generate(1, 0), Map::ring(9).unwrap().generate(1));
    let pairs: Vec<[u32; 2]> = (0..9).flat_map(|a| (a..9).map(move |b| [a, b])).collect();
    let null = embedder(&places, 0.3, 1, StarRule::default());
    let table = |run: Ensemble| cells(&run)[9..].iter().map(|ties| ties.mean).collect::<Vec<f64>>();
    let mut tables: Vec<Vec<f64>> =
        (0..RUNS as u32).map(|run| table(null.embed(&friends, run).tally(&friends))).collect();
    let data = table(embedder(&places, 1.0, 2, StarRule::default()).embed(&friends, 0).tally(&friends));
    let observed = Observed::new(&places, pairs.iter().copied().zip(data.iter().copied().map(Some))).unwrap();
    let found = analysis::compare(&null, &friends, &observed, RUNS as u32, &Monitor::default()).unwrap();
    tables.push(data);

    // The data is the last table, and each is scored against all the others.
    let mean_and_sd = |pair: usize, without: usize| {
        let others: Vec<f64> = (0..=RUNS).filter(|&at| at != without).map(|at| tables[at][pair]).collect();
        let (mean, error) = mean_and_error(&others);
        (mean, error * (RUNS as f64).sqrt())
    };
    let score = |at: usize, pair: usize| {
        let (mean, sd) = mean_and_sd(pair, at);
        ((tables[at][pair] + 0.375).sqrt() - (mean + 0.375).sqrt()).abs() / (sd * sd / mean).max(1.0).sqrt()
    };
    let scores: Vec<Vec<f64>> = (0..=RUNS).map(|at| (0..pairs.len()).map(|pair| score(at, pair)).collect()).collect();
    let reaching = |scores: &[f64], least: f64| scores.iter().filter(|&&score| score >= least - 1e-9).count() as f64;
    let rate = |least: f64| reaching(&scores.concat(), least) / (RUNS + 1) as f64 / reaching(&scores[RUNS], least);
    let share_at_least = |values: &[f64]| reaching(values, values[RUNS]) / (RUNS + 1) as f64;
    let two_sided = |values: &[f64]| {
        let negated: Vec<f64> = values.iter().map(|value| -value).collect();
        (2.0 * share_at_least(values).min(share_at_least(&negated))).min(1.0)
    };
    assert_eq!(found.pairs.iter().map(|test| test.pair).collect::<Vec<_>>(), pairs);
    for (pair, test) in found.pairs.iter().enumerate() {
        let ((mean, sd), counts) =
            (mean_and_sd(pair, RUNS), tables.iter().map(|table| table[pair]).collect::<Vec<_>>());
        assert_near(test.z.unwrap(), (counts[RUNS] - mean) / sd, 1e-9);
        assert_near(test.p_value, two_sided(&counts), 1e-12);
        let thresholds = scores[RUNS].iter().filter(|&&least| least <= scores[RUNS][pair]);
        assert_near(test.fdr, thresholds.map(|&least| rate(least)).fold(1.0, f64::min).max(test.p_value), 1e-9);
    }

    let distances = laws::distances(&places);
    let class = |[a, b]: [u32; 2]| {
        observed.distance_bounds().partition_point(|&bound| bound < distances[a as usize][b as usize])
    };
    let shares = |table: &Vec<f64>, cell_of: &dyn Fn(usize) -> usize| {
        let mut shares = vec![0.0; pairs.len()];
        for (pair, ties) in table.iter().enumerate() {
            shares[cell_of(pair)] += ties / 160.0;
        }
        shares
    };
    for (test, cell_of) in
        [(found.overall, &(|pair| pair) as &dyn Fn(usize) -> usize), (found.by_distance, &|pair| class(pairs[pair]))]
    {
        let all: Vec<Vec<f64>> = tables.iter().map(|table| shares(table, cell_of)).collect();
        let mean = |cell: usize| all.iter().map(|shares| shares[cell]).sum::<f64>() / all.len() as f64;
        let to_move = |shares: &Vec<f64>| (0..pairs.len()).map(|cell| (shares[cell] - mean(cell)).abs() / 2.0).sum();
        let moved: Vec<f64> = all.iter().map(to_move).collect();
        assert_near(test.observed, moved[RUNS], 1e-9);
        assert_near(test.expected.mean, mean_and_error(&moved[..RUNS]).0, 1e-9);
        assert_eq!([test.p_value, test.least_p_value], [share_at_least(&moved), 1.0 / 60.0]);
    }
    let inside: Vec<f64> = tables.iter().map(|table| shares(table, &|pair| class(pairs[pair]))[0]).collect();
    let within = found.within.unwrap();
    assert_near(within.observed, inside[RUNS], 1e-12);
    assert_near(found.profile[0].expected.mean, mean_and_error(&inside[..RUNS]).0, 1e-12);
    assert_eq!([within.p_value, within.least_p_value], [two_sided(&inside), 2.0 / 60.0]);
}

#[test]
fn shares_are_refused_until_their_total_is_given_and_a_surplus_is_kept() {
    let (friends, places) = setting();
    let null = embedder(&places, 1.0, 1, StarRule::default());
    let compare = |observed: Observed| analysis::compare(&null, &friends, &observed, 9, &Monitor::default());
    let (ties, total) = (counts(&friends, &places, 0.0, 2), friends.ties().len() as f64);
    let shares =
        Observed::new(&places, ties.iter().map(|&(pair, ties)| (pair, ties.map(|ties| ties / total)))).unwrap();
    assert!(compare(shares.clone()).is_err());
    let scaled = compare(shares.with_total(total).unwrap()).unwrap();
    assert_eq!(
        scaled
            .pairs
            .iter()
            .filter(|test| test.observed > 0.0)
            .map(|test| (test.pair, Some(test.observed)))
            .collect::<Counts>(),
        ties
    );
    assert!(!scaled.has_surplus && scaled.expected_ties == total);

    let between = |factor: f64| {
        let between =
            ties.iter().filter(|([a, b], _)| a != b).map(|&(pair, ties)| (pair, ties.map(|ties| factor * ties)));
        compare(Observed::new(&places, between).unwrap()).unwrap()
    };
    assert!(between(1.0).has_surplus && between(1.0).scale == 1.0 && between(2.0).scale > 2.0);
}

#[test]
fn the_scale_holds_where_a_run_has_less_than_one_counted_tie() {
    let (couple, places) = (network(&[(1, 2)]), map(&[(1, 2)], &[1.0, 1.0]));
    let null = embedder(&places, 0.5, 1, StarRule::default());
    let observed = Observed::new(&places, [([0, 1], Some(100.0))]).unwrap();
    let found = analysis::compare(&null, &couple, &observed, 32, &Monitor::default()).unwrap();
    let apart = 1.0 - null.ensemble(&couple, 0..32, &Monitor::default()).unwrap().within_share();
    assert_near(found.scale, 100.0 / apart, 1e-9);
}
