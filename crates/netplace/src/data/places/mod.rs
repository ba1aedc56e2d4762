//! The map: a network of places, their attractiveness, and optionally border weights and positions.

mod builder;

use serde::{Deserialize, Serialize};

pub use builder::PlacesBuilder;

use crate::error::require;
use crate::{Network, Positions, Result};

/// Products of three such ratios must stay far from the smallest `f64`.
const SMALLEST_RATIO: f64 = 1e-40;

/// A network of places with an attractiveness that sums to 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Places {
    borders: Network,
    attractiveness: Vec<f64>,
    weights: Option<Vec<f64>>,
    positions: Option<Positions>,
}

impl Places {
    /// Starts a map whose parts are given by label.
    ///
    /// ```
    /// let map = netplace::Places::builder()
    ///     .place("york", 200.0).lon_lat("york", -1.08, 53.96)
    ///     .place("leeds", 800.0).lon_lat("leeds", -1.55, 53.80)
    ///     .border("york", "leeds")
    ///     .build()?;
    /// assert_eq!(map.attractiveness(), [0.8, 0.2]);
    /// # Ok::<(), netplace::Error>(())
    /// ```
    pub fn builder<'a>() -> PlacesBuilder<'a> {
        PlacesBuilder::default()
    }

    /// `attractiveness` is in the order of the network's labels, on any scale.
    pub fn new(borders: Network, attractiveness: Vec<f64>) -> Result<Self> {
        Self { borders, attractiveness: Vec::new(), weights: None, positions: None }.with_attractiveness(attractiveness)
    }

    /// The same map with another attractiveness.
    pub fn with_attractiveness(mut self, values: Vec<f64>) -> Result<Self> {
        let labels = self.borders.labels();
        require(values.len() == labels.len(), "the length of attractiveness", values.len(), "the number of places")?;
        self.attractiveness = shares(values, "attractiveness", |at| format!("of place {}", labels.get(at)))?;
        Ok(self)
    }

    /// Weighs each border, in the order of [`Network::ties`]. A border of weight 0 cannot be crossed.
    pub fn with_border_weights(mut self, weights: Vec<f64>) -> Result<Self> {
        let (labels, ties) = (self.borders.labels(), self.borders.ties());
        require(weights.len() == ties.len(), "the number of border weights", weights.len(), "the number of borders")?;
        let name = |at: usize| {
            let [a, b] = ties[at].map(|end| labels.get(end as usize));
            format!("between {a} and {b}")
        };
        self.weights = if ties.is_empty() { None } else { Some(shares(weights, "border weight", name)?) };
        Ok(self)
    }

    /// The same map with `borders`, which has all of its own. A new border has their mean weight.
    #[doc(hidden)]
    pub fn with_more_borders(&self, borders: Network) -> Self {
        let own = self.borders.ties();
        let with_new = |weights: &Vec<f64>| {
            let weight = |border| own.binary_search(border).map_or(1.0 / own.len() as f64, |at| weights[at]);
            borders.ties().iter().map(weight).collect()
        };
        Self { weights: self.weights.as_ref().map(with_new), borders, ..self.clone() }
    }

    /// Says where the places are. The paper's rule ignores this; settling and analyses of distance use it.
    pub fn with_positions(mut self, positions: Positions) -> Result<Self> {
        let count = positions.points().len();
        require(count == self.count(), "the number of positions", count, "the number of places")?;
        self.positions = Some(positions);
        Ok(self)
    }

    /// The number of places.
    pub fn count(&self) -> usize {
        self.attractiveness.len()
    }

    /// Which places adjoin.
    pub fn borders(&self) -> &Network {
        &self.borders
    }

    /// The chance that a source settles at each place.
    pub fn attractiveness(&self) -> &[f64] {
        &self.attractiveness
    }

    /// Where the places are, if that is known.
    pub fn positions(&self) -> Option<&Positions> {
        self.positions.as_ref()
    }

    /// The places whose attractiveness is above 0.
    pub(crate) fn inhabited(&self) -> Vec<u32> {
        (0..self.count() as u32).filter(|&place| self.attractiveness[place as usize] > 0.0).collect()
    }

    pub(crate) fn border_weight(&self, border: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[border])
    }
}

fn shares(mut values: Vec<f64>, what: &str, which: impl Fn(usize) -> String) -> Result<Vec<f64>> {
    let refuse = |at: usize, expected| require(false, &format!("the {what} {}", which(at)), values[at], expected);
    if let Some(at) = values.iter().position(|value| !(0.0..f64::INFINITY).contains(value)) {
        refuse(at, "a finite number, 0 or more")?;
    }
    let total: f64 = values.iter().sum();
    require(total > 0.0 && total.is_finite(), &format!("the total {what}"), total, "finite and above 0")?;
    if let Some(at) = values.iter().position(|&value| value > 0.0 && value / total < SMALLEST_RATIO) {
        refuse(at, "0, or at least 1e-40 of the total")?;
    }
    // Adding zero turns -0 into 0.
    for value in &mut values {
        *value = *value / total + 0.0;
    }
    Ok(values)
}
