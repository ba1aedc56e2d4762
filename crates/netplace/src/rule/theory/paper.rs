//! The `paper` theory: the printed moment equations, integrated with RK4, and random pairing of the remaining tie ends.
//!
//! The equations are those of Fernández-Gracia and Onnela (2019), and `docs/model.md` discusses them. Their cost does not
//! depend on the size of the network.

use serde::{Deserialize, Serialize};

use super::course::{Moment, thin};
use super::{Classes, Solution, runge_kutta};
use crate::Result;
use crate::error::require;

/// No quantity changes by more than about this share in one step.
const PACE: f64 = 0.005;
/// The denominator η − 1 − ⟨k⟩⊕ reaches zero just before the end. The integration stops at this value of it.
const LAST_DENOMINATOR: f64 = 0.5;
/// The Gaussian closure sends ⟨k⟩⊕ to zero faster than any step could follow. Below this it is taken as zero.
const VANISHED: f64 = 1e-9;

/// How the third moment of the degrees is guessed from the first two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Closure {
    /// No skew, as in the paper's main text.
    #[default]
    Gaussian,
    /// A lognormal's: (⟨k²⟩/⟨k⟩)³.
    Lognormal,
}

/// Solves the paper's equations for `nodes` nodes whose degrees have the given `mean` and `mean_square`.
pub fn paper(nodes: f64, mean: f64, mean_square: f64, closure: Closure) -> Result<Solution> {
    require((1.0..=1e15).contains(&nodes), "the number of nodes", nodes, "from 1 to 1e15")?;
    require((0.0..=nodes - 1.0 + 1e-9).contains(&mean), "the mean degree", mean, "from 0 to n - 1")?;
    let possible = mean * mean.max(1.0) * (1.0 - 1e-9)..=mean * nodes;
    require(possible.contains(&mean_square), "the mean squared degree", mean_square, "from k² (and k) to k n")?;

    // The state is η, ⟨k⟩⊕, ⟨k²⟩⊕, ⟨k⟩†, α, β and γ.
    let slope = |[left, first, second, assigned, ..]: [f64; 7]| {
        let (denominator, ratio) = (left - 1.0 - first, if first > 0.0 { second / first } else { 0.0 });
        let third = match closure {
            Closure::Gaussian => 3.0 * first * second - 2.0 * first.powi(3),
            Closure::Lognormal => ratio.powi(3),
        };
        [
            -1.0 - first,
            (first * first - 2.0 * second) / denominator,
            (second * first + ratio * (first - 2.0 * second) - third) / denominator,
            second / denominator,
            first,
            second - first + first * assigned,
            assigned,
        ]
    };
    let (mut time, mut state) = (0.0, [nodes, mean, mean_square, 0.0, 0.0, 0.0, 0.0]);
    let (mut course, mut breakdown) = (Vec::new(), None);
    loop {
        let [unassigned, first, second, assigned, ..] = state;
        course.push(Moment {
            step: time,
            unassigned,
            unassigned_neighbors: first,
            unassigned_neighbors_squared: second,
            assigned_neighbors: assigned,
        });
        let denominator = unassigned - 1.0 - first;
        if denominator <= LAST_DENOMINATOR {
            break;
        }
        let at = format!("at step {time:.0}, with {:.1}% of the nodes unassigned", 100.0 * unassigned / nodes);
        if second < first * first * (1.0 - 1e-9) {
            breakdown.get_or_insert(format!("the variance of the unassigned degree turns negative {at}"));
        }
        if first > 0.0 && first < VANISHED {
            if unassigned > 0.05 * nodes {
                breakdown.get_or_insert(format!(
                    "the closure drives the unassigned degree to zero {at}; those count as sources"
                ));
            }
            state[1..3].fill(0.0);
        }
        let rates = slope(state);
        // The floor lets a moment that is heading through zero get there.
        let rate_of = |at: usize| rates[at].abs() / (state[at] + 0.1 * VANISHED);
        let fastest = rate_of(1).max(rate_of(2)).max((1.0 + first) / denominator);
        let step = (PACE / fastest).min(nodes / 1000.0);
        let next = runge_kutta(state, step, slope);
        if !next[..4].iter().all(|value| (0.0..f64::INFINITY).contains(value)) {
            breakdown = Some(format!("a moment of the unassigned degree turns negative {at}; those count as sources"));
            break;
        }
        (time, state) = (time + step, next);
    }

    // The last star, which the equations cannot reach, is taken at the mean size.
    let [left, first, _, _, alpha, beta, gamma] = state;
    let alpha = (alpha + first.min(left - 1.0).max(0.0)).min(nodes * mean / 2.0);
    let loose_ends = nodes * mean - 2.0 * alpha;
    if beta < 0.0 {
        breakdown.get_or_insert("the count of followers' other ties turns negative, and is taken as 0".into());
    }
    // The paper's identity 2α + β + γ = N⟨k⟩ settles the few ends left at the stop.
    let at_sources = if gamma > 0.0 { gamma / (beta.max(0.0) + gamma) } else { 0.0 };
    let pairs = [at_sources.powi(2), 2.0 * at_sources * (1.0 - at_sources), (1.0 - at_sources).powi(2)];
    let classes = Classes::treelike(nodes - alpha, alpha, pairs.map(|share| share * loose_ends / 2.0));
    Ok(Solution { classes, course: thin(&course), breakdown })
}
