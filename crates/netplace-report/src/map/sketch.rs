//! Where each place is drawn: its polygons, or else a dot. Coordinates are whole tenths of a pixel.

use std::collections::BTreeSet;
use std::fmt::Write;

use netplace_io::geometry::Outline;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{count, plural};
use rayon::prelude::*;

use super::layout::layout;
use super::projection::{Projection, parts};

type Point = [f64; 2];
pub(super) type Spot = [i32; 2];

pub(super) const WIDTH: f64 = 9600.0;
const MAIN_HEIGHT: f64 = 6000.0;
const INSET_HEIGHT: f64 = 1350.0;
const MARGIN: f64 = 100.0;
/// Past these a page grows too large, and too slow to hover over.
const MOST_PLACES: usize = 25_000;
const MOST_CORNERS: usize = 400_000;

#[derive(Default)]
pub(crate) struct Sketch {
    pub(super) height: f64,
    /// For every place that has a position, drawn or not.
    pub(super) centres: Vec<Option<Spot>>,
    /// The places that are drawn, each with its path.
    pub(super) shapes: Vec<(usize, String)>,
    /// The left, top, width and height of each.
    pub(super) insets: Vec<[f64; 4]>,
    /// The path of the dropped places that lie within the picture.
    pub(super) dropped: String,
    pub(super) has_polygons: bool,
    pub(super) notes: Vec<String>,
}

/// How one part of the map goes onto the page.
struct View {
    projection: Projection,
    /// The corners of the part, as projected.
    bounds: [Point; 2],
    scale: f64,
    /// Where its middle is drawn.
    middle: Point,
}

impl View {
    fn spot(&self, projected: Point) -> Spot {
        let [low, high] = self.bounds;
        [0, 1].map(|axis| {
            (self.middle[axis] + (projected[axis] - low[axis].midpoint(high[axis])) * self.scale).round() as i32
        })
    }

    /// The rings of an outline that lies within the part, or just beside it.
    fn rings_within(&self, outline: &Outline) -> Vec<Vec<Spot>> {
        let [low, high] = self.bounds;
        let is_near = |point: &Point| {
            (0..2).all(|axis| (point[axis] - low[axis].midpoint(high[axis])).abs() <= 0.52 * (high[axis] - low[axis]))
        };
        let rings = outline.iter().flatten().map(|ring| self.projection.line(ring));
        rings
            .filter(|ring| ring.iter().any(is_near))
            .map(|ring| ring.into_iter().map(|point| self.spot(point)).collect())
            .collect()
    }
}

impl Sketch {
    pub(crate) fn new(place_map: &PlaceMap) -> Self {
        let (size, positions) = (place_map.places.count(), place_map.places.positions());
        let points = positions.map_or_else(
            || layout(place_map.borders()).into_iter().map(Some).collect(),
            |found| found.points().to_vec(),
        );
        let located = points.iter().flatten().count();
        let outlines = place_map.outlines.as_ref().filter(|_| size <= MOST_PLACES);
        let geographic = positions.is_some_and(|found| found.is_geographic());
        let parts = parts_of(&points, geographic);

        let mut sketch = Self { centres: vec![None; size], has_polygons: outlines.is_some(), ..Self::default() };
        let (mut rings, mut main_scale, mut main_area) = (vec![Vec::new(); size], f64::MAX, 0.0);
        let slot = (WIDTH / (parts.len() as f64 - 1.0)).min(2200.0);
        for (at, part) in parts.iter().enumerate() {
            let centre = |&place: &usize| points[place].expect("parts have located places only");
            let projection = if geographic { Projection::fitting(part.iter().map(centre)) } else { Projection::Plane };
            // The centre first, and then the rings.
            let lines = |place: &usize| {
                let own = outlines.into_iter().flat_map(|outlines| outlines[*place].iter().flatten());
                [projection.line(&[centre(place)])]
                    .into_iter()
                    .chain(own.map(|ring| projection.line(ring)))
                    .collect::<Vec<_>>()
            };
            let lines: Vec<Vec<Vec<Point>>> = part.par_iter().map(lines).collect();
            let [low, high] = bounds(lines.iter().flatten().flatten());

            let frame = match at {
                0 => [0.0, 0.0, WIDTH, MAIN_HEIGHT],
                _ => [MARGIN + slot * (at - 1) as f64, sketch.height, slot - 2.0 * MARGIN, INSET_HEIGHT],
            };
            let margin = if at == 0 && outlines.is_none() { 2.0 * MARGIN } else { MARGIN };
            let fitting = [0, 1].map(|axis| (frame[2 + axis] - 2.0 * margin) / (high[axis] - low[axis]).max(1e-30));
            let scale = fitting[0].min(fitting[1]).min(3.0 * main_scale);
            if at == 0 {
                (main_scale, sketch.height) = (scale, (high[1] - low[1]) * scale + 2.0 * margin);
                main_area = (high[0] - low[0]) * scale * sketch.height;
            } else {
                sketch.insets.push(frame);
            }
            let middle =
                [frame[0] + frame[2] / 2.0, if at == 0 { sketch.height / 2.0 } else { frame[1] + frame[3] / 2.0 }];
            let view = View { projection, bounds: [low, high], scale, middle };

            for (&place, lines) in part.iter().zip(lines) {
                sketch.centres[place] = Some(view.spot(lines[0][0]));
                rings[place] =
                    lines[1..].iter().map(|ring| ring.iter().map(|&point| view.spot(point)).collect()).collect();
            }
            for place in place_map.dropped.iter().take(MOST_PLACES).filter(|_| outlines.is_some()) {
                sketch.dropped += &polygons(&view.rings_within(&place.outline));
            }
        }

        if parts.len() > 1 {
            sketch.height += INSET_HEIGHT + MARGIN;
            sketch.notes.push("Far parts are moved into insets, each at its own scale.".into());
        }
        if positions.is_none() {
            sketch.notes.push("The places have no coordinates, and are laid out by their borders.".into());
        }
        if located < size {
            sketch.notes.push(format!("Not drawn, for lack of coordinates: {}.", plural(size - located, "place")));
        }
        sketch.trace(rings, main_area);
        sketch
    }

    /// Makes the paths, with no more places and corners than a page can hold.
    fn trace(&mut self, mut rings: Vec<Vec<Vec<Spot>>>, area: f64) {
        let located = || self.centres.iter().enumerate().filter_map(|(place, centre)| Some((place, (*centre)?)));
        let (mut drawn, mut square): (Vec<_>, _) = (located().collect(), 10);
        while drawn.len() > MOST_PLACES {
            square += 4;
            let mut taken = BTreeSet::new();
            drawn = located().filter(|entry| taken.insert(entry.1.map(|value| value / square))).collect();
        }
        let thinned = square > 10;
        if thinned {
            let [some, all] = [drawn.len(), self.centres.len()].map(count);
            self.notes.push(format!("Thinned to {some} of {all} places: each square shows one of those in it."));
        }

        // Snapping to one grid keeps the borders that neighbours share.
        let mut grain = 1;
        while rings.iter().flatten().map(Vec::len).sum::<usize>() > MOST_CORNERS {
            grain *= 2;
            for rings in &mut rings {
                for ring in rings.iter_mut() {
                    for value in ring.as_flattened_mut() {
                        *value = *value / grain * grain;
                    }
                    ring.dedup();
                }
                rings.retain(|ring| ring.len() > 2);
            }
        }
        if grain > 4 {
            self.notes.push("Outlines are simplified.".into());
        }

        let radius =
            if self.has_polygons { 10 } else { (0.3 * (area / drawn.len() as f64).sqrt()).clamp(14.0, 130.0) as i32 };
        let path = |&(place, [x, y]): &(usize, Spot)| match &rings[place][..] {
            _ if thinned => format!("M{} {}h{square}v{square}h-{square}z", x / square * square, y / square * square),
            [] => format!("M{} {y}a{radius} {radius} 0 1 0 0-1z", x - radius),
            rings => polygons(rings),
        };
        self.shapes = drawn.par_iter().map(|entry| (entry.0, path(entry))).collect();
    }
}

/// The places of the main picture, and then of each inset. A place without a point is in none.
pub fn parts_of(points: &[Option<Point>], geographic: bool) -> Vec<Vec<usize>> {
    let located: Vec<(usize, Point)> =
        points.iter().enumerate().filter_map(|(place, point)| Some((place, (*point)?))).collect();
    if geographic { parts(&located) } else { vec![located.iter().map(|entry| entry.0).collect()] }
}

/// The lowest and the highest corner.
fn bounds<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> [Point; 2] {
    [f64::min, f64::max]
        .map(|pick| points.clone().fold([f64::NAN; 2], |far, point| [0, 1].map(|axis| pick(far[axis], point[axis]))))
}

fn polygons(rings: &[Vec<Spot>]) -> String {
    let mut path = String::new();
    for ring in rings.iter().filter(|ring| !ring.is_empty()) {
        _ = write!(path, "M{} {}l0 0", ring[0][0], ring[0][1]);
        for step in ring
            .windows(2)
            .filter(|step| step[0] != step[1])
            .flat_map(|step| [0, 1].map(|axis| step[1][axis] - step[0][axis]))
        {
            _ = write!(path, "{}{step}", if step < 0 { "" } else { " " });
        }
        path.push('z');
    }
    path
}
