//! Epidemics against exact answers.

use netplace::analysis::{self, Cordon, Epidemic, FirstCase, Spread};
use netplace::{Homes, Placer};

use crate::*;

const RUNS: u32 = 4000;
const BETA: f64 = 1.5;
const GAMMA: f64 = 1.0;

fn spread(placer: &impl Placer, friends: &Network, places: &Places, epidemic: Epidemic, runs: u32) -> Spread {
    analysis::spread(placer, friends, places, epidemic, runs, &Monitor::default()).unwrap()
}

/// On a path of three people, of whom the last lives in another place.
fn on_the_path(first_case: usize, change: impl Fn(&mut Epidemic)) -> Spread {
    let (path, places) = (network(&[(1, 2), (2, 3)]), map(&[(1, 2)], &[1.0, 1.0]));
    let mut epidemic = Epidemic::new(BETA, GAMMA);
    epidemic.first_case = FirstCase::Person(first_case);
    change(&mut epidemic);
    spread(&Homes::new(&places, &[0, 0, 1], 1).unwrap(), &path, &places, epidemic, RUNS)
}

#[track_caller]
fn assert_final_sizes(found: &Spread, chances: [f64; 3]) {
    for (size, chance) in (1..).zip(chances) {
        assert_chance(found.outbreaks.iter().filter(|run| run.final_size == size).count(), RUNS, chance);
    }
}

/// The chance that a tie transmits at this rate before its case recovers.
fn passes(rate: f64) -> f64 {
    rate / (rate + GAMMA)
}

#[test]
fn a_path_of_three_has_the_exact_final_sizes_whatever_the_latent_period() {
    let (one, either) = (passes(BETA), passes(2.0 * BETA));
    let from_an_end = [1.0 - one, one * (1.0 - one), one * one];
    let from_the_middle = [1.0 - either, either * (1.0 - one), either * one];
    for (person, chances, latent_period) in [(0, from_an_end, 0.0), (1, from_the_middle, 0.0), (0, from_an_end, 2.0)] {
        let found = on_the_path(person, |epidemic| epidemic.latent_period = latent_period);
        assert_final_sizes(&found, chances);
        let mean_size = found.outbreaks.iter().map(|run| run.final_size as f64).sum::<f64>() / f64::from(RUNS);
        assert_near(found.curve.last().unwrap().1[2].mean, mean_size, 1e-9);
        assert_near(found.places.iter().map(|at| at.population * at.attack_rate.unwrap()).sum(), mean_size, 1e-9);
        assert_near(found.new_cases.iter().map(|new| new.cases).sum(), mean_size, 1e-9);
    }
}

#[test]
fn a_latent_period_delays_the_last_of_three_by_its_length() {
    for latent_period in [0.0, 2.0] {
        let found = on_the_path(0, |epidemic| epidemic.latent_period = latent_period);
        // Two transmissions, each the first of two clocks to ring, with the middle person's latent period between.
        let step = 1.0 / (BETA + GAMMA);
        let variance = 2.0 * step * step + latent_period * latent_period;
        let error = (variance / (found.places[1].reached_share * f64::from(RUNS))).sqrt();
        assert_near(found.places[1].arrival_time.unwrap(), 2.0 * step + latent_period, SIGMAS * error);
    }
}

#[test]
fn a_cordon_on_a_path_of_three_has_the_exact_final_sizes_and_only_ever_averts_cases() {
    let (within, across) = (passes(BETA), passes(0.2 * BETA));
    let found = on_the_path(0, |epidemic| epidemic.cordon = Some(Cordon::new(0.2, 0.0)));
    assert_final_sizes(&found, [1.0 - within, within * (1.0 - across), within * across]);
    let unhindered = on_the_path(0, |_| ());
    for (with, without) in found.outbreaks.iter().zip(&unhindered.outbreaks) {
        assert_eq!(with.final_size_without_cordon, Some(without.final_size));
        assert!(with.final_size <= without.final_size);
    }

    // From the last person, with the cordon from the time 0.3.
    let unsettled_by_then = (-(BETA + GAMMA) * 0.3).exp();
    let crosses = within * (1.0 - unsettled_by_then) + across * unsettled_by_then;
    let late = on_the_path(2, |epidemic| epidemic.cordon = Some(Cordon::new(0.2, 0.3)));
    assert_final_sizes(&late, [1.0 - crosses, crosses * (1.0 - within), crosses * within]);
}

#[test]
fn early_cases_infect_r0_others_on_a_large_random_network() {
    let (friends, places) = (Social::erdos_renyi(100_000, 1e-4).unwrap().generate(1, 0), setting().1);
    let homes = Homes::new(&places, &vec![0; 100_000], 1).unwrap();
    // Above the threshold, many index cases would soon use up each other's contacts.
    for (r0, first_cases, runs) in [(0.8, 200, 120), (1.8, 20, 200)] {
        let mut epidemic = Epidemic::with_r0(r0, 0.5, &friends).unwrap();
        epidemic.first_cases = first_cases;
        assert_near(spread(&homes, &friends, &places, epidemic, runs).early_reproduction.unwrap(), r0, 0.05 * r0);
    }
    assert!(Epidemic::with_r0(11.0, 0.5, &friends).is_err());
}

#[test]
fn outbreaks_are_summed_apart_from_runs_that_die_out() {
    let (friends, places) = setting();
    let found =
        spread(&embedder(&places, 0.5, 1, StarRule::default()), &friends, &places, Epidemic::new(0.25, 1.0), 60);
    let large: Vec<f64> = found.outbreaks.iter().filter(|run| run.is_large).map(|run| run.final_size as f64).collect();
    assert!((10..55).contains(&large.len()) && large.iter().all(|&size| size >= 200.0));
    let mean_size = mean_and_error(&large).0;
    assert_near(found.outbreak_states.last().unwrap().recovered.mean, mean_size, 1e-6);
    assert_near(found.new_cases.iter().filter_map(|new| new.outbreak_cases).sum(), mean_size, 1e-6);
    assert!(found.states.last().unwrap().recovered.mean < 0.92 * mean_size);
}

#[test]
fn q_changes_where_an_epidemic_goes_but_not_its_course() {
    let (friends, places) = setting();
    let run = |q, first_case| {
        let mut epidemic = Epidemic::new(0.4, 1.0);
        epidemic.first_case = first_case;
        spread(&embedder(&places, q, 1, StarRule::default()), &friends, &places, epidemic, 20)
    };
    let [global, local] = [0.0, 0.7].map(|q| run(q, FirstCase::Random));
    assert_eq!(global.curve, local.curve);
    assert_ne!(global.places[0].arrival_time, local.places[0].arrival_time);
    let seeded = run(0.5, FirstCase::InPlace(4));
    assert!(seeded.outbreaks.iter().all(|outbreak| outbreak.first_place == 4));
    assert_eq!(seeded.places[4].arrival_time, Some(0.0));
}

#[test]
fn index_cases_count_as_one_toward_an_outbreak() {
    let (friends, places) = setting();
    let mut epidemic = Epidemic::new(0.03, 1.0);
    (epidemic.first_cases, epidemic.outbreak_share) = (200, 0.02);
    let found = spread(&embedder(&places, 0.5, 1, StarRule::default()), &friends, &places, epidemic, 200);
    assert!(found.outbreaks.iter().all(|run| run.is_large == (run.final_size >= 199 + 80)));
    assert!([278, 279].iter().all(|&size| found.outbreaks.iter().any(|run| run.final_size == size)));
}

#[test]
fn the_curves_without_a_cordon_are_those_of_the_same_runs_with_none() {
    let (friends, places) = setting();
    let run = |cordon| {
        let mut epidemic = Epidemic::new(0.25, 1.0);
        epidemic.cordon = cordon;
        spread(&embedder(&places, 0.5, 1, StarRule::default()), &friends, &places, epidemic, 20)
    };
    let (with, without) = (run(Some(Cordon::new(0.1, 1.0))), run(None));
    let infectious = |states: &[analysis::States]| states.iter().map(|at| (at.time, at.infectious)).collect::<Vec<_>>();
    assert_eq!(infectious(&with.states_without_cordon), infectious(&without.states));
    assert_eq!(infectious(&with.outbreak_states_without_cordon), infectious(&without.outbreak_states));
    assert!(!without.outbreak_states.is_empty() && without.states_without_cordon.is_empty());
}

#[test]
fn the_seed_of_settling_is_the_seed_of_the_epidemic_too() {
    let (friends, one_place) = (setting().0, map(&[(1, 1)], &[1.0]));
    let sizes = |seed| -> Vec<_> {
        let mut settling = netplace::Settling::new(netplace::Law::default(), seed);
        settling.sweeps = 0;
        let settler = netplace::Settler::new(&one_place, settling).unwrap();
        let found = spread(&settler, &friends, &one_place, Epidemic::new(BETA, GAMMA), 3);
        found.outbreaks.iter().map(|run| run.final_size).collect()
    };
    assert_eq!(sizes(1), sizes(1));
    assert_ne!(sizes(1), sizes(2));
}

#[test]
fn without_an_outbreak_there_is_no_mean_over_outbreaks() {
    let (friends, places) = setting();
    let null = embedder(&places, 0.5, 1, StarRule::default());
    let found = spread(&null, &friends, &places, Epidemic::new(1e-6, GAMMA), 3);
    assert!(!found.new_cases.is_empty() && found.new_cases.iter().all(|cell| cell.outbreak_cases.is_none()));
}
