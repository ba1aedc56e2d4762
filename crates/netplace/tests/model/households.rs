//! Households and strata: what is never broken, and what holds on average.

use netplace::{Embedding, Households, Law, Settler, Settling, Strata};
use proptest::prelude::*;

use crate::*;

fn ring_of(people: usize) -> Network {
    Network::from_ties((0..people as i64).flat_map(|node| [1, 3].map(|step| (node, (node + step) % people as i64))))
}

fn row_of(census: &[f64]) -> Places {
    map(&(0..census.len() as i64).map(|place| (place, (place - 1).max(0))).collect::<Vec<_>>(), census)
}

fn settler(places: &Places, households: Option<&Households>, strata: Option<&Strata>, sweeps: u32) -> Settler {
    let mut settling = Settling::new(Law::default(), 1);
    (settling.households, settling.strata, settling.sweeps) = (households.cloned(), strata.cloned(), sweeps);
    Settler::new(places, settling).unwrap()
}

fn settle(settler: &Settler, friends: &Network) -> Embedding {
    settler.settle(friends, 0, &Monitor::default()).unwrap()
}

fn is_split(names: &[Option<u8>], embedding: &Embedding) -> bool {
    let homes: Vec<u32> = embedding.places().collect();
    (0..names.len()).any(|a| (0..a).any(|b| names[a].is_some() && names[a] == names[b] && homes[a] != homes[b]))
}

/// By stratum and place.
fn counted(of_node: &[u32], embedding: &Embedding, strata: usize) -> Vec<Vec<f64>> {
    let mut counts = vec![vec![0.0; embedding.populations().len()]; strata];
    for (&stratum, place) in of_node.iter().zip(embedding.places()) {
        counts[stratum as usize][place as usize] += 1.0;
    }
    counts
}

fn largest_miss(found: &[Vec<f64>], targets: &[Vec<f64>]) -> f64 {
    found.concat().iter().zip(targets.concat()).map(|(found, target)| (found - target).abs()).fold(0.0, f64::max)
}

/// Three strata on up to twelve places, with many zeros, so that households often cannot meet it.
fn any_census() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let cell = prop_oneof![Just(0.0), 0.01..1.0, 1.0..30.0];
    let rows =
        (2..12usize).prop_flat_map(move |places| prop::collection::vec(prop::collection::vec(cell.clone(), places), 3));
    rows.prop_filter("each stratum lives somewhere", |rows| {
        rows.iter().all(|row| row.iter().any(|&people| people > 0.0))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_household_is_split_and_each_place_is_within_the_largest_of_its_quota(
        people in prop::collection::vec((prop::option::weighted(0.85, 0..25u8), 0..3u32), 4..80),
        census in any_census(),
        by_strata: bool,
        sweeps in 0..3u32,
    ) {
        let (names, of_node): (Vec<_>, Vec<_>) = people.into_iter().unzip();
        let (friends, places) = (ring_of(names.len()), row_of(&census[0]));
        let households = Households::new(&friends, names.clone()).unwrap();
        let strata = Strata::new(if by_strata { of_node } else { vec![0; names.len()] }, census).unwrap();
        let settled = settle(&settler(&places, Some(&households), by_strata.then_some(&strata), sweeps), &friends);
        prop_assert!(!is_split(&names, &settled));
        let largest = f64::from(households.sizes().into_iter().max().unwrap());
        for (people, quota) in settled.populations().into_iter().zip(strata.populations()) {
            prop_assert!((people as f64 - quota).abs() < largest + 1e-6 && (quota > 0.0 || people == 0), "{people} for {quota}");
        }
        let by_the_paper = embedder(&places, 0.5, 1, StarRule::default()).with_households(households);
        prop_assert!(!is_split(&names, &by_the_paper.embed(&friends, 0)));
    }

    #[test]
    fn people_who_live_alone_are_within_one_of_every_cell_and_of_every_total(
        of_node in prop::collection::vec(0..3u32, 4..80),
        census in any_census(),
    ) {
        let (friends, places) = (ring_of(of_node.len()), row_of(&vec![1.0; census[0].len()]));
        let strata = Strata::new(of_node.clone(), census).unwrap();
        let settled = settle(&settler(&places, None, Some(&strata), 2), &friends);
        let totals = settled.populations().into_iter().map(|people| people as f64).collect();
        prop_assert!(largest_miss(&counted(&of_node, &settled, 3), &strata.targets()) < 1.0 + 1e-6);
        prop_assert!(largest_miss(&[totals], &[strata.populations()]) < 1.0 + 1e-6);
    }
}

/// Single adults, couples, and couples with one to three children, in turn. Adults are stratum 0.
fn families(count: usize) -> (Network, Households, Vec<u32>) {
    let members = |family: usize| (0..1 + family % 5).map(move |member| (Some(family), u32::from(member >= 2)));
    let (names, of_node): (Vec<_>, Vec<_>) = (0..count).flat_map(members).unzip();
    let friends = ring_of(names.len());
    let households = Households::new(&friends, names).unwrap();
    (friends, households, of_node)
}

#[test]
fn places_smaller_than_a_household_get_their_share_on_average() {
    const RUNS: u32 = 4000;
    let ((friends, households, of_node), census) = (families(10), [0.2, 0.5, 1.0, 2.3, 6.0, 20.0]);
    let strata = Strata::new(of_node, vec![census.into(), vec![0.05, 0.2, 0.9, 2.0, 3.0, 20.0]]).unwrap();
    for (households, strata) in [(Some(&households), None), (None, Some(&strata)), (Some(&households), Some(&strata))] {
        let runs =
            settler(&row_of(&census), households, strata, 0).ensemble(&friends, 0..RUNS, &Monitor::default()).unwrap();
        for (people, target) in runs.populations().iter().zip(strata.map_or(census.into(), Strata::populations)) {
            assert_near(people.mean, target, SIGMAS * people.sd / f64::from(RUNS).sqrt());
        }
    }
}

#[test]
fn families_meet_a_census_that_they_can_meet() {
    let (friends, households, of_node) = families(4000);
    // From a tenth of children to four tenths, before both are scaled to the network.
    let children = |place: u32| 0.1 + 0.3 * f64::from(place) / 19.0;
    let census = vec![(0..20).map(|place| 1.0 - children(place)).collect(), (0..20).map(children).collect()];
    let strata = Strata::new(of_node.clone(), census).unwrap();
    let settled = settle(&settler(&row_of(&[1.0; 20]), Some(&households), Some(&strata), 2), &friends);
    let counts = counted(&of_node, &settled, 2);
    assert!(largest_miss(&counts, &strata.targets()) < 3.0, "{counts:?}");
    let reported: Vec<Vec<f64>> =
        settled.tally(&friends).strata().iter().map(|row| row.iter().map(|cell| cell.mean).collect()).collect();
    assert_eq!(reported, counts);
}

#[test]
fn a_known_member_fixes_the_household_and_two_must_agree() {
    let ((friends, households, _), places) = (families(20), row_of(&[1.0; 6]));
    let with_known = |homes: &[(usize, u32)]| {
        let mut settling = Settling::new(Law::default(), 1);
        (settling.households, settling.known) = (Some(households.clone()), vec![None; friends.node_count()]);
        for &(node, place) in homes {
            settling.known[node] = Some(place);
        }
        Settler::new(&places, settling)
    };
    // The fifth family is the nodes 10 to 14.
    for place in [0, 5] {
        let homes: Vec<u32> = settle(&with_known(&[(12, place), (14, place)]).unwrap(), &friends).places().collect();
        assert_eq!(homes[10..15], [place; 5]);
    }
    assert!(with_known(&[(12, 0), (14, 1)]).is_err());
    assert!(with_known(&[]).unwrap().settle(&ring_of(10), 0, &Monitor::default()).is_err());
}

#[test]
fn households_of_one_and_a_single_stratum_change_nothing() {
    let (friends, places) = setting();
    let alone = Households::new(&friends, vec![None::<u8>; 4000]).unwrap();
    let all = Strata::new(vec![0; 4000], vec![places.attractiveness().into()]).unwrap();
    let plain = settle(&settler(&places, None, None, 3), &friends);
    assert!(settle(&settler(&places, Some(&alone), Some(&all), 3), &friends).places().eq(plain.places()));
    let rule = || embedder(&places, 0.5, 1, StarRule::default());
    let (one, other) = (rule().embed(&friends, 0), rule().with_households(alone).embed(&friends, 0));
    assert!(one.places().eq(other.places()) && one.sources().eq(other.sources()));
}

#[test]
fn the_papers_rule_places_the_network_of_households() {
    let ((friends, households, _), places) = (families(40), setting().1);
    let of_node = households.of_nodes();
    let head = |node: u32| of_node.iter().position(|&other| other == of_node[node as usize]).unwrap() as i64;
    let by_hand = Network::from_ties(friends.ties().iter().map(|&[a, b]| (head(a), head(b))));
    let homes: Vec<u32> = embedder(&places, 0.5, 1, StarRule::default()).embed(&by_hand, 3).places().collect();
    let found = embedder(&places, 0.5, 1, StarRule::default()).with_households(households.clone()).embed(&friends, 3);
    assert!(found.places().eq(of_node.iter().map(|&household| homes[household as usize])));
}

#[test]
fn the_law_is_scored_on_the_ties_between_households() {
    let ((friends, households, _), places) = (families(600), setting().1);
    let settler = settler(&places, Some(&households), None, 30);
    let settled = settle(&settler, &friends);
    let (homes, of_node): (Vec<u32>, _) = (settled.places().collect(), households.of_nodes());
    let between = || friends.ties().iter().filter(|&&[a, b]| of_node[a as usize] != of_node[b as usize]);
    let inside_a_place = between().filter(|&&[a, b]| homes[a as usize] == homes[b as usize]).count();
    let agreement = settler.agreement(&settled.tally(&friends));
    assert_near(agreement.reached[0], inside_a_place as f64 / between().count() as f64, 1e-12);
    assert!(agreement.by_distance > 0.95, "{agreement:?}");
}
