//! The borders that a walker can cross, with their conductances.

use std::ops::Range;

use crate::Places;
use crate::data::network::Adjacency;

/// A place with no way out has one loop to itself, so every place has a step to take.
pub(super) struct Circuit {
    pub(super) links: Adjacency,
    conductances: Vec<f64>,
    /// The total conductance at each place: its stationary weight.
    pub(super) strengths: Vec<f64>,
}

impl Circuit {
    pub(super) fn new(places: &Places) -> Self {
        let attractiveness = places.attractiveness();
        let mut rows: Vec<Vec<(u32, f64)>> = vec![Vec::new(); places.count()];
        for (border, &[a, b]) in places.borders().ties().iter().enumerate() {
            let conductance = places.border_weight(border) * attractiveness[a as usize] * attractiveness[b as usize];
            if conductance > 0.0 {
                rows[a as usize].push((b, conductance));
                rows[b as usize].push((a, conductance));
            }
        }
        let links = Adjacency { starts: vec![0], neighbors: Vec::new() };
        let mut circuit = Self { links, conductances: Vec::new(), strengths: Vec::new() };
        for (mut row, place) in rows.into_iter().zip(0..) {
            if row.is_empty() {
                row.push((place, 1.0));
            }
            circuit.strengths.push(row.iter().map(|link| link.1).sum());
            circuit.links.neighbors.extend(row.iter().map(|link| link.0));
            circuit.conductances.extend(row.iter().map(|link| link.1));
            circuit.links.starts.push(circuit.conductances.len());
        }
        circuit
    }

    pub(super) fn places(&self) -> Range<usize> {
        0..self.strengths.len()
    }

    /// The neighbours of `place`, each with the conductance of the border.
    pub(super) fn links(&self, place: usize) -> impl Iterator<Item = (usize, f64)> {
        let conductances = &self.conductances[self.links.starts[place]..];
        self.links.of(place).iter().zip(conductances).map(|(&other, &conductance)| (other as usize, conductance))
    }
}
