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
        assert!(overlap(0) < 0.85 && overlap(100) > 0.94, "{text}: {} and {}", overlap(0), overlap(100));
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

#[test]
fn a_known_home_off_the_map_is_refused() {
    let mut settling = Settling::new(Law::default(), 1);
    settling.known = vec![Some(8)];
    assert!(Settler::new(&broken_map(), settling).is_err());
}
