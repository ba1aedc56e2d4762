//! Fits of q, and the selection of a law.

use netplace::Law;
use netplace::analysis::{self, Observed};
use netplace::theory::Classes;

use crate::*;

fn expected_counts(classes: &Classes, places: &Places, q: f64) -> Vec<([u32; 2], Option<f64>)> {
    let pairs = (0..25).flat_map(|a| (a..25).map(move |b| [a, b]));
    pairs.zip(&expected_cells(classes, places, q)[25..]).map(|(pair, &ties)| (pair, Some(ties))).collect()
}

#[test]
fn a_fit_to_expected_ties_returns_their_q_with_or_without_the_diagonal() {
    let (friends, places) = setting();
    let classes = Classes::sample(&friends, StarRule::default(), 1, Some(400), &Monitor::default()).unwrap();
    for (q, diagonal) in [(0.2, true), (0.7, true), (0.6, false)] {
        let counts = expected_counts(&classes, &places, q).into_iter().filter(|([a, b], _)| diagonal || a != b);
        let observed = Observed::new(&places, counts).unwrap();
        let fit =
            analysis::fit(&places, &observed, Some((&friends, StarRule::default())), 1, &Monitor::default()).unwrap();
        assert_near(fit.q, q, 1e-3);
        assert!(fit.interval[0] < q && q < fit.interval[1] && fit.overlap > 0.999 && fit.too_local.is_none());
    }
}

#[test]
fn a_fit_without_a_network_finds_the_local_share_too() {
    let (friends, places) = setting();
    let steps = reference::stops(&reference::steps(&places, &[]), 0.4);
    let f = places.attractiveness();
    let g: Vec<f64> = (0..25).map(|to| (0..25).map(|from| f[from] * steps[from][to]).sum()).collect();
    let flow = |a: usize, b: usize| ([a as u32, b as u32], Some(1e6 * (0.8 * f[a] * steps[a][b] + 0.2 * g[a] * g[b])));
    let flows: Vec<_> = (0..625).map(|cell| flow(cell / 25, cell % 25)).collect();
    for diagonal in [true, false] {
        let observed = Observed::new(&places, flows.iter().copied().filter(|([a, b], _)| diagonal || a != b)).unwrap();
        let fit = analysis::fit(&places, &observed, None, 1, &Monitor::default()).unwrap();
        assert_near(fit.q, 0.4, 1e-3);
        assert_near(fit.local_share, 0.8, 1e-3);
        let given =
            analysis::fit(&places, &observed, Some((&friends, StarRule::default())), 1, &Monitor::default()).unwrap();
        assert!(given.too_local.is_some());
    }
}

#[test]
fn a_fit_to_half_of_the_homes_is_wider_and_one_to_islands_cannot_tell() {
    let (friends, places) = setting();
    let homes: Vec<_> = embedder(&places, 0.5, 8, StarRule::default()).embed(&friends, 0).places().map(Some).collect();
    let half: Vec<_> = homes.iter().enumerate().map(|(node, home)| home.filter(|_| node % 2 == 0)).collect();
    let fit = |places, homes: &[_]| {
        analysis::fit_to_homes(places, homes, &friends, StarRule::default(), 1, &Monitor::default()).unwrap()
    };
    let [all, some] = [&homes, &half].map(|homes| fit(&places, homes));
    let width = |fit: &analysis::Fit| fit.interval[1] - fit.interval[0];
    assert!(width(&some) > width(&all));
    for fit in [&all, &some] {
        assert_near(fit.q, 0.5, SIGMAS * width(fit) / 3.92);
    }
    let islands = map(&(0..25).map(|place| (place, place)).collect::<Vec<_>>(), &[1.0; 25]);
    assert_eq!(fit(&islands, &homes).interval, [0.0, 1.0]);
}

#[test]
fn a_fit_without_the_network_is_unbiased_on_a_small_world() {
    let (friends, places) = (Social::watts_strogatz(4000, 10, 0.1).unwrap().generate(1, 0), setting().1);
    let classes = Classes::sample(&friends, StarRule::default(), 1, Some(400), &Monitor::default()).unwrap();
    for q in [0.3, 0.4, 0.6] {
        let noise_free = Observed::new(&places, expected_counts(&classes, &places, q)).unwrap();
        assert_near(analysis::fit(&places, &noise_free, None, 1, &Monitor::default()).unwrap().q, q, 0.01);
    }
}

/// `ties` independent draws from `law`.
fn drawn_from(law: &Law, places: &Places, ties: usize) -> Observed {
    let shares = law.on(places).unwrap();
    let (mut pairs, mut running_total, mut total) = (Vec::new(), Vec::new(), 0.0);
    for origin in 0..places.count() as u32 {
        for (other, share) in shares.row(origin) {
            total += share;
            pairs.push([origin, other]);
            running_total.push(total);
        }
    }
    let mut random = reference::Random(1);
    let mut counts = vec![0.0; pairs.len()];
    for _ in 0..ties {
        let drawn = random.uniform() * total;
        counts[running_total.partition_point(|&below| below < drawn)] += 1.0;
    }
    Observed::new(places, pairs.into_iter().zip(counts.into_iter().map(Some))).unwrap()
}

#[test]
fn cross_validation_picks_the_law_that_made_the_ties_and_finds_its_parameters() {
    let places = Map::voronoi(60).unwrap().generate(1);
    let numbers = |law: &Law| match *law {
        Law::Rank { exponent, home, .. } | Law::Gravity { exponent, home, .. } => [exponent, home.ln()],
        Law::Walk { q, local, siblings, sources, .. } => [q, local + siblings + sources],
        Law::Radiation { home, .. } => [0.0, home.ln()],
        _ => unreachable!(),
    };
    for text in ["rank:exponent=0.8,home=3", "gravity:exponent=1.5,home=2", "walk:q=0.5,local=0.6", "radiation:home=2"]
    {
        let truth: Law = text.parse().unwrap();
        let selection =
            analysis::race(&places, &drawn_from(&truth, &places, 400_000), None, &Monitor::default()).unwrap();
        let best = &selection.laws[0];
        assert_eq!(std::mem::discriminant(&best.law), std::mem::discriminant(&truth), "{text}: {}", best.law);
        for (found, true_value) in numbers(&best.law).into_iter().zip(numbers(&truth)) {
            // A tie tells each of these to within about 5, so the standard error is 5/√400,000.
            assert_near(found, true_value, SIGMAS * 0.008);
        }
        assert!(best.misfit.is_none() && best.overlap > selection.laws[1].overlap, "{selection:?}");
    }
}

#[test]
fn the_dispersion_is_the_variance_of_the_score_over_its_information() {
    const RUNS: u64 = 400;
    let (friends, places) = (Social::watts_strogatz(1000, 10, 0.05).unwrap().generate(1, 0), setting().1);
    let classes = Classes::sample(&friends, StarRule::default(), 1, Some(400), &Monitor::default()).unwrap();
    let ties_at = |q| expected_cells(&classes, &places, q).split_off(25);
    let pair_number = |[a, b]: [u32; 2]| (a * (51 - a) / 2 + b - a) as usize;
    // The second fit ends at the bound, where the slope is taken just inside.
    for (q, inside) in [(0.5, 0.5), (1.0, 0.9999)] {
        let observed = Observed::new(&places, expected_counts(&classes, &places, q)).unwrap();
        let behind = Some((&friends, StarRule::default()));
        let fit = analysis::fit(&places, &observed, behind, 1, &Monitor::default()).unwrap();

        let (here, beyond) = (ties_at(inside), ties_at(inside + 1e-6));
        let scores: Vec<f64> = here.iter().zip(beyond).map(|(here, beyond)| (beyond / here).ln() / 1e-6).collect();
        let information: f64 = here.iter().zip(&scores).map(|(ties, score)| ties * score * score).sum();
        let score_of_run = |seed| -> f64 {
            let table = counts(&friends, &places, inside, seed);
            table.into_iter().map(|(pair, ties)| ties.unwrap() * scores[pair_number(pair)]).sum()
        };
        let (_, error) = mean_and_error(&(0..RUNS).map(score_of_run).collect::<Vec<_>>());
        let expected = error * error * RUNS as f64 / information;
        // Two variances, of 200 and of 400 runs.
        assert_near((fit.dispersion / expected).ln(), 0.0, SIGMAS * (2.0 / 200.0 + 2.0 / RUNS as f64).sqrt());
    }
}

#[test]
fn ties_in_one_pair_leave_nothing_to_hold_out() {
    let places = Map::voronoi(10).unwrap().generate(1);
    let observed = Observed::new(&places, [([1, 1], Some(0.0)), ([2, 3], Some(50.0))]).unwrap();
    let selection = analysis::race(&places, &observed, None, &Monitor::default()).unwrap();
    assert!(selection.laws.iter().all(|fitted| fitted.held_out.is_none()), "{selection:?}");
}
