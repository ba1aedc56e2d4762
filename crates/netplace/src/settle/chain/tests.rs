//! The chain at a fixed temperature, against the exact chance of every placement.

use std::collections::BTreeMap;

use super::*;
use crate::data::geography::{Lookup, MOST_CLASSES};
use crate::numerics::random::Purpose;
use crate::{Law, Places, Positions, Settler, Settling};

const INVERSE_TEMPERATURE: f64 = 3.0;
const BATCHES: u32 = 100;
const SWEEPS_PER_BATCH: u32 = 3000;

/// The cost of a placement, from its definition.
fn cost(settler: &Settler, network: &Network, homes: &[u32]) -> f64 {
    let (degrees, ties) = (network.degrees(), network.ties().len() as f64);
    let mut by_degree = BTreeMap::<u32, [f64; MOST_CLASSES]>::new();
    let mut by_regions = vec![0.0; settler.regions.pairs().count()];
    for tie in network.ties() {
        let [a, b] = tie.map(|end| homes[end as usize]);
        let degree_class = degrees[tie[0] as usize].min(degrees[tie[1] as usize]).ilog2();
        by_degree.entry(degree_class).or_default()[settler.classes.lookup(&settler.geography).class(a, b)] += 1.0;
        by_regions[settler.regions.pair_of(a, b)] += 1.0;
    }
    let miss = |count: f64, target: f64, slack: f64| (count - target).powi(2) / (2.0 * (target + slack));
    let mut cost = 0.0;
    for row in by_degree.values() {
        for (&count, share) in row.iter().zip(settler.target.aim.by_class) {
            cost += INVERSE_TEMPERATURE * miss(count, share * row.iter().sum::<f64>(), 3.0);
        }
    }
    for (&count, share) in by_regions.iter().zip(&settler.target.aim.by_region_pair) {
        cost += INVERSE_TEMPERATURE.sqrt() * miss(count, share * ties, 3.0);
    }
    for place in 0..3 {
        let residents = || degrees.iter().zip(homes).filter(|(_, home)| **home == place);
        let ends = residents().map(|(&degree, _)| f64::from(degree)).sum();
        cost += miss(ends, residents().count() as f64 * 2.0 * ties / homes.len() as f64, 100.0);
    }
    cost
}

#[test]
fn the_chain_visits_each_placement_with_its_exact_chance() {
    let network = Network::from_ties([(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (3, 4), (2, 5), (6, 6i64)]);
    let points = Positions::planar(vec![Some([0.0, 0.0]), Some([1.0, 0.0]), Some([5.0, 0.0])]).unwrap();
    let places = Places::new(Network::from_ties([(0, 1), (1, 2i64)]), vec![3.0, 2.0, 2.0]).unwrap();
    let settler = Settler::new(&places.with_positions(points).unwrap(), Settling::new(Law::default(), 1)).unwrap();
    let Lookup::Points(classes) = settler.classes.lookup(&settler.geography) else { panic!("the map has points") };

    for (known, placements) in [(vec![], 210), (vec![None, None, Some(1), None, None, None, None], 60)] {
        let seats = Seats::new(&network, &settler.people, &settler.regions, &known, Draws::new(1, 0, Purpose::Quotas));
        let mut chain = Chain::new(&network, seats, classes, &settler.regions, &settler.target.aim);
        let mut visits = BTreeMap::<Vec<u32>, Vec<f64>>::new();
        for sweep in 0..BATCHES * SWEEPS_PER_BATCH {
            chain.sweep(Draws::new(1, 0, Purpose::Swap), sweep, INVERSE_TEMPERATURE);
            let homes = chain.seats.homes.iter().map(|home| home.place()).collect();
            let by_batch = visits.entry(homes).or_insert_with(|| vec![0.0; BATCHES as usize]);
            by_batch[(sweep / SWEEPS_PER_BATCH) as usize] += 1.0 / f64::from(SWEEPS_PER_BATCH);
        }

        let start: Vec<u32> = chain.seats.homes.iter().map(|home| home.place()).collect();
        let sorted = |homes: &[u32]| [0, 1, 2].map(|place| homes.iter().filter(|&&home| home == place).count());
        let is_allowed = |homes: &Vec<u32>| {
            sorted(homes) == sorted(&start)
                && known.iter().zip(homes).all(|(known, home)| known.is_none_or(|place| place == *home))
        };
        let all = (0..3u32.pow(7)).map(|code| (0..7).map(|node| code / 3u32.pow(node) % 3).collect::<Vec<u32>>());
        for homes in all.filter(is_allowed) {
            visits.entry(homes).or_insert_with(|| vec![0.0; BATCHES as usize]);
        }
        assert_eq!(visits.len(), placements);

        let weight = |homes: &Vec<u32>| (-cost(&settler, &network, homes)).exp();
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
}
