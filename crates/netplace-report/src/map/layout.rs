//! Points for a network that has none: pivot MDS (Brandes and Pich, 2006) for each component, refined by stress
//! majorisation where it is small. One tie is about one unit long.

use netplace::Network;
use netplace::internal::UNREACHABLE;

type Point = [f64; 2];

const PIVOTS: usize = 24;
const REFINED_UP_TO: usize = 200;

/// The components side by side, largest first.
pub(crate) fn layout(network: &Network) -> Vec<Point> {
    let (mut hops, mut components) = (vec![UNREACHABLE; network.node_count()], Vec::new());
    for node in 0..network.node_count() {
        if hops[node] == UNREACHABLE {
            let members = network.explore([node as u32], &mut hops);
            components.push((component(network, &members, &mut hops), members));
        }
    }
    components.sort_by_key(|component| std::cmp::Reverse(component.1.len()));
    let size = |points: &[Point]| [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(0.0, f64::max));
    let gap = components.first().map_or(1.0, |largest| (size(&largest.0)[0] / 30.0).max(1.0));
    let area: f64 =
        components.iter().map(|component| size(&component.0).map(|side| side + gap).iter().product::<f64>()).sum();
    let (mut all, mut corner, mut bottom) = (vec![[0.0; 2]; network.node_count()], [0.0; 2], 0.0f64);
    for (points, members) in components {
        let [width, height] = size(&points);
        if corner[0] > 0.0 && corner[0] + width > (1.5 * area).sqrt() {
            corner = [0.0, bottom];
        }
        for (&node, [x, y]) in members.iter().zip(points) {
            all[node as usize] = [corner[0] + x, -corner[1] - y];
        }
        (corner[0], bottom) = (corner[0] + width + gap, bottom.max(corner[1] + height + gap));
    }
    all
}

/// Points for `members`, from (0, 0) up.
fn component(network: &Network, members: &[u32], hops: &mut [u16]) -> Vec<Point> {
    let mut row = |origin: usize| {
        for &node in members {
            hops[node as usize] = UNREACHABLE;
        }
        network.explore([members[origin]], hops);
        members.iter().map(|&node| hops[node as usize].into()).collect::<Vec<f64>>()
    };
    let (mut nearest, mut rows) = (vec![f64::MAX; members.len()], Vec::new());
    for _ in 0..PIVOTS.min(members.len()) {
        let furthest = (0..members.len()).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        let distances = row(furthest);
        for (nearest, &distance) in nearest.iter_mut().zip(&distances) {
            *nearest = distance.min(*nearest);
        }
        rows.push(distances);
    }
    let mut points = leading_axes(&rows);
    // Nodes with the same distances would otherwise lie on each other.
    for (point, at) in points.iter_mut().zip(0..) {
        let (sin, cos) = (2.399_963 * f64::from(at)).sin_cos();
        *point = [point[0] + 0.2 * cos, point[1] + 0.2 * sin];
    }
    if members.len() <= REFINED_UP_TO {
        refine(&mut points, &(0..members.len()).map(row).collect::<Vec<_>>());
    }
    let low = [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(f64::MAX, f64::min));
    points.into_iter().map(|[x, y]| [x - low[0], y - low[1]]).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The two leading directions of the doubly centred squares of the distances from the pivots.
fn leading_axes(rows: &[Vec<f64>]) -> Vec<Point> {
    let (count, diameter) = (rows[0].len(), rows.iter().flatten().copied().fold(0.0, f64::max));
    let centre = |row: &Vec<f64>| {
        let mean = dot(row, row) / count as f64;
        row.iter().map(|distance| distance * distance - mean).collect()
    };
    let mut centred: Vec<Vec<f64>> = rows.iter().map(centre).collect();
    for node in 0..count {
        let mean = centred.iter().map(|row| row[node]).sum::<f64>() / rows.len() as f64;
        for row in &mut centred {
            row[node] -= mean;
        }
    }
    let products: Vec<Vec<f64>> = centred.iter().map(|a| centred.iter().map(|b| dot(a, b)).collect()).collect();
    let mut previous = vec![0.0; rows.len()];
    let axes = [1.0, 2.0].map(|start: f64| {
        let mut direction: Vec<f64> = (1..=rows.len()).map(|at| (start * at as f64).sin()).collect();
        for _ in 0..60 {
            let next: Vec<f64> = products.iter().map(|row| dot(row, &direction)).collect();
            let along = dot(&next, &previous);
            direction = next.iter().zip(&previous).map(|(next, previous)| next - along * previous).collect();
            let length = dot(&direction, &direction).sqrt().max(1e-9);
            for part in &mut direction {
                *part /= length;
            }
        }
        previous = direction;
        (0..count)
            .map(|node| centred.iter().zip(&previous).map(|(row, weight)| row[node] * weight).sum())
            .collect::<Vec<f64>>()
    });
    let reach = axes[0].iter().fold(1e-9, |reach: f64, x| reach.max(x.abs()));
    (0..count).map(|node| [0, 1].map(|axis| axes[axis][node] * diameter / (2.0 * reach))).collect()
}

fn refine(points: &mut [Point], distances: &[Vec<f64>]) {
    for node in (0..points.len()).cycle().take(if points.len() > 1 { 150 * points.len() } else { 0 }) {
        let ([x, y], mut sum, mut total) = (points[node], [0.0; 2], 0.0);
        for (other, &wanted) in points.iter().zip(&distances[node]).filter(|entry| *entry.1 > 0.0) {
            let (away, weight) = ([x - other[0], y - other[1]], 1.0 / (wanted * wanted));
            let stretch = wanted / dot(&away, &away).sqrt().max(1e-9);
            (sum, total) =
                ([0, 1].map(|axis| sum[axis] + weight * (other[axis] + stretch * away[axis])), total + weight);
        }
        points[node] = sum.map(|sum| sum / total);
    }
}
