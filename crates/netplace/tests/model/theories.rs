use netplace::generate::{Map, Social};
use netplace::theory::{self, Classes, Closure, Degrees, Moment};

use crate::*;

fn poisson(mean: f64, nodes: f64) -> Degrees {
    let counts = (0..200).scan(nodes * (-mean).exp(), |count, degree| {
        Some((degree, std::mem::replace(count, *count * mean / f64::from(degree + 1))))
    });
    Degrees::new(counts).unwrap()
}

#[test]
fn the_network_theory_gives_the_case_worked_by_hand() {
    let (friends, places, answers) = hand_case();
    let classes = Classes::sample(&friends, StarRule::default(), 1, None, &Monitor::default()).unwrap();
    let counts = classes.counts();
    assert_eq!([counts.alpha, counts.sigma, counts.gamma, counts.local_share], [2.25, 0.75, 0.75, 0.75]);
    for (q, answer) in answers.into_iter().chain([(1e-12, answers[0].1)]) {
        for (&cell, exact) in expected_cells(&classes, &places, q).iter().zip(answer) {
            assert_near(cell, exact, 1e-6);
        }
    }
}

#[test]
fn the_reported_standard_error_is_the_scatter_between_seeds() {
    let friends = Social::watts_strogatz(300, 8, 0.1).unwrap().generate(1, 0);
    let sample = |seed| Classes::sample(&friends, StarRule::default(), seed, Some(50), &Monitor::default()).unwrap();
    let sigmas: Vec<f64> = (0..200).map(|seed| sample(seed).counts().sigma).collect();
    let mean = sigmas.iter().sum::<f64>() / 200.0;
    let scatter = (sigmas.iter().map(|sigma| (sigma - mean).powi(2)).sum::<f64>() / 199.0).sqrt();
    let reported = (0..200).map(|seed| sample(seed).standard_errors().sigma).sum::<f64>() / 200.0;
    assert_near(scatter / reported, 1.0, SIGMAS / f64::sqrt(2.0 * 199.0));
    let automatic = Classes::sample(&friends, StarRule::default(), 1, None, &Monitor::default()).unwrap();
    assert!(automatic.standard_errors().local_share <= 1e-3);
}

#[test]
fn the_degree_theory_gives_the_closed_forms() {
    for mean in [0.5f64, 3.0, 10.0, 60.0] {
        assert_near(theory::degree(&poisson(mean, 1.0)).classes.counts().sources, mean.ln_1p() / mean, 1e-9);
    }
    let regular = |degree| theory::degree(&Degrees::new([(degree, 1.0)]).unwrap()).classes.counts();
    assert_near(regular(3).sources, 3.0 / 8.0, 1e-9);
    assert_near(regular(3).gamma, 0.5, 1e-9);
    assert_near(regular(2).sources, (1.0 - f64::exp(-2.0)) / 2.0, 1e-9);
    assert_near(regular(1).sources, 0.5, 1e-9);
    assert_eq!(regular(0).sources, 1.0);
}

#[test]
fn the_paper_theory_gives_the_known_values() {
    // From a separate integration with a fixed step of one source, which leaves out the last few stars.
    for (closure, known) in
        [(Closure::Gaussian, [0.70077, 6.68095, 1.91751]), (Closure::Lognormal, [0.73938, 6.90325, 1.61799])]
    {
        let solution = theory::paper(1e5, 10.0, 110.0, closure).unwrap();
        let counts = solution.classes.counts();
        for (count, known) in [counts.alpha, counts.beta, counts.gamma].iter().zip(known) {
            assert_near(count / 1e5, known, 5e-4);
        }
    }
    // An integration that gives up when the unassigned degree vanishes lands a little off, at these values.
    let solution = theory::paper(1e5, 10.0, 110.0, Closure::Gaussian).unwrap();
    let counts = solution.classes.counts();
    assert_eq!(solution.breakdown, None);
    for (count, near) in [counts.alpha, counts.beta, counts.gamma].iter().zip([0.705, 6.71, 1.88]) {
        assert_near(count / 1e5, near, 0.025 * near);
    }
}

#[test]
fn analytic_theories_conserve_and_stay_finite_even_where_they_break_down() {
    let places = broken_map();
    let cases: [&[(u32, f64)]; 6] = [
        &[(0, 5.0)],
        &[(1, 2.0)],
        &[(3, 4.0)],
        &[(10, 8e9)],
        &[(1, 9999.0), (9999, 1.0)],
        &[(0, 50.0), (2, 900.0), (300, 20.0)],
    ];
    for degrees in cases.map(|counts| Degrees::new(counts.iter().copied()).unwrap()) {
        let (nodes, [mean, mean_square]) = (degrees.nodes(), degrees.moments());
        let printed = [Closure::Gaussian, Closure::Lognormal]
            .map(|closure| theory::paper(nodes, mean, mean_square, closure).unwrap());
        for solution in printed.into_iter().chain([theory::degree(&degrees)]) {
            assert!(
                solution
                    .course
                    .iter()
                    .all(|moment| parts(moment).iter().all(|value| value.is_finite() && *value >= 0.0))
            );
            for q in QS {
                let cells = expected_cells(&solution.classes, &places, q);
                assert!(cells.iter().all(|&cell| cell >= 0.0));
                assert_near(cells[..8].iter().sum(), nodes, 1e-9 * nodes);
                assert_near(cells[8..].iter().sum(), nodes * mean / 2.0, 1e-9 * nodes * mean);
            }
        }
    }
    let hubs = theory::paper(5e4, 10.0, 300.0, Closure::Gaussian).unwrap();
    assert!(hubs.breakdown.unwrap().contains("drives the unassigned degree to zero"));
}

fn parts(moment: &Moment) -> [f64; 4] {
    [moment.unassigned, moment.unassigned_neighbors, moment.unassigned_neighbors_squared, moment.assigned_neighbors]
}

#[test]
fn the_simulated_course_follows_the_degree_theory() {
    let friends = Social::erdos_renyi(100_000, 1e-4).unwrap().generate(1, 0);
    let degrees = Degrees::new(friends.degrees().into_iter().map(|degree| (degree, 1.0))).unwrap();
    let theory = theory::degree(&degrees).course;
    let course = theory::simulate_course(&friends, StarRule::default(), 1, 8, &Monitor::default()).unwrap();
    assert_eq!(parts(&course[0])[0], 1e5);
    for moment in course.iter().filter(|moment| moment.unassigned > 1e4) {
        let after = theory.partition_point(|point| point.step <= moment.step);
        let along = (moment.step - theory[after - 1].step) / (theory[after].step - theory[after - 1].step);
        for (at, value) in parts(moment).into_iter().enumerate() {
            let expected = parts(&theory[after - 1])[at] * (1.0 - along) + parts(&theory[after])[at] * along;
            // Each is a mean over the unassigned nodes of 8 runs, with a coefficient of variation under 2.
            assert_near(value, expected, SIGMAS * 2.0 * expected.max(0.1) / (8.0 * moment.unassigned).sqrt());
        }
    }
}

#[test]
fn populations_on_100_000_places_need_no_dense_matrix() {
    let places = Map::grid(250, 400).unwrap().generate(0);
    let classes = theory::degree(&poisson(10.0, 1e6)).classes;
    let [tiny, zero] = [1e-14, 0.0].map(|q| theory::Expectation::new(&classes, &places, q).unwrap().populations());
    assert_near(tiny.iter().sum(), 1e6, 1e-3);
    for (&tiny, zero) in tiny.iter().zip(zero) {
        assert_near(tiny, zero, 1e-6);
    }
}
