//! Sweeps and calibration.

use netplace::analysis;
use netplace::theory::{Classes, Expectation};

use crate::*;

#[test]
fn a_sweep_agrees_with_its_theory_and_with_separate_ensembles() {
    let (friends, places) = setting();
    let points =
        analysis::sweep(&friends, &places, &[0.0, 0.5, 1.0], StarRule::default(), 1, 100, &Monitor::default()).unwrap();
    for point in &points {
        let alone = ensemble(&friends, &places, point.q, StarRule::default(), 100);
        assert_near(point.within_share.simulated.mean, alone.within_share(), 1e-12);
        assert_near(point.by_hops.iter().map(|share| share.theory).sum(), 1.0, 1e-9);
        for measure in [point.within_share, point.mean_hops.unwrap(), point.mean_length.unwrap(), point.by_hops[1]] {
            // The band is 3.92 standard deviations wide, and the mean is over 100 runs.
            assert_near(
                measure.simulated.mean,
                measure.theory,
                SIGMAS * (measure.simulated.high - measure.simulated.low) / 39.2,
            );
        }
    }
    assert!(points[0].within_share.theory < points[1].within_share.theory);
    assert_near(points[2].misplaced_share.theory, 0.0, 1e-12);
}

#[test]
fn distances_from_a_sample_of_origins_stand_for_a_large_map() {
    let (friends, _) = setting();
    let ring = Map::ring(8000).unwrap().generate(0);
    let point = &analysis::sweep(&friends, &ring, &[0.0], StarRule::default(), 1, 2, &Monitor::default()).unwrap()[0];
    assert!(point.sampled);
    assert_near(point.mean_hops.unwrap().theory, 2000.0, 1e-6);
}

#[test]
fn calibration_hits_a_reachable_target_and_keeps_empty_places_empty() {
    let (friends, places) = setting();
    for (places, q, radius) in [(&places, 0.5, 1), (&places, 0.1, 2), (&broken_map(), 0.7, 1)] {
        let classes = Classes::sample(&friends, rule(Sources::Uniform, radius), 1, None, &Monitor::default()).unwrap();
        let reachable = Expectation::new(&classes, places, q).unwrap().populations();
        let found = analysis::calibrate(
            &classes,
            &places.clone().with_attractiveness(reachable).unwrap(),
            q,
            &Monitor::default(),
        );
        let found = found.unwrap().places;
        for (&found, &truth) in found.attractiveness().iter().zip(places.attractiveness()) {
            assert_near(found, truth, 1e-7 * truth.sqrt());
        }
    }
}

#[test]
fn a_band_interpolates_its_percentiles() {
    let band = analysis::Band::of([30.0, 0.0, 10.0]).unwrap();
    assert_near(band.low, 0.5, 1e-12);
    assert_near(band.high, 29.0, 1e-12);
}

#[test]
fn a_sweep_ranks_pairs_by_their_excess_over_random_mixing() {
    let ((friends, places), monitor) = (setting(), Monitor::default());
    let point = &analysis::sweep(&friends, &places, &[0.5], StarRule::default(), 1, 4, &monitor).unwrap()[0];
    let people = ensemble(&friends, &places, 0.5, StarRule::default(), 4).populations();
    assert_eq!(point.populations, people.iter().map(|place| place.mean).collect::<Vec<_>>());

    let classes = Classes::sample(&friends, StarRule::default(), 1, None, &monitor).unwrap();
    let expected = Expectation::new(&classes, &places, 0.5).unwrap().populations();
    let between_stars = friends.ties().len() as f64 * (1.0 - classes.counts().local_share);
    let at_random = |[a, b]: [u32; 2]| 2.0 * between_stars * expected[a as usize] * expected[b as usize] / 16e6;
    let excess: Vec<f64> = point.strongest.iter().map(|&(pair, ties)| ties - at_random(pair)).collect();
    assert!(excess.len() == 150 && excess.is_sorted_by(|a, b| *a > b - 1e-9), "{excess:?}");
}
