//! Equal-area views of the globe, and the far parts of a map that are better shown as insets.

use std::collections::BTreeMap;

type Point = [f64; 2];

const MOST_INSETS: usize = 6;

fn in_space([longitude, latitude]: Point) -> [f64; 3] {
    let ((sin_x, cos_x), (sin_y, cos_y)) = (longitude.to_radians().sin_cos(), latitude.to_radians().sin_cos());
    [cos_y * cos_x, cos_y * sin_x, sin_y]
}

#[derive(Clone, Copy)]
pub(super) enum Projection {
    Plane,
    /// Lambert's, about this centre. It has no seam, so the 180th meridian is a line like any other.
    Azimuthal(Point),
    /// Šavrič, Patterson and Jenny's, for maps of more than a hemisphere.
    EqualEarth,
}

impl Projection {
    pub(super) fn fitting(points: impl Iterator<Item = Point> + Clone) -> Self {
        let sum = points
            .clone()
            .map(in_space)
            .fold([1e-9, 0.0, 0.0], |sum, point| [0, 1, 2].map(|axis| sum[axis] + point[axis]));
        let centre = [sum[1].atan2(sum[0]), sum[2].atan2(sum[0].hypot(sum[1]))].map(f64::to_degrees);
        // Midway between east and west, so that a map that is crowded on one side does not lean.
        let offsets = points.clone().map(|point| (point[0] - centre[0] + 540.0).rem_euclid(360.0) - 180.0);
        let centre = [centre[0] + offsets.clone().fold(0.0, f64::min).midpoint(offsets.fold(0.0, f64::max)), centre[1]];
        let up = in_space(centre);
        let facing = points.map(in_space).all(|point| (0..3).map(|axis| point[axis] * up[axis]).sum::<f64>() > 0.0);
        if facing { Self::Azimuthal(centre) } else { Self::EqualEarth }
    }

    /// Projects a line without letting it jump across the map. y runs down.
    pub(super) fn line(self, points: &[Point]) -> Vec<Point> {
        let round_the_pole = points.iter().any(|point| point[1].abs() > 84.0);
        let mut previous = 0.0;
        let project = |&[x, y]: &Point| match self {
            Self::Plane => [x, -y],
            Self::Azimuthal(centre) => {
                let ([out, east, up], (sin, cos)) = (in_space([x - centre[0], y]), centre[1].to_radians().sin_cos());
                let stretch = (2.0 / (1.0 + sin * up + cos * out).max(1e-6)).sqrt();
                [stretch * east, stretch * (sin * out - cos * up)]
            }
            Self::EqualEarth => {
                previous = if round_the_pole { x } else { x - 360.0 * ((x - previous) / 360.001).round() };
                let angle = (0.75f64.sqrt() * y.to_radians().sin()).asin();
                let terms = [(1.340264, 1), (-0.081106, 3), (0.000893, 7), (0.003796, 9)];
                let slope: f64 =
                    terms.iter().map(|&(weight, power)| weight * f64::from(power) * angle.powi(power - 1)).sum();
                [
                    previous.to_radians() * angle.cos() / (0.75f64.sqrt() * slope),
                    -terms.iter().map(|&(weight, power)| weight * angle.powi(power)).sum::<f64>(),
                ]
            }
        };
        points.iter().map(project).collect()
    }
}

/// The projection that suits these longitudes and latitudes, in the words of PROJ.
pub fn projection_of(points: &[Point]) -> String {
    match Projection::fitting(points.iter().copied()) {
        Projection::Azimuthal([longitude, latitude]) => format!("+proj=laea +lon_0={longitude} +lat_0={latitude} +R=1"),
        _ => "+proj=eqearth +over +R=1".into(),
    }
}

/// The places of the main part, and then of each inset from west to east. `located` are longitudes and latitudes.
pub(super) fn parts(located: &[(usize, Point)]) -> Vec<Vec<usize>> {
    let all: Vec<(usize, [f64; 3])> = located.iter().map(|&(place, point)| (place, in_space(point))).collect();
    let whole = || vec![all.iter().map(|entry| entry.0).collect()];
    let mut near = clusters(&all, extent(&all, 0.05) / 10.0);
    near.sort_by_key(Vec::len);
    let Some(main) =
        near.pop().filter(|main| main.len() * 10 >= all.len() * 9 && extent(&all, 0.0) > 1.5 * extent(main, 0.0))
    else {
        return whole();
    };
    let mut far = clusters(&near.concat(), extent(&main, 0.0) / 5.0);
    let centre = in_space(located[located.partition_point(|entry| entry.0 < main[0].0)].1);
    let eastward = |part: &[(usize, [f64; 3])]| centre[0] * part[0].1[1] - centre[1] * part[0].1[0];
    far.sort_by(|a, b| eastward(a).total_cmp(&eastward(b)));
    if far.len() > MOST_INSETS {
        whole()
    } else {
        [main].into_iter().chain(far).map(|part| part.into_iter().map(|entry| entry.0).collect()).collect()
    }
}

/// The diagonal of the box round the points, less the share `trim` at each side.
fn extent(points: &[(usize, [f64; 3])], trim: f64) -> f64 {
    let side = |axis: usize| {
        let mut values: Vec<f64> = points.iter().map(|entry| entry.1[axis]).collect();
        values.sort_by(f64::total_cmp);
        let cut = (trim * values.len() as f64) as usize;
        values.get(cut).map_or(0.0, |low| values[values.len() - 1 - cut] - low)
    };
    side(0).hypot(side(1)).hypot(side(2))
}

/// Points whose cubes of this `size` touch.
fn clusters(points: &[(usize, [f64; 3])], size: f64) -> Vec<Vec<(usize, [f64; 3])>> {
    let mut cubes: BTreeMap<[i64; 3], Vec<_>> = BTreeMap::new();
    for entry in points {
        cubes.entry(entry.1.map(|value| (value / size.max(1e-6)).floor() as i64)).or_default().push(*entry);
    }
    let mut clusters = Vec::new();
    while let Some((first, mut members)) = cubes.pop_first() {
        let mut waiting = vec![first];
        while let Some([x, y, z]) = waiting.pop() {
            for next in (0..27).map(|at| [x + at % 3 - 1, y + at / 3 % 3 - 1, z + at / 9 - 1]) {
                if let Some(more) = cubes.remove(&next) {
                    members.extend(more);
                    waiting.push(next);
                }
            }
        }
        clusters.push(members);
    }
    clusters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_island_across_the_180th_meridian_stays_small() {
        let island = [[179.0, 52.0], [-179.0, 52.0], [-179.0, 53.0], [179.0, 53.0]];
        for projection in [Projection::fitting(island.into_iter()), Projection::EqualEarth] {
            let drawn = projection.line(&island);
            assert!(drawn.iter().all(|point| (point[0] - drawn[0][0]).abs() < 0.1), "{drawn:?}");
        }
    }
}
