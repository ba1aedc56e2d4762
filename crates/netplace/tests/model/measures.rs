//! Weights, a cordon around some places, its end, and immunity, against exact answers on a path of three people.

use netplace::Homes;
use netplace::analysis::{Cordon, Epidemic, FirstCase, Scenario, Spread, spread_in};

use crate::*;

const RUNS: u32 = 3000;
const BETA: f64 = 1.5;

/// Each person has a place of their own, and the first is the index case. The rate of recovery is 1.
fn on_the_path(change: impl FnOnce(&mut Epidemic, &mut Scenario)) -> Spread {
    let (path, places) = (network(&[(1, 2), (2, 3)]), map(&[(1, 2), (2, 3)], &[1.0; 3]));
    let (mut epidemic, mut scenario) = (Epidemic::new(BETA, 1.0), Scenario::default());
    epidemic.first_case = FirstCase::Person(0);
    change(&mut epidemic, &mut scenario);
    let homes = Homes::new(&places, &[0, 1, 2], 1).unwrap();
    spread_in(&scenario, &homes, &path, &places, epidemic, RUNS, &Monitor::default()).unwrap()
}

fn passes(rate: f64) -> f64 {
    rate / (rate + 1.0)
}

/// From the chances that the first tie passes the infection on, and that the second then does.
#[track_caller]
fn assert_passes(found: &Spread, [first, second]: [f64; 2]) {
    for (size, chance) in (1..).zip([1.0 - first, first * (1.0 - second), first * second]) {
        assert_chance(found.outbreaks.iter().filter(|run| run.final_size == size).count(), RUNS, chance);
    }
}

fn sizes(found: &Spread) -> Vec<u64> {
    found.outbreaks.iter().map(|run| run.final_size).collect()
}

#[test]
fn each_tie_transmits_at_beta_times_its_weight() {
    for weights in [[4.0, 0.25], [0.5, 0.0]] {
        let found = on_the_path(|_, scenario| scenario.tie_weights = Some(weights.into()));
        assert_passes(&found, weights.map(|weight| passes(BETA * weight)));
    }
    let of_ones = on_the_path(|_, scenario| scenario.tie_weights = Some(vec![1.0; 2]));
    assert_eq!(of_ones.curve, on_the_path(|_, _| ()).curve);
}

#[test]
fn a_cordon_around_some_places_slows_only_the_ties_across_their_edge() {
    let (free, slowed) = (passes(BETA), passes(0.2 * BETA));
    for (enclosed, chances) in [(vec![0, 1], [free, slowed]), (vec![0], [slowed, free]), (vec![1], [slowed, slowed])] {
        let found = on_the_path(|epidemic, scenario| {
            (epidemic.cordon, scenario.cordon_around) = (Some(Cordon::new(0.2, 0.0)), Some(enclosed));
        });
        assert_passes(&found, chances);
    }
}

#[test]
fn a_cordon_that_ends_has_the_exact_chances() {
    let undecided_after = |rate: f64, time: f64| (-(rate + 1.0) * time).exp();
    let with_cordon = |factor, from, until, enclosed: u32| {
        on_the_path(|epidemic, scenario| {
            let mut cordon = Cordon::new(factor, from);
            cordon.until = until;
            (epidemic.cordon, scenario.cordon_around) = (Some(cordon), Some(vec![enclosed]));
        })
    };
    for factor in [0.0, 0.2, 3.0] {
        let (before, during) = (undecided_after(BETA, 0.2), undecided_after(factor * BETA, 0.5));
        let from_its_start = passes(factor * BETA) * (1.0 - during) + passes(BETA) * during;
        assert_passes(
            &with_cordon(factor, 0.2, 0.7, 0),
            [passes(BETA) * (1.0 - before) + before * from_its_start, passes(BETA)],
        );
    }
    // The second person is infected at an Exp(β + γ) time, and must stay infectious until the cordon is lifted at 0.7.
    let outlasts = undecided_after(BETA, 0.7) + (BETA + 1.0) / BETA * ((-0.7f64).exp() - undecided_after(BETA, 0.7));
    assert_passes(&with_cordon(0.0, 0.0, 0.7, 2), [passes(BETA), outlasts * passes(BETA)]);
}

#[test]
fn the_immune_are_never_infected_and_a_named_index_case_is_not_immune() {
    let found = on_the_path(|_, scenario| scenario.immune = Some(vec![1.0, 0.3, 0.6]));
    assert_passes(&found, [0.7 * passes(BETA), 0.4 * passes(BETA)]);
    assert_chance(found.outbreaks.iter().filter(|run| run.immune == 2).count(), RUNS, 0.3 * 0.6);
    for at in &found.states {
        assert_near(at.susceptible.mean + at.infectious.mean + at.recovered.mean + at.immune.mean, 3.0, 1e-9);
    }
}

#[test]
fn index_cases_are_drawn_from_the_rest_and_the_baseline_is_the_study_without_measures() {
    let found = on_the_path(|epidemic, scenario| {
        (epidemic.first_case, epidemic.cordon) = (FirstCase::Random, Some(Cordon::new(0.5, 0.0)));
        scenario.immune = Some(vec![1.0, 0.5, 0.0]);
    });
    for (node, chance) in (0..).zip([0.0, 0.25, 0.75]) {
        assert_chance(found.outbreaks.iter().filter(|run| run.first_case == node).count(), RUNS, chance);
    }
    let baseline: Vec<u64> = found.outbreaks.iter().filter_map(|run| run.final_size_without_cordon).collect();
    assert_eq!(baseline, sizes(&on_the_path(|epidemic, _| epidemic.first_case = FirstCase::Random)));
}

#[test]
fn each_case_was_infected_by_a_friend_who_was_infectious_then() {
    let (friends, places) = setting();
    let (mut epidemic, mut scenario) = (Epidemic::new(0.4, 1.0), Scenario::default());
    (epidemic.first_cases, epidemic.latent_period, scenario.traced_run) = (5, 1.0, Some(2));
    let null = embedder(&places, 0.5, 1, StarRule::default());
    let found = spread_in(&scenario, &null, &friends, &places, epidemic, 4, &Monitor::default()).unwrap();
    let homes: Vec<u32> = null.embed(&friends, 2).places().collect();
    assert!(found.infections.len() > 1000 && found.infections.len() as u64 == found.outbreaks[2].final_size);
    assert!(found.infections[..5].iter().all(|case| case.infector.is_none() && case.time == 0.0));
    for case in &found.infections[5..] {
        let (node, place) = case.infector.unwrap();
        let infector = found.infections.iter().find(|other| other.node == node).unwrap();
        assert!(friends.neighbors(case.node as usize).contains(&node));
        assert!((infector.onset..infector.recovery).contains(&case.time) && case.time < case.onset);
        assert_eq!(
            [case.place, place, case.generation],
            [homes[case.node as usize], homes[node as usize], infector.generation + 1]
        );
    }
}

#[test]
fn early_cases_infect_r0_others_whatever_the_weights() {
    let (friends, places) = (Social::erdos_renyi(100_000, 1e-4).unwrap().generate(1, 0), setting().1);
    let homes = Homes::new(&places, &vec![0; 100_000], 1).unwrap();
    let weights: Vec<f64> = (0..friends.ties().len()).map(|tie| [0.0, 1.0, 1.0, 2.0, 40.0][tie * 7 % 5]).collect();
    let (mut epidemic, mut scenario) =
        (Epidemic::with_weighted_r0(0.8, 0.5, &friends, &weights).unwrap(), Scenario::default());
    (epidemic.first_cases, scenario.tie_weights) = (200, Some(weights.clone()));
    let found = spread_in(&scenario, &homes, &friends, &places, epidemic, 120, &Monitor::default()).unwrap();
    // About 19,000 cases of the first generation each infect a number with a variance under 2.
    assert_near(found.early_reproduction.unwrap(), 0.8, SIGMAS * (2.0f64 / 19_000.0).sqrt());

    let of_ones = Epidemic::with_weighted_r0(0.8, 0.5, &friends, &vec![1.0; weights.len()]).unwrap();
    assert_eq!(of_ones.transmission, Epidemic::with_r0(0.8, 0.5, &friends).unwrap().transmission);
    assert!(Epidemic::with_weighted_r0(9.0, 0.5, &friends, &weights).is_err());
}
