//! Simulation against exact laws and the literal rule.

use netplace::generate::{Map, Social};
use netplace::theory::Classes;

use crate::*;

/// Each of many separate pairs gives one walk from a random home, so the cells have the chances f_i K_ij.
fn assert_stops_follow_k(places: &Places, weights: &[f64]) {
    const WALKS: i64 = 200_000;
    let pairs = Network::from_ties((0..WALKS).map(|pair| (2 * pair, 2 * pair + 1)));
    for q in QS.into_iter().chain([0.05]) {
        let embedding = embedder(places, q, 5, StarRule::default()).embed(&pairs, 0);
        let homes: Vec<u32> = embedding.places().collect();
        let mut counts = vec![vec![0.0; places.count()]; places.count()];
        for (node, source) in embedding.sources().enumerate().filter(|&(node, source)| node != source as usize) {
            counts[homes[source as usize] as usize][homes[node] as usize] += 1.0;
        }
        let (mut chi_square, mut freedom) = (0.0, -1.0);
        for (from, law) in reference::stops(&reference::steps(places, weights), q).iter().enumerate() {
            for (count, chance) in counts[from].iter().zip(law) {
                let expected = WALKS as f64 * places.attractiveness()[from] * chance;
                if expected < 1e-6 {
                    assert_eq!(*count, 0.0, "an impossible stop at q = {q}");
                } else {
                    (chi_square, freedom) = (chi_square + (count - expected).powi(2) / expected, freedom + 1.0);
                }
            }
        }
        // Wilson and Hilferty's cube root makes the statistic normal.
        let variance: f64 = 2.0 / (9.0 * freedom);
        let z = (f64::cbrt(chi_square / freedom) - 1.0 + variance) / variance.sqrt();
        assert!(z < 4.0, "chi-square {chi_square} on {freedom} degrees of freedom at q = {q}");
    }
}

#[test]
fn stops_follow_k_on_a_path() {
    assert_stops_follow_k(&map(&[(1, 2), (2, 3), (3, 4), (4, 5)], &[5.0, 1.0, 3.0, 2.0, 4.0]), &[]);
}

#[test]
fn stops_follow_k_on_a_bipartite_map() {
    let grid = Map::grid(3, 3).unwrap().generate(0);
    assert_stops_follow_k(&grid.with_attractiveness((3..12).map(f64::from).collect()).unwrap(), &[]);
}

#[test]
fn stops_follow_k_with_an_island_two_components_and_an_empty_place() {
    assert_stops_follow_k(&broken_map(), &[]);
}

#[test]
fn stops_follow_k_with_weighted_borders() {
    let weights = [4.0, 0.5, 0.0, 1.0, 1.0, 2.0, 7.0];
    assert_stops_follow_k(&broken_map().with_border_weights(weights.to_vec()).unwrap(), &weights);
}

#[test]
fn ensemble_means_match_the_case_worked_by_hand() {
    const RUNS: u32 = 40_000;
    let (friends, places, answers) = hand_case();
    for (q, answer) in answers.into_iter().chain([(1e-6, answers[0].1)]) {
        for (cell, expected) in cells(&ensemble(&friends, &places, q, StarRule::default(), RUNS)).iter().zip(answer) {
            assert_near(cell.mean, expected, SIGMAS * cell.sd / f64::from(RUNS).sqrt());
        }
    }
}

#[test]
fn every_variant_agrees_with_its_literal_rule_and_with_the_network_theory() {
    const RUNS: u32 = 20_000;
    let hubs = Social::barabasi_albert(16, 2).unwrap().generate(4, 0);
    let ties = hubs.ties().iter().map(|&[a, b]| (i64::from(a), i64::from(b)));
    let friends = Network::from_ties(ties.chain([(15, 16), (16, 17), (17, 18), (18, 19), (20, 20)]));
    let (places, q) = (broken_map(), 0.6);
    for sources in [Sources::Uniform, Sources::Degree, Sources::UnassignedDegree] {
        for rule in [1, 2, 3].map(|radius| rule(sources, radius)) {
            let fast = cells(&ensemble(&friends, &places, q, rule, RUNS));
            let (mut literal, mut random) = (vec![0.0; fast.len()], reference::Random(7));
            for _ in 0..RUNS {
                let run = reference::cells(&friends, &reference::embed(&friends, &places, q, rule, &mut random), 8);
                for (mean, count) in literal.iter_mut().zip(run) {
                    *mean += count / f64::from(RUNS);
                }
            }
            let classes = Classes::sample(&friends, rule, 2, Some(RUNS), &Monitor::default()).unwrap();
            for ((fast, literal), theory) in fast.iter().zip(literal).zip(expected_cells(&classes, &places, q)) {
                let tolerance = SIGMAS * fast.sd * (2.0 / f64::from(RUNS)).sqrt();
                assert_near(fast.mean, literal, tolerance);
                assert_near(fast.mean, theory, tolerance);
            }
        }
    }
}

/// 3 places keep one small block, 600 several full ones, and 20,000 the sorted lists.
#[test]
fn ensembles_equal_a_plain_count_of_their_runs_at_any_number_of_places() {
    let friends = Social::erdos_renyi(3000, 0.004).unwrap().generate(1, 0);
    for count in [3, 600, 20_000] {
        let embedder = embedder(&Map::ring(count).unwrap().generate(0), 0.3, 2, StarRule::default());
        let mut plain = std::collections::BTreeMap::<[u32; 2], [f64; 5]>::new();
        let runs = (0..5).map(|run| embedder.embed(&friends, run));
        for (run, embedding) in runs.clone().enumerate() {
            let homes: Vec<u32> = embedding.places().collect();
            for [a, b] in friends.ties().iter().map(|tie| tie.map(|end| homes[end as usize])) {
                plain.entry([a.min(b), a.max(b)]).or_default()[run] += 1.0;
            }
        }
        let mut merged = embedder.embed(&friends, 0).tally(&friends);
        merged.merge(embedder.ensemble(&friends, 1..4, &Monitor::default()).unwrap());
        merged.merge(embedder.embed(&friends, 4).tally(&friends));
        for ensemble in [embedder.ensemble(&friends, 0..5, &Monitor::default()).unwrap(), merged] {
            let mut expected = plain.iter();
            ensemble.for_each_pair(|pair, ties| {
                let (plain_pair, counts) = expected.next().unwrap();
                let mean = counts.iter().sum::<f64>() / 5.0;
                assert_eq!((pair, ties.mean), (*plain_pair, mean));
                assert_near(
                    ties.sd,
                    (counts.iter().map(|count| (count - mean).powi(2)).sum::<f64>() / 4.0).sqrt(),
                    1e-9,
                );
            });
            assert!(expected.next().is_none());
        }
    }
}

#[test]
fn editing_one_tie_moves_few_people_and_q_moves_no_star() {
    let friends = Social::erdos_renyi(5000, 0.002).unwrap().generate(1, 0);
    let places = Map::voronoi(50).unwrap().generate(1);
    let label = |end: u32| i64::from(end) + 1;
    let ties = friends.ties()[1..].iter().map(|&[a, b]| (label(a), label(b)));
    let edited = Network::from_ties(ties.chain((1..=5000).map(|node| (node, node))));
    let [local, global] = [0.9, 0.01].map(|q| embedder(&places, q, 3, StarRule::default()));
    let before = local.embed(&friends, 0);
    assert!(before.places().zip(local.embed(&edited, 0).places()).filter(|(a, b)| a != b).count() < 50);
    assert!(before.sources().eq(global.embed(&friends, 0).sources()));
}

#[test]
fn bad_parameters_are_refused_by_value() {
    for q in [-0.1, 1.5, f64::NAN] {
        let error = Embedder::new(&broken_map(), Model::new(q, 1)).err().unwrap();
        assert_eq!(error.to_string(), format!("q is {q}, but it must be a number from 0 to 1"));
    }
    let refusal = |values: [f64; 2]| Places::new(network(&[(1, 2)]), values.to_vec()).unwrap_err().to_string();
    assert!(refusal([1.0, -2.0]).contains("place 2 is -2"));
    assert!(refusal([0.0, 0.0]).contains("total"));
}
