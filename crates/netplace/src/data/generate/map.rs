//! Generators of maps.

use super::check_size;
use crate::numerics::random::{Draws, Purpose};
use crate::{Network, Places, Positions, Result, Tie};

/// A recipe for a map.
#[derive(Clone, Copy, Debug)]
pub struct Map(Kind);

#[derive(Clone, Copy, Debug)]
enum Kind {
    Voronoi(usize),
    Grid(usize, usize),
    Ring(usize),
}

impl Map {
    /// The paper's map: random points in the unit square, joined where their Voronoi cells touch, with attractiveness
    /// uniform on 1 to 100.
    pub fn voronoi(places: usize) -> Result<Self> {
        check_size(places).map(|()| Self(Kind::Voronoi(places)))
    }

    /// A square lattice, numbered row by row, with equal attractiveness.
    pub fn grid(rows: usize, columns: usize) -> Result<Self> {
        check_size(rows.saturating_mul(columns)).map(|()| Self(Kind::Grid(rows, columns)))
    }

    /// A cycle with equal attractiveness.
    pub fn ring(places: usize) -> Result<Self> {
        check_size(places).map(|()| Self(Kind::Ring(places)))
    }

    /// The number of places.
    pub fn places(self) -> usize {
        match self.0 {
            Kind::Voronoi(places) | Kind::Ring(places) => places,
            Kind::Grid(rows, columns) => rows * columns,
        }
    }

    /// Draws the map.
    pub fn generate(self, seed: u64) -> Places {
        let (count, draws) = (self.places(), Draws::new(seed, 0, Purpose::GenerateMap));
        let site = |place: usize| match self.0 {
            Kind::Voronoi(_) => {
                let mut stream = draws.stream(place as u64);
                (Some([stream.uniform(), stream.uniform()]), 1.0 + 99.0 * stream.uniform())
            }
            Kind::Grid(rows, columns) => (Some([(place % columns) as f64, (rows - 1 - place / columns) as f64]), 1.0),
            Kind::Ring(_) => {
                let radius = count as f64 / std::f64::consts::TAU;
                let (sin, cos) = libm::sincos(place as f64 / radius);
                (Some([radius * sin, radius * cos]), 1.0)
            }
        };
        let (points, attractiveness) = (0..count).map(site).unzip();
        let positions = Positions::planar(points).expect("the points are finite");
        let tie = |a: usize, b: usize| [a as u32, b as u32];
        let borders: Vec<Tie> = match self.0 {
            Kind::Voronoi(_) => positions.delaunay_borders(),
            Kind::Ring(_) => (0..count).map(|place| tie(place, (place + 1) % count)).collect(),
            Kind::Grid(_, columns) => {
                let across = (1..count).filter(|place| place % columns != 0).map(|place| tie(place - 1, place));
                across.chain((columns..count).map(|place| tie(place - columns, place))).collect()
            }
        };
        let places = Places::new(Network::counting(count, vec![borders]), attractiveness);
        places.and_then(|places| places.with_positions(positions)).expect("a generated map is valid")
    }

    /// The outline of each place of `generated`, anticlockwise, where the recipe has outlines.
    #[doc(hidden)]
    pub fn outlines(self, generated: &Places) -> Option<Vec<Vec<[f64; 2]>>> {
        let points: Vec<[f64; 2]> = generated.positions()?.points().iter().flatten().copied().collect();
        let square =
            |[x, y]: [f64; 2]| vec![[x - 0.5, y - 0.5], [x + 0.5, y - 0.5], [x + 0.5, y + 0.5], [x - 0.5, y + 0.5]];
        let cell = |place: usize| {
            let others = generated.borders().neighbors(place).iter();
            others.fold(square([0.5, 0.5]), |cell, &other| nearer_part(&cell, points[place], points[other as usize]))
        };
        match self.0 {
            Kind::Voronoi(_) => Some((0..points.len()).map(cell).collect()),
            Kind::Grid(..) => Some(points.iter().copied().map(square).collect()),
            Kind::Ring(_) => None,
        }
    }
}

/// The part of a convex polygon that is nearer to `site` than to `rival`.
fn nearer_part(polygon: &[[f64; 2]], site: [f64; 2], rival: [f64; 2]) -> Vec<[f64; 2]> {
    let lead = |point: [f64; 2]| -> f64 {
        (0..2).map(|axis| (site[axis] - rival[axis]) * (point[axis] - site[axis].midpoint(rival[axis]))).sum()
    };
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        if lead(from) >= 0.0 {
            kept.push(from);
        }
        if (lead(from) >= 0.0) != (lead(to) >= 0.0) {
            let along = lead(from) / (lead(from) - lead(to));
            kept.push([0, 1].map(|axis| from[axis] + along * (to[axis] - from[axis])));
        }
    }
    kept
}
