//! Where places are, and the borders that follow from points alone.

use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::{Deserialize, Serialize};
use spade::{DelaunayTriangulation, HierarchyHintGenerator, Point2, Triangulation};

use crate::error::require;
use crate::{Result, Tie};

pub(crate) const EARTH_RADIUS_KM: f64 = 6371.0088;
const MERCATOR_RADIUS_M: f64 = 6_378_137.0;

/// A point for each place that has one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Positions {
    points: Vec<Option<[f64; 2]>>,
    surface: Surface,
}

/// In this order, so that the first two are stored as `false` and `true` are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Surface {
    Plane,
    Globe,
    /// Points in a plane, whose distances are metres on the globe.
    WebMercator,
}

impl Positions {
    /// Points as `[longitude, latitude]` in degrees. Distances are great-circle kilometres.
    pub fn geographic(points: Vec<Option<[f64; 2]>>) -> Result<Self> {
        for &[longitude, latitude] in points.iter().flatten() {
            require(longitude.abs() <= 360.0, "a longitude", longitude, "between -360 and 360")?;
            require(latitude.abs() <= 90.0, "a latitude", latitude, "between -90 and 90")?;
        }
        Ok(Self { points, surface: Surface::Globe })
    }

    /// Points as `[x, y]` in a plane. Distances are in the same unit.
    pub fn planar(points: Vec<Option<[f64; 2]>>) -> Result<Self> {
        for value in points.iter().flatten().flatten() {
            require(value.abs() < 1e30, "a coordinate", value, "a finite number below 1e30")?;
        }
        Ok(Self { points, surface: Surface::Plane })
    }

    /// The points, in the order of the places.
    pub fn points(&self) -> &[Option<[f64; 2]>] {
        &self.points
    }

    /// Whether the points are longitudes and latitudes.
    pub fn is_geographic(&self) -> bool {
        self.surface == Surface::Globe
    }

    /// Planar points as metres of Web Mercator, which stretches distances by 1 / cos(latitude). They are then measured
    /// on the ground.
    #[doc(hidden)]
    pub fn in_web_mercator(self) -> Self {
        Self { surface: Surface::WebMercator, ..self }
    }

    /// Of the sphere on which distances are measured, in their unit.
    pub(crate) fn radius(&self) -> Option<f64> {
        match self.surface {
            Surface::Plane => None,
            Surface::Globe => Some(EARTH_RADIUS_KM),
            Surface::WebMercator => Some(1000.0 * EARTH_RADIUS_KM),
        }
    }

    /// Points in space, between which the straight line orders pairs as their distance does.
    pub(crate) fn in_space(&self) -> Vec<Option<[f64; 3]>> {
        let lift = |[x, y]: [f64; 2]| {
            let (east, north) = match self.surface {
                Surface::Plane => return [x, y, 0.0],
                Surface::Globe => (x.to_radians(), y.to_radians()),
                Surface::WebMercator => (x / MERCATOR_RADIUS_M, libm::atan(libm::sinh(y / MERCATOR_RADIUS_M))),
            };
            let ((sin_x, cos_x), (sin_y, cos_y)) = (libm::sincos(east), libm::sincos(north));
            [cos_y * cos_x, cos_y * sin_x, sin_y]
        };
        self.points.iter().map(|point| point.map(lift)).collect()
    }

    /// The distance between two points of [`in_space`](Self::in_space).
    pub(crate) fn distance(&self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let line = [0, 1, 2].map(|axis| a[axis] - b[axis]);
        let length = dot(line, line).sqrt();
        self.radius().map_or(length, |radius| 2.0 * radius * libm::asin((length / 2.0).min(1.0)))
    }

    /// Pairs whose Voronoi cells touch. Places at one point adjoin each other and share that point's neighbours.
    #[doc(hidden)]
    pub fn delaunay_borders(&self) -> Vec<Tie> {
        let mut mesh = DelaunayTriangulation::<Point2<f64>, (), (), (), HierarchyHintGenerator<f64>>::new();
        let mut at_vertex: Vec<Vec<u32>> = Vec::new();
        for (place, point) in self.flattened().into_iter().enumerate() {
            let Some([x, y]) = point else { continue };
            let vertex = mesh.insert(spade::mitigate_underflow(Point2::new(x, y))).expect("coordinates are bounded");
            at_vertex.resize(mesh.num_vertices(), Vec::new());
            at_vertex[vertex.index()].push(place as u32);
        }
        let edges = mesh.undirected_edges().map(|edge| edge.vertices().map(|vertex| vertex.fix().index()));
        let mut borders = Vec::new();
        for [from, to] in edges.chain((0..at_vertex.len()).map(|vertex| [vertex; 2])) {
            for &a in &at_vertex[from] {
                borders.extend(at_vertex[to].iter().filter(|&&b| from != to || a < b).map(|&b| [a, b]));
            }
        }
        borders
    }

    /// A stereographic view from opposite the points' centre keeps circles, and so the Delaunay rule on the sphere.
    fn flattened(&self) -> Vec<Option<[f64; 2]>> {
        if !self.is_geographic() {
            return self.points.clone();
        }
        let points = self.in_space();
        let sum = points.iter().flatten().fold([1e-9, 2e-9, 3e-9], |sum, p| [0, 1, 2].map(|axis| sum[axis] + p[axis]));
        let unit = |v: [f64; 3]| v.map(|part| part / dot(v, v).sqrt());
        let (up, east) = (unit(sum), unit([-sum[1], sum[0], 0.0]));
        let north = [-up[2] * east[1], up[2] * east[0], up[0] * east[1] - up[1] * east[0]];
        let project = |p: [f64; 3]| [dot(p, east), dot(p, north)].map(|part| part / (1.0 + dot(p, up)).max(1e-12));
        points.into_iter().map(|point| point.map(project)).collect()
    }

    /// Each place with its `count` nearest. Equal distances go to the earlier label.
    #[doc(hidden)]
    pub fn nearest_borders(&self, count: usize) -> Vec<Tie> {
        let located = self.in_space().into_iter().zip(0u32..).filter_map(|(point, place)| Some((point?, place)));
        let tree = RTree::bulk_load(located.map(|(point, place)| GeomWithData::new(point, place)).collect());
        let mut borders = Vec::new();
        for from in &tree {
            let mut found: Vec<(f64, u32)> = Vec::new();
            for (to, distance) in tree.nearest_neighbor_iter_with_distance_2(*from.geom()) {
                if found.len() >= count && found.last().is_none_or(|last| distance > last.0) {
                    break;
                }
                if to.data != from.data {
                    found.push((distance, to.data));
                }
            }
            found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            borders.extend(found.iter().take(count).map(|&(_, to)| [from.data.min(to), from.data.max(to)]));
        }
        borders.sort_unstable();
        borders.dedup();
        borders
    }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
