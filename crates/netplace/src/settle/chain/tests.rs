//! The chain against the exact chance of every placement.

use std::collections::BTreeMap;

use super::*;
use crate::data::geography::{Lookup, MOST_CLASSES};
use crate::numerics::random::Purpose;
use crate::settle::tilt::TiesByDegree;
use crate::{Law, Network, Places, Positions, Settler, Settling};

/// The energy is scaled by this, so that the chain visits every placement of so small a network.
const SOFTENING: f64 = 0.02;
const BATCHES: u32 = 100;
const SWEEPS_PER_BATCH: u32 = 2000;

/// Person 0 has five friends, which takes two groups of lanes, and person 6 has none.
fn network() -> Network {
    Network::from_ties([(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (1, 2), (3, 4), (2, 5), (6, 6i64)])
}

/// The energy of a placement, from its definition.
fn energy(settler: &Settler, law: &[[f64; 3]; 3], network: &Network, homes: &[u32]) -> f64 {
    let (degrees, ties) = (network.degrees(), network.ties().len() as f64);
    let (mut by_degree, mut by_distance) = (TiesByDegree::default(), [[0.0; MOST_CLASSES]; 8]);
    let mut by_pair = [[0.0; 3]; 3];
    for tie in network.ties() {
        let [a, b] = tie.map(|end| homes[end as usize]);
        let degree = degrees[tie[0] as usize].max(degrees[tie[1] as usize]) as usize;
        let degree_class = [4, 8, 16, 32, 64, 128, 256].partition_point(|&least| least <= degree);
        by_degree.add(degree_class, degree, 1.0);
        by_distance[degree_class][settler.classes.lookup(&settler.geography).class(a, b)] += 1.0;
        by_pair[a.min(b) as usize][a.max(b) as usize] += 1.0;
    }
    let miss = |count: f64, target: f64, slack: f64| (count - target).powi(2) / (2.0 * (target + slack));
    let targets = by_degree.targets(&settler.target.aim.by_class, &settler.target.at_random);
    let mut energy = 0.0;
    for (&count, &target) in by_distance.as_flattened().iter().zip(targets.as_flattened()) {
        energy += 300.0 * miss(count, target, 3.0);
    }
    for a in 0..3 {
        // Each place is a region.
        for b in a..3 {
            energy += 10.0 * miss(by_pair[a][b], ties * law[a][b] * if a == b { 1.0 } else { 2.0 }, 3.0);
        }
        let residents = || degrees.iter().zip(homes).filter(|(_, home)| **home as usize == a);
        let ends = residents().map(|(&degree, _)| f64::from(degree)).sum();
        let mut share_of_ends = residents().count() as f64 / homes.len() as f64;
        if settler.target.by_place.is_some() {
            energy += 30.0 * miss(by_pair[a][a], ties * law[a][a], 3.0);
            share_of_ends = law[a].iter().sum();
        }
        energy += 20.0 * miss(ends, 2.0 * ties * share_of_ends, 100.0);
    }
    energy
}

fn three_places(positions: Option<crate::Result<Positions>>) -> Places {
    let places = Places::new(Network::from_ties([(0, 1), (1, 2i64)]), vec![3.0, 2.0, 2.0]).unwrap();
    positions.map_or(places.clone(), |positions| places.with_positions(positions.unwrap()).unwrap())
}

fn observed(places: &Places) -> Law {
    let counts = [([0, 0], 9.0), ([0, 1], 4.0), ([1, 1], 2.0), ([1, 2], 5.0), ([0, 2], 1.0)];
    Law::observed(places, counts.map(|(pair, ties)| (pair, Some(ties)))).unwrap()
}

/// The law's share from each place to each, with a settler for it.
fn prepare(places: &Places, law: Law) -> (Settler, [[f64; 3]; 3]) {
    let mut dense = [[0.0; 3]; 3];
    for (origin, row) in (0..).zip(&mut dense) {
        for (place, share) in law.on(places).unwrap().row(origin) {
            row[place as usize] += share;
        }
    }
    (Settler::new(places, Settling::new(law, 1)).unwrap(), dense)
}

fn homes_in<C>(chain: &Chain<C>) -> Vec<u32> {
    chain.seats.homes.iter().map(|home| home.place()).collect()
}

fn assert_exact_chances(places: &Places, law: Law, known: Option<usize>) {
    let (settler, law) = prepare(places, law);
    match settler.classes.lookup(&settler.geography) {
        Lookup::Points(points) => assert_chances_with(points, &settler, &law, known),
        Lookup::Hops(hops) => assert_chances_with(&hops, &settler, &law, known),
    }
}

fn assert_chances_with(classes: &impl Classifier, settler: &Settler, law: &[[f64; 3]; 3], known: Option<usize>) {
    let (network, start) = (network(), [0, 0, 1, 0, 1, 2, 2]);
    let is_known: Vec<bool> = (0..7).map(|person| Some(person) == known).collect();
    let seats = Seats::new(network.adjacency(), &start, &is_known, &settler.regions);
    let mut chain = Chain::new(network.adjacency(), seats, classes, &settler.regions, &settler.target);
    chain.energy.scale(SOFTENING);

    let sizes = |homes: &[u32]| [0, 1, 2].map(|place| homes.iter().filter(|&&home| home == place).count());
    let is_allowed = |homes: &Vec<u32>| sizes(homes) == sizes(&start) && known.is_none_or(|at| homes[at] == start[at]);
    let all = (0..3u32.pow(7)).map(|code| (0..7).map(|node| code / 3u32.pow(node) % 3).collect::<Vec<u32>>());
    let mut visits: BTreeMap<_, _> = all.filter(is_allowed).map(|homes| (homes, [0.0; BATCHES as usize])).collect();
    assert_eq!(visits.len(), if known.is_some() { 60 } else { 210 });
    for sweep in 0..BATCHES * SWEEPS_PER_BATCH {
        chain.sweep(Draws::new(1, 0, Purpose::Swap), sweep);
        let by_batch = visits.get_mut(&homes_in(&chain)).expect("the quotas and the known home are kept");
        by_batch[(sweep / SWEEPS_PER_BATCH) as usize] += 1.0 / f64::from(SWEEPS_PER_BATCH);
    }

    let weight = |homes: &Vec<u32>| (-SOFTENING * energy(settler, law, &network, homes)).exp();
    let total: f64 = visits.keys().map(weight).sum();
    for (homes, by_batch) in &visits {
        // Sweeps are not independent, so the error comes from the scatter of long batches.
        let (exact, batches) = (weight(homes) / total, f64::from(BATCHES));
        let share = by_batch.iter().sum::<f64>() / batches;
        let variance = by_batch.iter().map(|part| (part - share).powi(2)).sum::<f64>() / (batches - 1.0);
        // A rare placement is met in a few stays, whose scatter says little, so a few visits are always allowed for.
        let one_visit = 1.0 / f64::from(BATCHES * SWEEPS_PER_BATCH);
        let error = (variance / batches).max(exact * one_visit).sqrt() + one_visit;
        assert!((share - exact).abs() < 4.5 * error, "{homes:?} has {share}, not {exact} ± {error}");
    }
}

#[test]
fn the_chain_visits_each_placement_with_its_exact_chance_in_a_plane() {
    let places = three_places(Some(Positions::planar(vec![Some([0.0, 0.0]), Some([1.0, 0.0]), Some([5.0, 0.0])])));
    assert_exact_chances(&places, Law::default(), None);
    assert_exact_chances(&places, observed(&places), Some(2));
}

#[test]
fn and_on_the_sphere() {
    let degrees = vec![Some([179.0, 10.0]), Some([-178.0, 12.0]), Some([20.0, -40.0])];
    let places = three_places(Some(Positions::geographic(degrees)));
    assert_exact_chances(&places, observed(&places), None);
}

#[test]
fn and_in_hops() {
    let places = three_places(None);
    assert_exact_chances(&places, observed(&places), None);
    assert_exact_chances(&places, Law::gravity(2.0, 1.0).unwrap(), Some(2));
}

#[test]
fn the_running_energy_is_that_of_the_definition_with_hubs_in_every_class_of_degree() {
    let hubs = (0..9i64).flat_map(|hub| (0..1 << hub).map(move |friend| (hub, hub + 1 + friend)));
    let (network, places) = (Network::from_ties(hubs), three_places(None));
    let (settler, law) = prepare(&places, observed(&places));
    let Lookup::Hops(classes) = settler.classes.lookup(&settler.geography) else { panic!("the map has no points") };
    let start: Vec<u32> = (0..network.node_count() as u32).map(|person| person % 3).collect();
    let seats = Seats::new(network.adjacency(), &start, &vec![false; start.len()], &settler.regions);
    let mut chain = Chain::new(network.adjacency(), seats, &classes, &settler.regions, &settler.target);
    for sweep in 0..20 {
        let expected = energy(&settler, &law, &network, &homes_in(&chain));
        assert!((chain.energy.total() / expected - 1.0).abs() < 1e-9, "{} for {expected}", chain.energy.total());
        chain.sweep(Draws::new(1, 0, Purpose::Swap), sweep);
    }
    assert_ne!(homes_in(&chain), start);
}
