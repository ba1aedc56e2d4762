//! Expected populations and ties on a map.
//!
//! Someone at depth d lives by the law w_d = f K^d. A tie between stars has the law w_a w_bᵀ, and one inside a star
//! whose ends are a and b levels below an ancestor at depth c has (K^a)ᵀ diag(w_c) K^b. A row of the tie matrix takes
//! two sparse solves at radius 1, so no dense matrix is ever held: 600 bytes per place and thread.

use rayon::prelude::*;

use super::Classes;
use crate::rule::walk::Kernel;
use crate::{Monitor, Places, Result};

/// Rows worked out together, in vector lanes.
const LANES: usize = 16;

/// The expected outcome of embedding at one q.
pub struct Expectation<'a> {
    classes: &'a Classes,
    kernel: Kernel,
    /// w_d for each depth.
    pub(crate) laws: Vec<Vec<f64>>,
}

impl<'a> Expectation<'a> {
    /// Spreads `classes` over `places`.
    pub fn new(classes: &'a Classes, places: &Places, q: f64) -> Result<Self> {
        let kernel = Kernel::new(places, q)?;
        let laws = std::iter::successors(Some(places.attractiveness().to_vec()), |law| Some(kernel.after(law)));
        Ok(Self { classes, laws: laws.take(classes.people.len()).collect(), kernel })
    }

    /// The expected number of people at each place.
    pub fn populations(&self) -> Vec<f64> {
        let at =
            |place: usize| self.laws.iter().zip(&self.classes.people).map(|(law, people)| people * law[place]).sum();
        (0..self.laws[0].len()).map(at).collect()
    }

    /// Calls `take`, from any thread, with each of `origins` and its expected ties to every place, and returns what it
    /// gives, in order. Ties inside the origin count once.
    pub fn rows<T: Send>(
        &self,
        origins: &[u32],
        monitor: &Monitor,
        take: impl Fn(u32, &[f64]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let group = |origins: &[u32]| -> Result<Vec<T>> {
            monitor.advance(origins.len() as u64)?;
            let (inside, mut row) = (self.inside_stars(origins), Vec::new());
            let finish = |(lane, &origin): (usize, &u32)| {
                row.clear();
                row.extend(inside.iter().map(|lanes| lanes[lane]));
                self.add_between_stars(origin as usize, &mut row);
                row[origin as usize] /= 2.0;
                take(origin, &row)
            };
            Ok(origins.iter().enumerate().map(finish).collect())
        };
        let groups: Result<Vec<Vec<T>>> = origins.par_chunks(LANES).map(group).collect();
        Ok(groups?.into_iter().flatten().collect())
    }

    /// The rows of T + Tᵀ, where T sums count × law over the kinds of tie inside a star.
    fn inside_stars(&self, origins: &[u32]) -> Vec<[f64; LANES]> {
        // Each term climbs from the origin to the ancestor, and then descends to the other end.
        let mut terms = Vec::new();
        for &(kind, count) in &self.classes.ties {
            if let Some(ancestor) = kind.ancestor {
                let [a, b] = kind.depths.map(|depth| depth - ancestor);
                terms.extend([(a, ancestor, b, count), (b, ancestor, a, count)]);
            }
        }
        let (balance, height) = (self.kernel.balance(), terms.iter().map(|term| term.0).max().unwrap_or(0));

        // By reversibility, entry l of climbs[a], over the balance of l, is the chance that a walks from l end at the origin.
        let mut climbs = vec![vec![[0.0; LANES]; balance.len()]];
        for (lane, &origin) in origins.iter().enumerate() {
            climbs[0][origin as usize][lane] = balance[origin as usize];
        }
        for level in 0..height {
            climbs.push(climbs[level].clone());
            self.kernel.spread(&mut climbs[level + 1]);
        }
        let mut rows = vec![[0.0; LANES]; balance.len()];
        for descent in (0..=height).rev() {
            for &(climb, ancestor, _, count) in terms.iter().filter(|term| term.2 == descent) {
                for (place, (row, climbed)) in rows.iter_mut().zip(&climbs[climb]).enumerate() {
                    let weight = count * self.laws[ancestor][place] / balance[place];
                    for lane in 0..LANES {
                        row[lane] += weight * climbed[lane];
                    }
                }
            }
            if descent > 0 {
                self.kernel.spread(&mut rows);
            }
        }
        rows
    }

    fn add_between_stars(&self, origin: usize, row: &mut [f64]) {
        let mut weights = vec![0.0; self.laws.len()];
        for &(kind, count) in self.classes.ties.iter().filter(|entry| entry.0.ancestor.is_none()) {
            let [a, b] = kind.depths;
            weights[b] += count * self.laws[a][origin];
            weights[a] += count * self.laws[b][origin];
        }
        for (weight, law) in weights.into_iter().zip(&self.laws) {
            for (ties, chance) in row.iter_mut().zip(law) {
                *ties += weight * chance;
            }
        }
    }
}
