//! What reading a map ends in.

use netplace::{Labels, Network, Places};
use serde::{Deserialize, Serialize};

use crate::geometry::Outline;
use crate::origin::Origin;

/// A map with all that a report or an export may want of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Atlas {
    pub places: Places,
    pub names: Option<Vec<String>>,
    pub outlines: Option<Vec<Outline>>,
    /// The column of the map's own table that the labels came from.
    pub id_column: Option<String>,
    /// Where the attractiveness came from, in words.
    pub attractiveness_from: String,
    /// The map, and then any table of places.
    pub origins: Vec<Origin>,
    /// The areas of the map that were left out, which a picture would otherwise show as holes.
    pub dropped: Vec<DroppedPlace>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DroppedPlace {
    pub id: String,
    pub outline: Outline,
}

impl DroppedPlace {
    /// Those of a map's places, with these `labels` and `outlines`, that are not among the `kept`.
    pub(crate) fn among(labels: &Labels, outlines: &[Outline], kept: &Labels) -> Vec<Self> {
        let left_out = labels.iter().zip(outlines).filter(|&(label, _)| kept.find(label).is_none());
        left_out.map(|(label, outline)| Self { id: label.to_string(), outline: outline.clone() }).collect()
    }
}

impl Atlas {
    pub fn borders(&self) -> &Network {
        self.places.borders()
    }

    /// What distances on this map are in.
    pub fn distance_unit(&self) -> &str {
        match self.places.positions() {
            Some(positions) if positions.is_geographic() => "km",
            Some(_) => "map units",
            None => "hops",
        }
    }

    /// A place's name and id, or its id alone.
    pub fn describe(&self, place: usize) -> String {
        let id = self.borders().labels().get(place).to_string();
        match self.names.as_ref().map(|names| &names[place]).filter(|name| !name.is_empty() && **name != id) {
            Some(name) => format!("{name} ({id})"),
            None => id,
        }
    }
}
