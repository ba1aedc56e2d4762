//! R₀ from the ties of a network, and the rate of transmission that gives an R₀.
//!
//! A tie of weight w transmits with the chance T = βw / (βw + γ). A case is reached along a tie in proportion to its T,
//! and passes on along their other ties. So with S and Q the sums of T and of T² over a person's ties,
//!
//! ```text
//! R₀ = Σ (S² − Q) / Σ S
//! ```
//!
//! over all people. With equal weights that is T (⟨k²⟩ − ⟨k⟩) / ⟨k⟩, which gives β at once. Otherwise β is found by
//! bisection, in about 45 passes over the ties.

use super::Epidemic;
use super::scenario::check_weights;
use crate::error::require;
use crate::{Error, Network, Result};

/// Bisection ends when its bounds are this near, in ratio.
const PRECISION: f64 = 1e-12;

impl Epidemic {
    /// As [`new`](Self::new), with β such that an early case infects `r0` others: R₀ = β / (β + γ) × (⟨k²⟩ − ⟨k⟩) / ⟨k⟩.
    ///
    /// That holds on a large network without triangles or degree correlations. With triangles, cases infect fewer.
    pub fn with_r0(r0: f64, recovery: f64, network: &Network) -> Result<Self> {
        let onward_ties = mean_excess_degree(&network.degrees(), r0)?;
        Ok(Self::new(recovery * r0 / (onward_ties - r0), recovery))
    }

    /// As [`with_r0`](Self::with_r0), where each tie transmits at β times its weight, as in
    /// [`Scenario::tie_weights`](super::Scenario::tie_weights).
    pub fn with_weighted_r0(r0: f64, recovery: f64, network: &Network, weights: &[f64]) -> Result<Self> {
        check_weights(weights, network)?;
        let mut degrees = vec![0; network.node_count()];
        for (tie, _) in network.ties().iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
            for &end in tie {
                degrees[end as usize] += 1;
            }
        }
        let if_all_were_one = recovery * r0 / (mean_excess_degree(&degrees, r0)? - r0);
        let positive = || weights.iter().copied().filter(|&weight| weight > 0.0);
        let (lightest, heaviest) = (positive().fold(f64::INFINITY, f64::min), positive().fold(0.0, f64::max));
        let (mut low, mut high) = (if_all_were_one / heaviest, if_all_were_one / lightest);
        if lightest == heaviest || !(low > 0.0 && high.is_finite()) {
            return Ok(Self::new(low, recovery));
        }
        let r0_at = |rate: f64| Self::new(rate, recovery).r0_without_hubs(network, Some(weights), 0);
        // Heavy ties that meet at few people can put the answer outside those bounds.
        while r0_at(low) > r0 {
            low /= 2.0;
        }
        while r0_at(high) < r0 && high < 1e100 {
            high *= 2.0;
        }
        while high - low > PRECISION * high {
            let middle = low.sqrt() * high.sqrt();
            (low, high) = if r0_at(middle) < r0 { (middle, high) } else { (low, middle) };
        }
        Ok(Self::new(high, recovery))
    }

    /// R₀ by the formula of [`with_weighted_r0`](Self::with_weighted_r0), with the sums over all but the `hubs` people
    /// who would infect most.
    #[doc(hidden)]
    pub fn r0_without_hubs(&self, network: &Network, weights: Option<&[f64]>, hubs: usize) -> f64 {
        // For each person S, and S² − Q, which is built up without that subtraction.
        let mut sums = vec![[0.0; 2]; network.node_count()];
        for (index, tie) in network.ties().iter().enumerate() {
            let rate = self.transmission * weights.map_or(1.0, |weights| weights[index]);
            let chance = rate / (rate + self.recovery);
            for &end in tie {
                let [own, onward] = sums[end as usize];
                sums[end as usize] = [own + chance, onward + 2.0 * own * chance];
            }
        }
        if hubs > 0 {
            sums.sort_by(|a, b| b[0].total_cmp(&a[0]));
        }
        let [first, second] = [0, 1].map(|generation| sums[hubs..].iter().map(|sums| sums[generation]).sum::<f64>());
        if first > 0.0 { second / first } else { 0.0 }
    }
}

/// (⟨k²⟩ − ⟨k⟩) / ⟨k⟩: how many other ties the person at the end of a tie has. `r0` must be less.
fn mean_excess_degree(degrees: &[u32], r0: f64) -> Result<f64> {
    require((0.0..1e100).contains(&r0), "r0", r0, "a finite number, 0 or more")?;
    let onward_pairs: u128 = degrees.iter().map(|&k| u128::from(k) * u128::from(k.max(1) - 1)).sum();
    let tie_ends: u64 = degrees.iter().map(|&k| u64::from(k)).sum();
    let onward_ties = onward_pairs as f64 / tie_ends.max(1) as f64;
    if r0 >= onward_ties {
        return Err(Error::Parameter {
            name: "r0".into(),
            value: r0.to_string(),
            expected: format!("below {onward_ties:.2}, the mean number of other ties that a case has on this network"),
        });
    }
    Ok(onward_ties)
}
