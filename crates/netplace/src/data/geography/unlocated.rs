//! Places without coordinates, on a map whose other places have them.

use crate::Places;
use crate::data::network::UNREACHABLE;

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

    /// Those of them from which no borders lead to a place that has coordinates.
    pub fn islands(&self, map: &Places) -> Vec<u32> {
        let points = map.positions().map_or(&[][..], |positions| positions.points());
        let hops = map.borders().hops_from((0..points.len() as u32).filter(|&place| points[place as usize].is_some()));
        self.places.iter().copied().filter(|&place| hops[place as usize] == UNREACHABLE).collect()
    }

    /// Whether they hold so few people that distances are still lengths.
    pub fn are_few(&self) -> bool {
        self.share <= MOST_SHARE
    }
}

/// A point for every place. One that has none stands at the mean of its neighbours that are nearer to a located place.
/// If no border leads to one, it stands at a located place. Those hosts are a systematic sample by population, since
/// islands at one point would become a cluster of their own.
pub(super) fn filled_in(map: &Places, mut points: Vec<Option<[f64; 3]>>, is_sphere: bool) -> Vec<[f64; 3]> {
    let located: Vec<u32> = (0..points.len() as u32).filter(|&place| points[place as usize].is_some()).collect();
    let mut hops = vec![UNREACHABLE; points.len()];
    for place in map.borders().explore(located.iter().copied(), &mut hops).into_iter().skip(located.len()) {
        let neighbors = map.borders().neighbors(place as usize).iter().map(|&neighbor| neighbor as usize);
        let nearer = neighbors.filter(|&neighbor| hops[neighbor] < hops[place as usize]);
        let point = mean(nearer.filter_map(|neighbor| points[neighbor]), is_sphere);
        points[place as usize] = Some(point);
    }

    let (mut people_up_to, mut people) = (Vec::with_capacity(located.len()), 0.0);
    for &place in &located {
        people += map.attractiveness()[place as usize];
        people_up_to.push(people);
    }
    let islands: Vec<usize> = (0..points.len()).filter(|&place| points[place].is_none()).collect();
    let inhabited_islands = islands.iter().filter(|&&place| map.attractiveness()[place] > 0.0).count();
    let mut hosted = 0;
    for island in islands {
        let mark = people * (hosted as f64 + 0.5) / inhabited_islands.max(1) as f64;
        let host = located[people_up_to.partition_point(|&people| people < mark).min(located.len() - 1)];
        points[island] = points[host as usize];
        hosted += usize::from(map.attractiveness()[island] > 0.0);
    }
    points.into_iter().flatten().collect()
}

/// The mean of some points, brought back to the surface of a sphere.
fn mean(points: impl Iterator<Item = [f64; 3]>, is_sphere: bool) -> [f64; 3] {
    let (mut sum, mut total) = ([0.0; 3], 0.0);
    for point in points {
        sum = [0, 1, 2].map(|axis| sum[axis] + point[axis]);
        total += 1.0;
    }
    let divisor = if is_sphere { sum.iter().map(|part| part * part).sum::<f64>().sqrt() } else { total };
    if divisor > 0.0 { sum.map(|part| part / divisor) } else { [1.0, 0.0, 0.0] }
}
