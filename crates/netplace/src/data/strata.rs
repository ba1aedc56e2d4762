//! Groups of people, such as age bands, that each have a census of their own.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::require;

/// Each person's stratum, and how each stratum is shared among the places.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Strata {
    of_node: Vec<u32>,
    /// By stratum and place. Each row sums to 1.
    shares: Vec<Vec<f64>>,
}

impl Strata {
    /// `of_node` has the number of each node's stratum, in label order. `census` has a row for each stratum, with its
    /// people at each place. Each row may be on a scale of its own, since the network says how large a stratum is.
    pub fn new(of_node: Vec<u32>, mut census: Vec<Vec<f64>>) -> Result<Self> {
        let last = of_node.iter().copied().max().unwrap_or(0);
        require((last as usize) < census.len(), "the number of a stratum", last, "less than the rows of the census")?;
        let places = census[0].len();
        for (stratum, row) in census.iter_mut().enumerate() {
            let (name, total) = (format!("the census of stratum {stratum}"), row.iter().sum::<f64>());
            require(row.len() == places, &name, "of another length", "as long as the first")?;
            let is_counts = row.iter().all(|&people| people >= 0.0) && total > 0.0 && total.is_finite();
            require(is_counts, &name, "negative, infinite or all 0", "finite numbers, 0 or more, with one above 0")?;
            for people in row {
                *people /= total;
            }
        }
        Ok(Self { of_node, shares: census })
    }

    /// By stratum and place: how many people of the network should live there.
    pub fn targets(&self) -> Vec<Vec<f64>> {
        let mut sizes = vec![0.0; self.shares.len()];
        for &stratum in &self.of_node {
            sizes[stratum as usize] += 1.0;
        }
        self.shares.iter().zip(sizes).map(|(row, size)| row.iter().map(|share| share * size).collect()).collect()
    }

    /// The sum of the [`targets`](Self::targets) at each place, which takes the place of its attractiveness.
    #[doc(hidden)]
    pub fn populations(&self) -> Vec<f64> {
        crate::numerics::column_sums(&self.targets())
    }

    pub(crate) fn of_nodes(&self) -> &[u32] {
        &self.of_node
    }

    pub(crate) fn count(&self) -> usize {
        self.shares.len()
    }
}
