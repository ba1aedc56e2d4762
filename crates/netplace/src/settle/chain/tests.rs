//! The chain against the exact chance of every placement.

use std::collections::BTreeMap;

use super::*;
use crate::data::geography::{Lookup, MOST_CLASSES};
use crate::numerics::random::Purpose;
use crate::settle::quotas::Compositions;
use crate::settle::tilt::TiesByDegree;
use crate::{Households, Law, Network, Places, Positions, Settler, Settling, Strata, Tie};

/// The energy is scaled by this, so that the chain visits every placement of so small a network.
const SOFTENING: f64 = 0.02;
const BATCHES: u32 = 100;
const SWEEPS_PER_BATCH: u32 = 2000;

/// Person 0 has five friends, which takes two groups of lanes, and person 6 has none.
fn network() -> Network {
    Network::from_ties([(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (1, 2), (3, 4), (2, 5), (6, 6i64)])
}

/// What the chain moves.
struct Nodes {
    ties: Vec<Tie>,
    sizes: Vec<u32>,
    compositions: Vec<u32>,
    start: Vec<u32>,
}

impl Nodes {
    fn alone(network: &Network, start: Vec<u32>) -> Self {
        Self { ties: network.ties().into(), sizes: vec![1; start.len()], compositions: vec![0; start.len()], start }
    }

    fn people_at(&self, place: usize, homes: &[u32]) -> u32 {
        self.sizes.iter().zip(homes).filter(|(_, home)| **home as usize == place).map(|(size, _)| size).sum()
    }

    fn chain<'a, C: Classifier>(
        &self,
        adjacency: &'a Adjacency,
        classes: &'a C,
        settler: &Settler,
        known: Option<usize>,
    ) -> Chain<'a, C> {
        let is_known: Vec<bool> = (0..self.start.len()).map(|node| Some(node) == known).collect();
        let seats = Seats::new(adjacency, &self.start, &is_known, self.compositions.clone(), &settler.regions);
        let people = [0, 1, 2].map(|place| self.people_at(place, &self.start));
        Chain::new(adjacency, seats, &people, classes, &settler.regions, &settler.target)
    }
}

/// The energy of a placement, from its definition.
fn energy(settler: &Settler, law: &[[f64; 3]; 3], nodes: &Nodes, homes: &[u32]) -> f64 {
    let (mut degrees, ties) = (vec![0u32; homes.len()], nodes.ties.len() as f64);
    for &end in nodes.ties.as_flattened() {
        degrees[end as usize] += 1;
    }
    let (mut by_degree, mut by_distance) = (TiesByDegree::default(), [[0.0; MOST_CLASSES]; 8]);
    let mut by_pair = [[0.0; 3]; 3];
    for tie in &nodes.ties {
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
        let mut share_of_ends = f64::from(nodes.people_at(a, homes)) / f64::from(nodes.sizes.iter().sum::<u32>());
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
    let placements = if known.is_some() { 60 } else { 210 };
    assert_eq!(
        checked_placements(&Nodes::alone(&network(), vec![0, 0, 1, 0, 1, 2, 2]), places, law, known),
        placements
    );
}

fn checked_placements(nodes: &Nodes, places: &Places, law: Law, known: Option<usize>) -> usize {
    let (settler, law) = prepare(places, law);
    match settler.classes.lookup(&settler.geography) {
        Lookup::Points(points) => assert_chances_with(points, &settler, &law, nodes, known),
        Lookup::Hops(hops) => assert_chances_with(&hops, &settler, &law, nodes, known),
    }
}

/// Returns the number of placements.
fn assert_chances_with(
    classes: &impl Classifier,
    settler: &Settler,
    law: &[[f64; 3]; 3],
    nodes: &Nodes,
    known: Option<usize>,
) -> usize {
    let (start, count) = (&nodes.start, nodes.start.len() as u32);
    let adjacency = Adjacency::new(start.len(), &nodes.ties);
    let mut chain = nodes.chain(&adjacency, classes, settler, known);
    chain.energy.scale(SOFTENING);

    let seats = |homes: &[u32]| {
        let mut seats: Vec<(u32, u32)> = nodes.compositions.iter().copied().zip(homes.iter().copied()).collect();
        seats.sort_unstable();
        seats
    };
    let is_allowed = |homes: &Vec<u32>| seats(homes) == seats(start) && known.is_none_or(|at| homes[at] == start[at]);
    let all = (0..3u32.pow(count)).map(|code| (0..count).map(|node| code / 3u32.pow(node) % 3).collect::<Vec<u32>>());
    let mut visits: BTreeMap<_, _> = all.filter(is_allowed).map(|homes| (homes, [0.0; BATCHES as usize])).collect();
    for sweep in 0..BATCHES * SWEEPS_PER_BATCH {
        chain.sweep(Draws::new(1, 0, Purpose::Swap), sweep);
        let by_batch = visits.get_mut(&homes_in(&chain)).expect("the quotas and the known home are kept");
        by_batch[(sweep / SWEEPS_PER_BATCH) as usize] += 1.0 / f64::from(SWEEPS_PER_BATCH);
    }

    let weight = |homes: &Vec<u32>| (-SOFTENING * energy(settler, law, nodes, homes)).exp();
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
    visits.len()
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
fn and_with_households_of_three_compositions_that_share_several_ties() {
    // Four couples, of which the first two share three ties, then two adults and two children who live alone.
    let inside = [(0, 1), (2, 3), (4, 5)];
    let between = [(0, 2), (1, 2), (1, 3), (3, 4), (5, 8), (4, 8), (6, 9), (0, 10), (8, 9), (7, 10), (11, 11i64)];
    let people = Network::from_ties(inside.into_iter().chain(between));
    let households = Households::new(&people, (0..12).map(|person| (person < 8).then_some(person / 2))).unwrap();
    let strata = Strata::new((0..12).map(|person| u32::from(person >= 10)).collect(), vec![vec![1.0; 3]; 2]).unwrap();
    let compositions = Compositions::of(Some(&households), Some(&strata)).unwrap().of_household;
    assert_eq!(compositions, [0, 0, 0, 0, 1, 1, 2, 2]);
    let ties = vec![[0, 1], [0, 1], [0, 1], [0, 6], [1, 2], [2, 4], [2, 4], [3, 5], [3, 6], [4, 5]];
    assert_eq!(households.ties_between(), ties);

    let nodes = Nodes { ties, sizes: households.sizes(), compositions, start: vec![0, 0, 1, 2, 0, 1, 1, 2] };
    let places = three_places(None);
    assert_eq!(checked_placements(&nodes, &places, observed(&places), None), 48);
    assert_eq!(checked_placements(&nodes, &places, Law::default(), Some(0)), 24);
}

#[test]
fn the_running_energy_is_that_of_the_definition_with_hubs_in_every_class_of_degree() {
    let hubs = (0..9i64).flat_map(|hub| (0..1 << hub).map(move |friend| (hub, hub + 1 + friend)));
    let (network, places) = (Network::from_ties(hubs), three_places(None));
    let (settler, law) = prepare(&places, observed(&places));
    let Lookup::Hops(classes) = settler.classes.lookup(&settler.geography) else { panic!("the map has no points") };
    let start: Vec<u32> = (0..network.node_count() as u32).map(|person| person % 3).collect();
    let nodes = Nodes::alone(&network, start);
    let mut chain = nodes.chain(network.adjacency(), &classes, &settler, None);
    for sweep in 0..20 {
        let expected = energy(&settler, &law, &nodes, &homes_in(&chain));
        assert!((chain.energy.total() / expected - 1.0).abs() < 1e-9, "{} for {expected}", chain.energy.total());
        chain.sweep(Draws::new(1, 0, Purpose::Swap), sweep);
    }
    assert_ne!(homes_in(&chain), nodes.start);
}
