//! The `degree` theory: exact for large random networks with given degrees.
//!
//! Let each node's turn come at a uniform time u in [0, 1], and let x be the chance that a tie end has not yet been
//! reached by a source. With G the generating function of the degrees and λ = G′(1), dx/du = −G′(x)/λ, and sources
//! appear at the rate G(x) (Brightwell, Janson and Luczak, 2017).

use std::collections::BTreeMap;

use super::course::{Moment, thin};
use super::{Classes, Solution, runge_kutta};
use crate::Result;
use crate::error::require;

const STEPS: u32 = 4000;

/// A degree distribution and the number of nodes.
#[derive(Clone, Debug)]
pub struct Degrees {
    nodes: f64,
    /// Each degree and its share of the nodes, ascending.
    shares: Vec<(u32, f64)>,
}

impl Degrees {
    /// From degrees, each with the number of nodes that have it. A degree may come more than once.
    pub fn new(counts: impl IntoIterator<Item = (u32, f64)>) -> Result<Self> {
        let mut merged = BTreeMap::new();
        for (degree, count) in counts {
            require(
                (0.0..f64::INFINITY).contains(&count),
                &format!("the count of degree {degree}"),
                count,
                "0 or more",
            )?;
            *merged.entry(degree).or_insert(0.0) += count;
        }
        let nodes: f64 = merged.values().sum();
        require(nodes > 0.0 && nodes.is_finite(), "the number of nodes", nodes, "above 0")?;
        Ok(Self { nodes, shares: merged.into_iter().map(|(degree, count)| (degree, count / nodes)).collect() })
    }

    /// The number of nodes.
    pub fn nodes(&self) -> f64 {
        self.nodes
    }

    /// ⟨k⟩ and ⟨k²⟩.
    pub fn moments(&self) -> [f64; 2] {
        let [_, mean, falling] = self.generating(1.0);
        [mean, falling + mean]
    }

    /// G, G′ and G″.
    fn generating(&self, x: f64) -> [f64; 3] {
        self.shares.iter().fold([0.0; 3], |[value, slope, bend], &(degree, share)| {
            let (k, low) = (f64::from(degree), share * libm::pow(x, degree.saturating_sub(2).into()));
            let middle = if degree >= 2 { low * x } else { low };
            [value + if degree >= 1 { middle * x } else { middle }, slope + k * middle, bend + k * (k - 1.0) * low]
        })
    }
}

/// Solves the theory.
pub fn degree(degrees: &Degrees) -> Solution {
    let (nodes, [mean, _]) = (degrees.nodes, degrees.moments());
    let per_end = if mean > 0.0 { 1.0 / mean } else { 0.0 };
    // Hubs go in the first instants, so the steps start short.
    let time = |step: u32| (f64::from(step) / f64::from(STEPS)).powi(4);
    let (mut x, mut sources, mut course) = (1.0, 0.0, Vec::new());
    for step in 0..STEPS {
        let ([value, slope, bend], left) = (degrees.generating(x), 1.0 - time(step));
        let free = left * slope * per_end;
        course.push(Moment {
            step: nodes * sources,
            unassigned: nodes * left * value,
            unassigned_neighbors: free * slope / value,
            unassigned_neighbors_squared: free * (free * bend + slope) / value,
            assigned_neighbors: (x - free).max(0.0) * slope / value,
        });
        [x, sources] = runge_kutta([x, sources], time(step + 1) - time(step), |[x, _]| {
            let [value, slope, _] = degrees.generating(x.max(0.0));
            [-slope * per_end, value]
        });
    }
    let (ties, followers) = (nodes * mean / 2.0, if mean > 0.0 { nodes * (1.0 - sources) } else { 0.0 });
    let gamma = (ties * (1.0 - x * x) - followers).max(0.0);
    let between = [0.0, gamma, (ties - followers - gamma).max(0.0)];
    Solution {
        classes: Classes::treelike(nodes - followers, followers, between),
        course: thin(&course),
        breakdown: None,
    }
}
