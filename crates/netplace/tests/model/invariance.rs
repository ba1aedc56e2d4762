//! Changes to a map that must change no result by more than noise.

use netplace::analysis::{self, Epidemic, Observed};
use netplace::{Law, Positions, Settler, Settling};

use crate::*;

const LAWS: [&str; 3] = ["rank", "gravity:exponent=1.2,home=2", "walk:q=0.5,local=0.5"];

fn friends() -> Network {
    Social::watts_strogatz(600, 6, 0.1).unwrap().generate(1, 0)
}

/// The same map with each label changed, and with so many empty islands far away.
fn changed(places: &Places, label: impl Fn(u32) -> i64, empty_places: i64) -> Places {
    let mut builder = Places::builder();
    for (place, &share) in (0..).zip(places.attractiveness()) {
        builder = builder.place(label(place), share);
        if let Some([x, y]) = places.positions().and_then(|positions| positions.points()[place as usize]) {
            builder = builder.x_y(label(place), x, y);
        }
    }
    for &[a, b] in places.borders().ties() {
        builder = builder.border(label(a), label(b));
    }
    for island in 1..=empty_places {
        builder = builder.place(-island, 0.0);
        if places.positions().is_some() {
            builder = builder.x_y(-island, 1e5 * island as f64, 1e5);
        }
    }
    builder.build().unwrap()
}

fn without_positions(places: &Places) -> Places {
    Places::new(places.borders().clone(), places.attractiveness().to_vec()).unwrap()
}

/// A law's shares by class of distance.
fn target(law: &str, places: &Places) -> Vec<f64> {
    let mut settling = Settling::new(law.parse().unwrap(), 1);
    settling.sweeps = 0;
    let settler = Settler::new(places, settling).unwrap();
    settler.agreement(&settler.ensemble(&network(&[(1, 2)]), 0..1, &Monitor::default()).unwrap()).wanted
}

#[track_caller]
fn assert_alike(one: &[f64], other: &[f64], tolerance: f64) {
    let is_alike = one.len() == other.len() && one.iter().zip(other).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_alike, "{one:?} against {other:?}");
}

#[test]
fn empty_places_and_other_labels_change_no_law() {
    let located = Map::voronoi(30).unwrap().generate(1);
    for places in [without_positions(&located), located] {
        for law in LAWS {
            let plain = target(law, &places);
            assert_alike(&plain, &target(law, &changed(&places, i64::from, 40)), 1e-5);
            assert_alike(&plain, &target(law, &changed(&places, |place| i64::from(place * 7 % 30), 0)), 1e-5);
        }
    }
}

#[test]
fn laws_are_the_same_where_their_pairs_begin_to_be_sampled() {
    let places = Map::voronoi(1000).unwrap().generate(1);
    let past_the_switch = changed(&places, i64::from, 3097);
    for law in LAWS {
        // A share from 128 partners of each of 1,000 places has a standard error under 0.0014.
        assert_alike(&target(law, &places), &target(law, &past_the_switch), 0.005);
    }
}

#[test]
fn empty_places_and_other_labels_change_placements_by_noise_alone() {
    let (friends, places, monitor) = (friends(), Map::voronoi(12).unwrap().generate(1), Monitor::default());
    let maps = [changed(&places, i64::from, 20), changed(&places, |place| -i64::from(place), 0), places];
    let by_the_rule = |places: &Places| -> Vec<f64> {
        let embedder = embedder(places, 0.4, 1, StarRule::default());
        (0..40).map(|run| embedder.embed(&friends, run).tally(&friends).within_share()).collect()
    };
    let by_settling = |places: &Places| -> Vec<f64> {
        let mut settling = Settling::new(Law::default(), 1);
        settling.sweeps = 10;
        let settler = Settler::new(places, settling).unwrap();
        let overlap =
            |run| settler.agreement(&settler.settle(&friends, run, &monitor).unwrap().tally(&friends)).by_regions;
        (0..40).map(overlap).collect()
    };
    for measure in [&by_the_rule as &dyn Fn(&Places) -> Vec<f64>, &by_settling] {
        let [with_empty, relabelled, (plain, error)] = maps.each_ref().map(|places| mean_and_error(&measure(places)));
        for (mean, other_error) in [with_empty, relabelled] {
            assert_near(mean, plain, SIGMAS * error.hypot(other_error));
        }
    }
}

#[test]
fn empty_places_change_no_fit() {
    let (friends, places, monitor) = (friends(), Map::voronoi(10).unwrap().generate(1), Monitor::default());
    let ties = counts(&friends, &places, 0.5, 1);
    // The islands come first, and so many of them leave each pair in its fold.
    let figures = |islands: u32| {
        let places = changed(&places, i64::from, islands.into());
        let observed = Observed::new(&places, ties.iter().map(|(pair, ties)| (pair.map(|end| end + islands), *ties)));
        let observed = observed.unwrap();
        let fit = analysis::fit(&places, &observed, None, 1, &monitor).unwrap();
        let laws = analysis::race(&places, &observed, Some(&fit), &monitor).unwrap().laws;
        let of_laws = laws.iter().flat_map(|law| [law.overlap, law.held_out.unwrap(), law.by_distance[1]]);
        of_laws.chain([fit.q, fit.interval[0], fit.interval[1], fit.overlap]).collect::<Vec<f64>>()
    };
    assert_alike(&figures(0), &figures(15), 1e-3);
}

#[test]
fn more_runs_leave_the_first_ones_as_they_were() {
    let (friends, places) = (friends(), Map::voronoi(12).unwrap().generate(1));
    let embedder = embedder(&places, 0.4, 1, StarRule::default());
    let sizes = |runs| -> Vec<(u64, u64)> {
        let spread = analysis::spread(&embedder, &friends, &places, Epidemic::new(1.0, 1.0), runs, &Monitor::default());
        spread.unwrap().outbreaks.iter().map(|run| (run.final_size, run.places_reached)).collect()
    };
    assert_eq!(sizes(10), sizes(100)[..10]);
}

#[test]
fn a_place_without_a_position_stands_amid_its_neighbours() {
    let grid = Map::grid(5, 5).unwrap().generate(1);
    let mut points = grid.positions().unwrap().points().to_vec();
    points[6] = None;
    let gapped = grid.clone().with_positions(Positions::planar(points).unwrap()).unwrap();
    let law = Law::gravity(1.0, 1.0).unwrap();
    assert_alike(&laws::shares(&law, &gapped).concat(), &laws::shares(&law, &grid).concat(), 1e-7);
}

#[test]
fn islands_without_positions_do_not_become_a_cluster() {
    let points = (0..100).map(|place| (place % 20 != 0).then_some([f64::from(place), 0.0])).collect();
    let islands = map(&(0..100).map(|place| (place, place)).collect::<Vec<_>>(), &[1.0; 100]);
    let places = islands.with_positions(Positions::planar(points).unwrap()).unwrap();
    let shares = laws::shares(&Law::gravity(2.0, 1.0).unwrap(), &places);
    assert!([20, 40, 60, 80].iter().all(|&other| shares[0][other] < 0.01 * shares[0][0]));
}
