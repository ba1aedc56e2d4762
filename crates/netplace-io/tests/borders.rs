//! Borders do not depend on how carefully a map was drawn.

use netplace::generate::Map;
use netplace_io::geometry::contiguity::adjoining;
use netplace_io::geometry::{Contiguity, Outline, Point, Surface};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const TOLERANCE: f64 = 1e-6;

/// The cell with a vertex more on some sides, and every vertex moved by up to half the tolerance.
fn redrawn(cell: &[Point], chances: &mut impl Iterator<Item = f64>) -> Vec<Point> {
    let mut next = || chances.next().expect("they repeat");
    let mut ring = Vec::new();
    for (at, from) in cell.iter().enumerate() {
        let to = cell[(at + 1) % cell.len()];
        let mut stops = vec![0.0, next(), next()];
        stops.truncate(1 + (3.0 * next()) as usize);
        stops.sort_by(f64::total_cmp);
        for along in stops {
            ring.push(
                [0, 1].map(|axis| from[axis] + along * (to[axis] - from[axis]) + 0.7 * TOLERANCE * (next() - 0.5)),
            );
        }
    }
    ring
}

fn closed(mut ring: Vec<Point>) -> Outline {
    ring.push(ring[0]);
    vec![vec![ring]]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn rings_that_cross_and_retrace_themselves_still_give_borders(
        tangles in prop::collection::vec(prop::collection::vec(prop::collection::vec([0..4u8, 0..4u8], 3..9), 1..4), 20),
    ) {
        let ring = |corners: &Vec<[u8; 2]>| corners.iter().map(|corner| corner.map(f64::from)).collect();
        let mut outlines: Vec<Outline> = tangles.iter().map(|rings| vec![rings.iter().map(ring).collect()]).collect();
        outlines.push(closed(vec![[-1.0, -1.0], [5.0, -1.0], [5.0, 5.0], [-1.0, 5.0]]));
        let found = adjoining(&outlines, Surface::Plane, Contiguity::Queen, TOLERANCE).unwrap();
        prop_assert!(found.nested.iter().any(|nested| nested.outer == 20));
    }

    #[test]
    fn a_tiling_keeps_its_borders_when_each_cell_is_drawn_alone(
        map in prop_oneof![(3..60usize).prop_map(|cells| Map::voronoi(cells).unwrap()), (2..7usize).prop_map(|rows| Map::grid(rows, 5).unwrap())],
        seed: u64,
        chances in prop::collection::vec(0.0..1.0, 997).no_shrink(),
    ) {
        let cells = map.outlines(&map.generate(seed)).unwrap();
        let mut chances = chances.into_iter().cycle();
        let exact: Vec<Outline> = cells.iter().cloned().map(closed).collect();
        let rough: Vec<Outline> = cells.iter().map(|cell| closed(redrawn(cell, &mut chances))).collect();
        for contiguity in [Contiguity::Queen, Contiguity::Rook] {
            let borders = |outlines: &[Outline], tolerance| adjoining(outlines, Surface::Plane, contiguity, tolerance).unwrap().borders;
            prop_assert!(borders(&rough, 0.0).len() < borders(&exact, TOLERANCE).len());
            prop_assert_eq!(borders(&rough, TOLERANCE), borders(&exact, TOLERANCE));
        }
    }
}
