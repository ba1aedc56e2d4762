//! The paper's rule and its variants, word for word and slowly, sharing no code and no random numbers with the library.

use netplace::{Network, Places, Sources, StarRule};

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn pick(&mut self, weights: &[f64]) -> Option<usize> {
        let mut mark = self.uniform() * weights.iter().sum::<f64>();
        weights.iter().position(|weight| {
            mark -= weight;
            mark < 0.0
        })
    }
}

/// P, for the given border weights. A place with no way out keeps its walkers.
pub fn steps(places: &Places, weights: &[f64]) -> Vec<Vec<f64>> {
    let (count, f) = (places.count(), places.attractiveness());
    let mut steps = vec![vec![0.0; count]; count];
    for (border, &[a, b]) in places.borders().ties().iter().enumerate() {
        let (a, b, weight) = (a as usize, b as usize, weights.get(border).unwrap_or(&1.0));
        (steps[a][b], steps[b][a]) = (weight * f[b], weight * f[a]);
    }
    for (place, row) in steps.iter_mut().enumerate() {
        let total: f64 = row.iter().sum();
        if total > 0.0 {
            for chance in row.iter_mut() {
                *chance /= total;
            }
        } else {
            row[place] = 1.0;
        }
    }
    steps
}

/// K = q (I − (1−q) P)⁻¹ by Gauss–Jordan elimination. For q = 0 it takes q = 1e-9, which no sample here can tell apart.
pub fn stops(steps: &[Vec<f64>], q: f64) -> Vec<Vec<f64>> {
    let (count, q) = (steps.len(), q.max(1e-9));
    let row = |at: usize| -> Vec<f64> {
        let identity = (0..count).map(|column| f64::from(u8::from(column == at)));
        identity
            .clone()
            .zip(&steps[at])
            .map(|(one, step)| one - (1.0 - q) * step)
            .chain(identity.map(|one| q * one))
            .collect()
    };
    let mut rows: Vec<Vec<f64>> = (0..count).map(row).collect();
    for at in 0..count {
        let pivot: Vec<f64> = rows[at].iter().map(|value| value / rows[at][at]).collect();
        for row in &mut rows {
            let factor = row[at];
            for (value, pivot) in row.iter_mut().zip(&pivot) {
                *value -= factor * pivot;
            }
        }
        rows[at] = pivot;
    }
    rows.into_iter().map(|row| row[count..].to_vec()).collect()
}

/// The place of each node. Needs q above 0.
pub fn embed(network: &Network, places: &Places, q: f64, rule: StarRule, random: &mut Random) -> Vec<usize> {
    let (nodes, steps) = (network.node_count(), steps(places, &[]));
    let mut homes: Vec<Option<usize>> = vec![None; nodes];
    let neighbors = |node: usize| network.neighbors(node).iter().map(|&other| other as usize);
    while homes.contains(&None) {
        let weight = |node: usize| match rule.sources {
            _ if homes[node].is_some() => 0.0,
            Sources::Degree => neighbors(node).count() as f64,
            Sources::UnassignedDegree => neighbors(node).filter(|&other| homes[other].is_none()).count() as f64,
            _ => 1.0,
        };
        let weights: Vec<f64> = (0..nodes).map(weight).collect();
        let source = random.pick(&weights).or(homes.iter().position(Option::is_none)).unwrap();
        homes[source] = random.pick(places.attractiveness());
        let mut level = vec![source];
        for _ in 0..rule.radius {
            let mut next = Vec::new();
            // Parents take their turns in order of priority: at random, or by degree where sources are.
            while !level.is_empty() {
                let turn =
                    |&node: &usize| if rule.sources == Sources::Degree { neighbors(node).count().max(1) } else { 1 };
                let turns: Vec<f64> = level.iter().map(|node| turn(node) as f64).collect();
                let parent = level.remove(random.pick(&turns).unwrap());
                for child in neighbors(parent) {
                    if homes[child].is_none() {
                        let mut place = homes[parent].unwrap();
                        while random.uniform() >= q {
                            place = random.pick(&steps[place]).unwrap();
                        }
                        homes[child] = Some(place);
                        next.push(child);
                    }
                }
            }
            level = next;
        }
    }
    homes.into_iter().flatten().collect()
}

/// The populations, and then the upper triangle of the ties.
pub fn cells(network: &Network, homes: &[usize], places: usize) -> Vec<f64> {
    let mut cells = vec![0.0; places];
    for &home in homes.iter() {
        cells[home] += 1.0;
    }
    let mut matrix = vec![vec![0.0; places]; places];
    for [a, b] in network.ties().iter().map(|tie| tie.map(|end| homes[end as usize])) {
        matrix[a.min(b)][a.max(b)] += 1.0;
    }
    cells.extend(matrix.iter().enumerate().flat_map(|(a, row)| &row[a..]));
    cells
}
