//! Places without coordinates, on a map whose other places have them.

use crate::Places;
use crate::network::UNREACHABLE;

/// With more of the people in such places, the coordinates of the rest are no guide, and distances are hops.
const MOST_SHARE: f64 = 0.1;

/// The inhabited places that have no coordinates.
pub struct Unlocated {
    pub places: Vec<u32>,
    /// Of all people.
    pub share: f64,
}

impl Unlocated {
    pub fn of(map: &Places) -> Self {
        let mut places = map.inhabited();
        places.retain(|&place| map.positions().is_none_or(|positions| positions.points()[place as usize].is_none()));
        Self { share: places.iter().map(|&place| map.attractiveness()[place as usize]).sum(), places }
    }

    /// Whether they hold so few people that distances are still lengths.
    pub fn are_few(&self) -> bool {
        self.share <= MOST_SHARE
    }
}

/// A point for every place. One that has none stands at the mean of its neighbours that are nearer to a located place.
/// If no border leads to one, it stands at the centre of the population.
pub(super) fn filled_in(map: &Places, mut points: Vec<Option<[f64; 3]>>, is_sphere: bool) -> Vec<[f64; 3]> {
    let located: Vec<u32> = (0..points.len() as u32).filter(|&place| points[place as usize].is_some()).collect();
    let people = points.iter().zip(map.attractiveness()).filter_map(|(point, &share)| Some(((*point)?, share)));
    let centre = mean(people, is_sphere);

    let mut hops = vec![UNREACHABLE; points.len()];
    for place in map.borders().explore(located.iter().copied(), &mut hops).into_iter().skip(located.len()) {
        let neighbors = map.borders().neighbors(place as usize).iter().map(|&neighbor| neighbor as usize);
        let nearer = neighbors.filter(|&neighbor| hops[neighbor] < hops[place as usize]);
        let point = mean(nearer.filter_map(|neighbor| Some((points[neighbor]?, 1.0))), is_sphere);
        points[place as usize] = Some(point);
    }
    points.into_iter().map(|point| point.unwrap_or(centre)).collect()
}

/// The weighted mean of some points, brought back to the surface of a sphere.
fn mean(points: impl Iterator<Item = ([f64; 3], f64)>, is_sphere: bool) -> [f64; 3] {
    let (mut sum, mut total) = ([0.0; 3], 0.0);
    for (point, weight) in points {
        sum = [0, 1, 2].map(|axis| sum[axis] + weight * point[axis]);
        total += weight;
    }
    let divisor = if is_sphere { sum.iter().map(|part| part * part).sum::<f64>().sqrt() } else { total };
    if divisor > 0.0 { sum.map(|part| part / divisor) } else { [1.0, 0.0, 0.0] }
}
