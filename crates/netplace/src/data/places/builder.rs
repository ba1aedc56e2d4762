//! A map put together by label, so that no list has to be in label order.

use super::Places;
use crate::error::require;
use crate::{Label, Labels, Network, Positions, Result};

/// The parts of a map, each given by the labels of its places, in any order. [`Places::builder`] has an example.
#[derive(Clone, Debug, Default)]
pub struct PlacesBuilder<'a> {
    attractiveness: Vec<(Label<'a>, f64)>,
    borders: Vec<Border<'a>>,
    lon_lat: Vec<(Label<'a>, [f64; 2])>,
    x_y: Vec<(Label<'a>, [f64; 2])>,
}

#[derive(Clone, Copy, Debug)]
struct Border<'a> {
    ends: [Label<'a>; 2],
    weight: f64,
}

impl<'a> PlacesBuilder<'a> {
    /// Adds a place. Attractiveness is on any scale.
    pub fn place(mut self, label: impl Into<Label<'a>>, attractiveness: f64) -> Self {
        self.attractiveness.push((label.into(), attractiveness));
        self
    }

    /// Joins two places. A border may be given twice, in either direction.
    pub fn border(self, one: impl Into<Label<'a>>, other: impl Into<Label<'a>>) -> Self {
        self.weighted_border(one, other, 1.0)
    }

    /// Joins two places with a weight. A plain [`border`](Self::border) weighs 1.
    pub fn weighted_border(mut self, one: impl Into<Label<'a>>, other: impl Into<Label<'a>>, weight: f64) -> Self {
        self.borders.push(Border { ends: [one.into(), other.into()], weight });
        self
    }

    /// Says where a place is, in degrees.
    pub fn lon_lat(mut self, label: impl Into<Label<'a>>, longitude: f64, latitude: f64) -> Self {
        self.lon_lat.push((label.into(), [longitude, latitude]));
        self
    }

    /// Says where a place is, in a plane.
    pub fn x_y(mut self, label: impl Into<Label<'a>>, x: f64, y: f64) -> Self {
        self.x_y.push((label.into(), [x, y]));
        self
    }

    /// Refuses a label that is no [`place`](Self::place), and anything that was given twice with different values.
    pub fn build(self) -> Result<Places> {
        let places = self.attractiveness.iter().map(|&(label, _)| (label, label));
        let borders = Network::from_ties(places.chain(self.borders.iter().map(|&Border { ends: [a, b], .. }| (a, b))));
        let labels = borders.labels().clone();

        let attractiveness = in_label_order(&labels, &self.attractiveness, "attractiveness")?;
        if let Some(lacking) = attractiveness.iter().position(Option::is_none) {
            require(false, "the end of a border", labels.get(lacking), "one of the places")?;
        }
        let weights = self.border_weights(&borders)?;
        let mut places = Places::new(borders, attractiveness.into_iter().flatten().collect())?;
        if weights.iter().any(|&weight| weight != 1.0) {
            places = places.with_border_weights(weights)?;
        }
        let positions = match (self.lon_lat.is_empty(), self.x_y.is_empty()) {
            (true, true) => return Ok(places),
            (true, false) => Positions::planar(in_label_order(&labels, &self.x_y, "position")?)?,
            (false, only_degrees) => {
                require(only_degrees, "the kind of position", "mixed", "lon_lat or x_y throughout")?;
                Positions::geographic(in_label_order(&labels, &self.lon_lat, "position")?)?
            }
        };
        places.with_positions(positions)
    }

    fn border_weights(&self, borders: &Network) -> Result<Vec<f64>> {
        let mut weights = vec![None; borders.ties().len()];
        for &Border { ends, weight } in &self.borders {
            let [a, b] = ends.map(|end| borders.labels().find(end).expect("each end is a node") as u32);
            // A place's border with itself is dropped.
            let Ok(at) = borders.ties().binary_search(&[a.min(b), a.max(b)]) else { continue };
            let agrees = weights[at].replace(weight).is_none_or(|earlier| earlier == weight);
            require(agrees, &format!("the weight between {} and {}", ends[0], ends[1]), "given twice", "one value")?;
        }
        Ok(weights.into_iter().flatten().collect())
    }
}

fn in_label_order<T: Copy + PartialEq>(labels: &Labels, given: &[(Label, T)], what: &str) -> Result<Vec<Option<T>>> {
    let mut values = vec![None; labels.len()];
    for &(label, value) in given {
        let place = labels.find(label);
        require(place.is_some(), &format!("the label of a {what}"), label, "one of the places")?;
        let earlier = place.and_then(|place| values[place].replace(value));
        let agrees = earlier.is_none_or(|earlier| earlier == value);
        require(agrees, &format!("the {what} of place {label}"), "given twice", "one value")?;
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use crate::Places;

    #[test]
    fn parts_go_to_their_labels_in_any_order() {
        let builder = Places::builder().place("z", 1.0).place("x", 5.0).place("y", 2.0).x_y("z", 3.0, 4.0);
        let places = builder.weighted_border("z", "y", 3.0).border("y", "x").border("x", "y").build().unwrap();
        assert_eq!(places.attractiveness(), [0.625, 0.25, 0.125]);
        assert_eq!([0, 1].map(|border| places.border_weight(border)), [0.25, 0.75]);
        assert_eq!(places.positions().unwrap().points(), [None, None, Some([3.0, 4.0])]);
    }

    #[test]
    fn parts_that_disagree_are_refused() {
        let two = || Places::builder().place("x", 1.0).place("y", 1.0);
        for (builder, words) in [
            (two().border("x", "typo"), "typo"),
            (two().x_y("typo", 0.0, 0.0), "typo"),
            (two().place("x", 2.0), "place x is given twice"),
            (two().border("x", "y").weighted_border("y", "x", 2.0), "between y and x"),
            (two().x_y("x", 0.0, 0.0).lon_lat("y", 0.0, 0.0), "mixed"),
        ] {
            let message = builder.build().unwrap_err().to_string();
            assert!(message.contains(words), "{message}");
        }
    }
}
