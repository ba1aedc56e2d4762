use netplace::Positions;
use netplace::generate::{Map, Social};

use crate::*;

#[test]
fn erdos_renyi_ties_each_pair_with_the_same_chance() {
    let (generator, mut counts) = (Social::erdos_renyi(6, 0.3).unwrap(), std::collections::BTreeMap::new());
    for run in 0..5000 {
        for &tie in generator.generate(1, run).ties().iter() {
            *counts.entry(tie).or_insert(0.0) += 1.0;
        }
    }
    assert_eq!(counts.len(), 15);
    for &count in counts.values() {
        assert_near(count, 1500.0, SIGMAS * f64::sqrt(5000.0 * 0.3 * 0.7));
    }
    assert_eq!(Social::erdos_renyi(30, 1.0).unwrap().generate(1, 0).ties().len(), 435);
    let pieces = Social::erdos_renyi(300_000, 2e-5).unwrap();
    assert_near(
        pieces.generate(1, 0).ties().len() as f64,
        pieces.expected_ties(),
        SIGMAS * pieces.expected_ties().sqrt(),
    );
}

#[test]
fn barabasi_albert_has_its_degree_law() {
    let friends = Social::barabasi_albert(50_000, 3).unwrap().generate(1, 0);
    assert_eq!(friends.ties().len(), 3 * 49_997);
    let degrees = friends.degrees();
    for degree in [3, 4, 10] {
        let expected = 50_000.0 * 24.0 / f64::from(degree * (degree + 1) * (degree + 2));
        assert_near(degrees.iter().filter(|&&k| k == degree).count() as f64, expected, SIGMAS * expected.sqrt());
    }
}

#[test]
fn watts_strogatz_keeps_its_ties_and_moves_the_asked_share() {
    let friends = Social::watts_strogatz(10_000, 6, 0.2).unwrap().generate(1, 0);
    assert_eq!(friends.ties().len(), 30_000);
    let moved = friends.ties().iter().filter(|[a, b]| (4..9997).contains(&(b - a))).count();
    assert_near(moved as f64, 6000.0, SIGMAS * f64::sqrt(30_000.0 * 0.2 * 0.8));
    assert_eq!(Social::watts_strogatz(7, 6, 1.0).unwrap().generate(1, 0).ties().len(), 21);
    assert_eq!(Social::watts_strogatz(8, 6, 1.0).unwrap().generate(1, 0).ties().len(), 24);
}

#[test]
fn the_configuration_model_keeps_nearly_all_degrees() {
    let wanted: Vec<u32> = (0..4000).map(|node| node % 4).collect();
    let degrees = Social::configuration(wanted.clone()).unwrap().generate(1, 0).degrees();
    assert!(degrees.iter().zip(&wanted).all(|(got, wanted)| got <= wanted));
    assert!(degrees.iter().zip(&wanted).filter(|(got, wanted)| got != wanted).count() < 15);
    assert!(Social::configuration(vec![1, 1, 1]).unwrap_err().to_string().contains("even"));
}

#[test]
fn maps_have_their_shapes() {
    assert_eq!(Map::grid(4, 7).unwrap().generate(0).borders().ties().len(), 4 * 6 + 3 * 7);
    assert_eq!(Map::ring(9).unwrap().generate(0).borders().degrees(), [2; 9]);
    let recipe = Map::voronoi(200).unwrap();
    let places = recipe.generate(3);
    assert_eq!(places.borders().component_sizes(), [200]);
    // The cells tile the square only if every true neighbour cut each of them.
    let area = |ring: &Vec<[f64; 2]>| -> f64 {
        ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum()
    };
    assert_near(recipe.outlines(&places).unwrap().iter().map(area).sum(), 1.0, 1e-12);
}

#[test]
fn points_are_joined_across_the_date_line_and_when_they_coincide() {
    let points = [[179.0, 0.0], [-179.0, 0.0], [170.0, 1.0], [-170.0, 1.0], [170.0, 1.0]].map(Some).to_vec();
    let positions = Positions::geographic(points).unwrap();
    assert_eq!(positions.nearest_borders(1), [[0, 1], [1, 3], [2, 4]]);
    let borders: Vec<[u32; 2]> = positions.delaunay_borders().iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
    assert!([[0, 1], [0, 2], [0, 4], [2, 4]].iter().all(|border| borders.contains(border)));
}
