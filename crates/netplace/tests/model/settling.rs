//! What settling promises. The chain itself is held to exact chances beside its source.

use netplace::{Embedding, Law, Settler, Settling};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

fn small_world() -> Network {
    Social::watts_strogatz(3000, 8, 0.1).unwrap().generate(1, 0)
}

fn settle(friends: &Network, places: &Places, settling: Settling) -> Embedding {
    Settler::new(places, settling).unwrap().settle(friends, 0, &Monitor::default()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_place_is_within_one_person_of_its_quota(
        ties in prop::collection::vec((0..60i64, 0..60i64), 1..120),
        law in prop::sample::select(&["rank", "gravity:exponent=2", "walk:q=0.5,local=0.5"][..]),
        seed: u64,
    ) {
        let (friends, places) = (network(&ties), broken_map());
        let homes = settle(&friends, &places, Settling::new(law.parse().unwrap(), seed));
        for (people, share) in homes.populations().into_iter().zip(places.attractiveness()) {
            prop_assert!((people as f64 - share * friends.node_count() as f64).abs() < 1.0);
        }
    }
}

#[test]
fn ties_come_to_follow_each_law_pair_by_pair() {
    let (friends, places) = (small_world(), Map::voronoi(8).unwrap().generate(1));
    for text in ["rank", "gravity:exponent=0.8,home=2", "walk:q=0.5,local=0.6"] {
        let law: Law = text.parse().unwrap();
        let wanted = laws::shares(&law, &places);
        let overlap = |sweeps| {
            let mut settling = Settling::new(law.clone(), 1);
            settling.sweeps = sweeps;
            let mut overlap = 0.0;
            settle(&friends, &places, settling).tally(&friends).for_each_pair(|[a, b], ties| {
                let directions = if a == b { 1.0 } else { 2.0 };
                overlap += (directions * wanted[a as usize][b as usize]).min(ties.mean / friends.ties().len() as f64);
            });
            overlap
        };
        // The walk law gives some places more tie ends than their people have, so it cannot be met in full.
        assert!(overlap(0) < 0.85 && overlap(100) > 0.93, "{text}: {} and {}", overlap(0), overlap(100));
    }
}

#[test]
fn known_people_stay_and_the_others_fill_the_room_left() {
    let (friends, places) = (small_world(), Map::ring(10).unwrap().generate(1));
    let mut settling = Settling::new(Law::default(), 1);
    settling.known = (0..3000).map(|node| Some(node / 300).filter(|_| node % 7 == 0)).collect();
    let homes = settle(&friends, &places, settling.clone());
    assert!(homes.places().zip(&settling.known).all(|(home, known)| known.is_none_or(|known| known == home)));
    assert_eq!(homes.populations(), [300; 10]);

    settling.known = (0..3000).map(|node| Some(4).filter(|_| node < 1200)).collect();
    assert_eq!(settle(&friends, &places, settling).populations(), [200, 200, 200, 200, 1200, 200, 200, 200, 200, 200]);
}

/// 40 towns of 100 people. Each person has six ties inside their town, and one in five has one to another.
fn towns() -> Network {
    let mut random = reference::Random(1);
    let mut ties = Vec::new();
    for person in 0..4000i64 {
        ties.extend((0..3).map(|_| (person, person % 40 + 40 * (100.0 * random.uniform()) as i64)));
        ties.extend((person % 10 == 0).then(|| (person, (4000.0 * random.uniform()) as i64)));
    }
    network(&ties)
}

#[test]
fn a_community_shares_a_place_and_each_run_has_its_own_start() {
    let (friends, places) = (towns(), Map::grid(5, 8).unwrap().generate(1));
    let mut settling = Settling::new(Law::gravity(2.0, 30.0).unwrap(), 1);
    settling.sweeps = 1;
    let settler = Settler::new(&places, settling).unwrap();
    let seat_of_each_town = |run| {
        let homes: Vec<u32> = settler.settle(&friends, run, &Monitor::default()).unwrap().places().collect();
        let commonest = |town: usize| {
            let residents = |place: &u32| homes[town..].iter().step_by(40).filter(|&home| home == place).count();
            let place = (0..40).max_by_key(residents).unwrap();
            assert!(residents(&place) > 50, "town {town} has {} in one place", residents(&place));
            place
        };
        (0..40).map(commonest).collect::<Vec<u32>>()
    };
    assert_ne!(seat_of_each_town(0), seat_of_each_town(1));
}

#[test]
fn people_start_near_their_friends_whose_homes_are_known() {
    let (friends, places) = (towns(), Map::grid(5, 8).unwrap().generate(1));
    let mut settling = Settling::new(Law::gravity(2.0, 30.0).unwrap(), 1);
    (settling.sweeps, settling.known) = (1, (0..4000).map(|person| (person < 400).then_some(person % 40)).collect());
    let at_home =
        (0..).zip(settle(&friends, &places, settling).places()).filter(|(person, home)| person % 40 == *home).count();
    assert!(at_home > 3200, "{at_home}");
}

#[test]
fn people_with_a_known_friend_in_each_of_two_places_go_to_either_alike() {
    const GROUPS: u32 = 400;
    // In each group, three people are tied to each other and to two whose homes are known.
    let group = |first: i64| (2..5).flat_map(move |a| (0..a).map(move |b| (first + a, first + b)));
    // People without ties leave room for every group in either place.
    let loners = (5 * i64::from(GROUPS)..15 * i64::from(GROUPS)).map(|node| (node, node));
    let friends = network(&(0..i64::from(GROUPS)).flat_map(|at| group(5 * at)).chain(loners).collect::<Vec<_>>());
    let mut settling = Settling::new(Law::default(), 1);
    settling.sweeps = 1;
    settling.known = (0..15 * GROUPS).map(|node| (node < 5 * GROUPS && node % 5 < 2).then_some(node % 5)).collect();
    let homes: Vec<u32> = settle(&friends, &map(&[(0, 1)], &[1.0, 1.0]), settling).places().collect();
    assert_chance((0..GROUPS as usize).filter(|group| homes[5 * group + 2] == 0).count(), GROUPS, 0.5);
}

#[test]
fn a_run_that_stops_by_itself_is_the_run_of_that_many_sweeps() {
    let (friends, places) = (small_world(), Map::voronoi(30).unwrap().generate(1));
    let mut settling = Settling::new(Law::default(), 1);
    settling.sweeps = Settling::UNTIL_STEADY;
    let settler = Settler::new(&places, settling.clone()).unwrap();
    assert_eq!(settler.sweeps_taken(0), None);
    let homes = settler.settle(&friends, 0, &Monitor::default()).unwrap();
    settling.sweeps = settler.sweeps_taken(0).unwrap();
    assert!((11..100).contains(&settling.sweeps), "{}", settling.sweeps);
    assert_eq!(settle(&friends, &places, settling), homes);
}

#[test]
fn a_law_of_random_mixing_undoes_the_communities_of_the_start() {
    let (friends, places) = (towns(), Map::grid(5, 8).unwrap().generate(1));
    let mut settling = Settling::new(Law::gravity(0.0, 1.0).unwrap(), 1);
    settling.sweeps = Settling::UNTIL_STEADY;
    let within = settle(&friends, &places, settling).tally(&friends).within_share();
    assert_near(within, 1.0 / 40.0, SIGMAS * (1.0 / 40.0 / friends.ties().len() as f64).sqrt());
}

#[test]
fn a_known_home_off_the_map_is_refused() {
    let mut settling = Settling::new(Law::default(), 1);
    settling.known = vec![Some(8)];
    assert!(Settler::new(&broken_map(), settling).is_err());
}

#[test]
fn quotas_are_rounded_without_bias_and_keep_each_region_within_one_person() {
    const RUNS: u32 = 2000;
    let (friends, places) = (network(&[(1, 2), (2, 3), (4, 5), (6, 7)]), Map::voronoi(12).unwrap().generate(1));
    let mut settling = Settling::new(Law::default(), 1);
    (settling.sweeps, settling.regions) = (0, Some((0..12).map(|place| place % 3).collect()));
    let settler = Settler::new(&places, settling).unwrap();
    let quotas: Vec<f64> = places.attractiveness().iter().map(|share| 7.0 * share).collect();
    let mut rounded_up = [0; 12];
    for run in 0..RUNS {
        let people = settler.settle(&friends, run, &Monitor::default()).unwrap().populations();
        let excess = |place: usize| people[place] as f64 - quotas[place];
        assert!((0..3).all(|region| (region..12).step_by(3).map(excess).sum::<f64>().abs() < 1.0));
        for (place, times) in rounded_up.iter_mut().enumerate() {
            *times += usize::from(excess(place) > 0.0);
        }
    }
    for (times, quota) in rounded_up.into_iter().zip(quotas) {
        assert_chance(times, RUNS, quota.fract());
    }
}

#[test]
fn agreement_sums_the_law_and_the_ties_by_distance_and_by_region() {
    let (friends, places) = (small_world(), Map::voronoi(12).unwrap().generate(1));
    let distances = laws::distances(&places);
    let observed = Law::observed(&places, counts(&network(&[(1, 2), (2, 3), (3, 4), (5, 6), (6, 7)]), &places, 0.5, 1));
    for law in [Law::default(), observed.unwrap()] {
        let mut settling = Settling::new(law.clone(), 1);
        (settling.sweeps, settling.regions) = (3, Some((0..12).map(|place| place / 4).collect()));
        let settler = Settler::new(&places, settling).unwrap();
        let run = settler.settle(&friends, 0, &Monitor::default()).unwrap().tally(&friends);
        let (found, shares) = (settler.agreement(&run), laws::shares(&law, &places));

        let (mut by_class, mut by_regions) = ([[0.0; 16]; 2], [[0.0; 16]; 2]);
        let mut add = |side: usize, a: usize, b: usize, share: f64| {
            by_class[side][found.bounds.partition_point(|&bound| bound < distances[a][b])] += share;
            by_regions[side][a.min(b) / 4 * 3 + a.max(b) / 4] += share;
        };
        for (a, b) in (0..12).flat_map(|a| (0..12).map(move |b| (a, b))) {
            add(0, a, b, shares[a][b]);
        }
        run.for_each_pair(|[a, b], ties| add(1, a as usize, b as usize, ties.mean / run.ties()));
        for (found, [target, achieved]) in [(found.by_distance, by_class), (found.by_regions, by_regions)] {
            assert_near(found, target.iter().zip(achieved).map(|(target, achieved)| target.min(achieved)).sum(), 1e-9);
        }
        for (class, (&wanted, &reached)) in found.wanted.iter().zip(&found.reached).enumerate() {
            assert_near(wanted, by_class[0][class], 1e-9);
            assert_near(reached, by_class[1][class], 1e-9);
        }
    }
}

#[test]
fn only_a_table_that_looks_like_a_sparse_sample_is_smoothed_at_any_scale() {
    let (friends, places) = (small_world(), Map::grid(4, 4).unwrap().generate(1));
    let pairs = || (0..16).flat_map(|a| (a..16).map(move |b| [a, b]));
    let settle = |ties: &dyn Fn([u32; 2]) -> f64| {
        let law = Law::observed(&places, pairs().map(|pair| (pair, Some(ties(pair))))).unwrap();
        let settler = Settler::new(&places, Settling::new(law, 1)).unwrap();
        settler.agreement(&settler.settle(&friends, 0, &Monitor::default()).unwrap().tally(&friends))
    };
    let dense = settle(&|[a, b]| if (a + b) % 2 == 0 { 3000.0 } else { 1000.0 });
    assert!(dense.smoothed == 0.0 && dense.by_regions > 0.95);

    let is_seen = |[a, b]: [u32; 2]| f64::from((a + b) % 3 == 0);
    let scenario = settle(&|pair| 1000.0 * is_seen(pair));
    assert_eq!(scenario.smoothed, 0.0);
    assert_eq!(settle(&|[a, b]| is_seen([a, b]) * if a % 2 == 0 { 2000.0 } else { 1000.0 }).smoothed, 0.0);

    let sample = |pair: [u32; 2]| is_seen(pair) * [1.0, 1.0, 1.0, 1.0, 2.0, 1.0, 1.0][pair[1] as usize % 7];
    assert_eq!(
        settle(&|pair| is_seen(pair) * [100.0, 100.0, 100.0, 200.0, 200.0, 300.0][pair[1] as usize % 6]).smoothed,
        0.0
    );
    let as_counts = settle(&sample);
    assert!(as_counts.smoothed > 0.2 && as_counts.by_regions + 0.1 < scenario.by_regions, "{as_counts:?}");
    let as_rounded_shares = settle(&|pair| (sample(pair) / 73.0 * 1e4).round() / 1e4);
    assert_near(as_rounded_shares.smoothed, as_counts.smoothed, 0.01);
}

#[test]
fn estimates_of_memory_cover_their_tables_and_grow_with_the_work() {
    let places = Map::grid(30, 30).unwrap().generate(1);
    let settling = |runs| Settling::new(Law::default(), 1).bytes(&places, 1_000_000, 0, runs);
    assert!(settling(0) > 0 && (20_000_000..40_000_000).contains(&(settling(2) - settling(1))));
    let comparing = |nodes, ties| netplace::analysis::Comparison::bytes(&places, nodes, ties, 100);
    assert!(comparing(0, 0) >= 56 * 900 * 901 / 2);
    assert!(comparing(1000, 0) > comparing(0, 0) && comparing(0, 100) < 2 * comparing(0, 0));
    assert!(netplace::internal::Ruler::bytes(900) >= 900 * 900);
}
