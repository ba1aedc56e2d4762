//! Each law against a plain dense implementation.

use netplace::generate::Map;
use netplace::{Law, Places, Positions};

use crate::{assert_near, broken_map, map, reference};

pub type Matrix = Vec<Vec<f64>>;

fn matrix(size: usize, cell: impl Fn(usize, usize) -> f64) -> Matrix {
    (0..size).map(|i| (0..size).map(|j| cell(i, j)).collect()).collect()
}

pub fn shares(law: &Law, places: &Places) -> Matrix {
    let shares = law.on(places).unwrap();
    let mut dense = matrix(places.count(), |_, _| 0.0);
    for (origin, row) in dense.iter_mut().enumerate() {
        for (place, share) in shares.row(origin as u32) {
            row[place as usize] += share;
        }
    }
    dense
}

/// Lengths by the haversine formula or Pythagoras's, and otherwise hops by Floyd and Warshall's method.
pub fn distances(places: &Places) -> Matrix {
    let count = places.count();
    if let Some(positions) = places.positions() {
        return matrix(count, |i, j| {
            let (a, b) = (positions.points()[i].unwrap(), positions.points()[j].unwrap());
            if !positions.is_geographic() {
                return (a[0] - b[0]).hypot(a[1] - b[1]);
            }
            let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
            let sum =
                haversine(a[1] - b[1]) + a[1].to_radians().cos() * b[1].to_radians().cos() * haversine(a[0] - b[0]);
            2.0 * 6371.0088 * sum.sqrt().asin()
        });
    }
    let adjoin = |i: usize, j: usize| places.borders().neighbors(i).contains(&(j as u32));
    let mut hops = matrix(count, |i, j| {
        if i == j {
            0.0
        } else if adjoin(i, j) {
            1.0
        } else {
            f64::INFINITY
        }
    });
    for via in 0..count {
        hops = matrix(count, |i, j| hops[i][j].min(hops[i][via] + hops[via][j]));
    }
    let f = places.attractiveness();
    let inhabited = matrix(count, |i, j| if f[i] * f[j] > 0.0 { hops[i][j] } else { 0.0 });
    let farthest = inhabited.concat().into_iter().filter(|hops| hops.is_finite()).fold(0.0, f64::max);
    matrix(count, |i, j| if hops[i][j].is_finite() { hops[i][j] } else { farthest + 1.0 })
}

fn balanced(places: &Places, home: f64, deterrence: impl Fn(usize, usize) -> f64) -> Matrix {
    let (f, count) = (places.attractiveness(), places.count());
    let deterrence =
        matrix(count, |i, j| if f[i] * f[j] == 0.0 { 0.0 } else { deterrence(i, j) * if i == j { home } else { 1.0 } });
    let mut x = f.to_vec();
    for _ in 0..200 {
        let row_sum = |i: usize| (0..count).map(|j| deterrence[i][j] * x[j]).sum::<f64>();
        x = (0..count).map(|i| if f[i] > 0.0 { (x[i] * f[i] / row_sum(i)).sqrt() } else { 0.0 }).collect();
    }
    matrix(count, |i, j| x[i] * x[j] * deterrence[i][j])
}

fn maps() -> Vec<Places> {
    let planar = Map::voronoi(40).unwrap().generate(2);
    let degrees = |point: &Option<[f64; 2]>| point.map(|[x, y]| [150.0 + 60.0 * x, 70.0 * y]);
    let positions = Positions::geographic(planar.positions().unwrap().points().iter().map(degrees).collect());
    let geographic = planar.clone().with_positions(positions.unwrap()).unwrap();
    vec![planar, geographic, Map::grid(5, 4).unwrap().generate(1), broken_map()]
}

#[track_caller]
fn assert_same(law: &Law, places: &Places, expected: Matrix) {
    for (found, expected) in shares(law, places).concat().into_iter().zip(expected.concat()) {
        assert_near(found, expected, 1e-4 * expected + 1e-9);
    }
}

#[test]
fn the_rank_law_is_the_dense_one() {
    for places in maps() {
        let (distances, f) = (distances(&places), places.attractiveness());
        let rank = |i: usize, j: usize| -> f64 {
            (0..f.len()).filter(|&k| distances[i][k] <= distances[i][j] * (1.0 + 1e-9)).map(|k| f[k]).sum()
        };
        for (law, exponent, home) in
            [(Law::default(), 0.75, 3.0), ("rank:home=0.5,exponent=2".parse().unwrap(), 2.0, 0.5)]
        {
            let deterrence = |i, j| (rank(i, j) * rank(j, i)).powf(-exponent / 2.0);
            assert_same(&law, &places, balanced(&places, home, deterrence));
        }
    }
}

#[test]
fn the_steepest_rank_laws_are_the_dense_ones_on_very_unequal_places() {
    for sizes in [[1.0, 1e8, 3.0], [1e-20, 1e-19, 1.0], [1.0, 1.0, 1e30]] {
        let places = map(&[(0, 1), (1, 2)], &sizes);
        let (distances, f) = (distances(&places), places.attractiveness());
        let rank =
            |i: usize, j: usize| (0..3).filter(|&k| distances[i][k] <= distances[i][j]).map(|k| f[k]).sum::<f64>();
        for home in [1.0, 1e3, 1e6] {
            let expected = balanced(&places, home, |i, j| (rank(i, j) * rank(j, i)).powf(-2.5));
            let found = shares(&Law::rank(5.0, home).unwrap(), &places);
            for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
                assert_near(found[i][j] / f[i], expected[i][j] / f[i], 1e-3);
            }
        }
    }
}

#[test]
fn the_radiation_law_is_the_dense_one() {
    for places in maps() {
        let (distances, f) = (distances(&places), places.attractiveness());
        let within =
            |i: usize, reach: f64| (0..f.len()).filter(|&k| distances[i][k] < reach).map(|k| f[k]).sum::<f64>();
        let flow = |i: usize, j: usize| {
            let (nearer, no_farther) = (within(i, distances[i][j] - 1e-9), within(i, distances[i][j] + 1e-9));
            f[i] * f[i] * f[j] / (if i == j { no_farther } else { nearer } * no_farther)
        };
        let expected = balanced(&places, 2.0, |i, j| (flow(i, j) * flow(j, i)).sqrt());
        assert_same(&"radiation:home=2".parse().unwrap(), &places, expected);
    }
}

#[test]
fn the_gravity_law_is_the_dense_one() {
    for places in maps() {
        let distances = distances(&places);
        let to_nearest =
            |row: &Vec<f64>| row.iter().copied().filter(|&distance| distance > 0.0).fold(f64::MAX, f64::min);
        let mut nearest: Vec<f64> = distances.iter().map(to_nearest).collect();
        nearest.sort_by(f64::total_cmp);
        let median = (nearest[nearest.len() / 2 - 1] + nearest[nearest.len() / 2]) / 2.0;
        let deterrence = |i: usize, j: usize| if i == j { median / 2.0 } else { distances[i][j] }.powf(-1.5);
        assert_same(&Law::gravity(1.5, 2.0).unwrap(), &places, balanced(&places, 2.0, deterrence));
    }
}

#[test]
fn the_walk_law_is_the_dense_one() {
    for places in maps() {
        let (f, stops) = (places.attractiveness(), reference::stops(&reference::steps(&places, &[]), 0.3));
        let g: Vec<f64> = (0..f.len()).map(|j| (0..f.len()).map(|i| f[i] * stops[i][j]).sum()).collect();
        let share = |i: usize, j: usize| 0.4 * (f[i] * stops[i][j] + f[j] * stops[j][i]) / 2.0 + 0.6 * g[i] * g[j];
        assert_same(&Law::walk(0.3, 0.4).unwrap(), &places, matrix(f.len(), share));
    }
}

#[test]
fn observed_ties_are_summed_over_both_directions_and_empty_places_are_left_out() {
    let places = map(&[(0, 1), (1, 2)], &[1.0, 1.0, 0.0]);
    let counts = [([0, 1], 1.0), ([1, 0], 2.0), ([0, 0], 5.0), ([2, 1], 2.0)];
    let law = Law::observed(&places, counts.map(|(pair, ties)| (pair, Some(ties)))).unwrap();
    assert_same(&law, &places, vec![vec![5.0 / 8.0, 1.5 / 8.0, 0.0], vec![1.5 / 8.0, 0.0, 0.0], vec![0.0; 3]]);
    assert!(matches!(law, Law::Observed(counts) if counts.share_at_empty_places() == 0.2));
}

#[test]
fn the_rank_law_stands_in_for_missing_pairs() {
    let places = Map::voronoi(6).unwrap().generate(1);
    let rank = shares(&Law::default(), &places);
    let pairs = (0..6).flat_map(|a| (0..a).map(move |b| [a, b]));
    let without_diagonal = pairs.map(|[a, b]| ([a as u32, b as u32], (a + b != 5).then_some(70.0 * rank[a][b])));
    assert_same(&Law::observed(&places, without_diagonal).unwrap(), &places, rank);
}

#[test]
fn a_law_reads_as_it_prints_and_a_slip_is_named() {
    for law in [Law::default(), Law::gravity(0.1 + 0.2, 1e-6).unwrap(), Law::walk(1e-9, 1.0).unwrap()] {
        assert_eq!(law.to_string().parse::<Law>().unwrap(), law);
    }
    let slips = [
        ("rnak", "like one of"),
        ("rank:exp=1", "no key `exp`"),
        ("rank:home=1,home=2", "twice"),
        ("rank:0.75", "not KEY=NUMBER"),
        ("gravity", "`exponent` is missing"),
        ("gravity:exponent=nan", "from 0 to 5"),
        ("walk:q=½,local=1", "not a number"),
        ("walk:q=2,local=1", "from 0 to 1"),
    ];
    for (text, cause) in slips {
        let message = text.parse::<Law>().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
