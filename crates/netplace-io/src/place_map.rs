//! What reading a map ends in.

use netplace::internal::Strings;
use netplace::{Labels, Measure, Network, Places};
use serde::{Deserialize, Serialize};

use crate::geometry::{Crs, Outline};
use crate::origin::Origin;

/// A map with all that a report or an export may want of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PlaceMap {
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
    pub crs: Crs,
    /// The columns of the table of places and then of the map's own, with a cell for each place.
    pub columns: Vec<(String, Strings)>,
    /// The names of those that only number their rows. `id_column` may be among them.
    pub row_numbers: Vec<String>,
    /// Whether the user, or a table that was joined, has confirmed that the labels are the ids.
    pub has_sure_ids: bool,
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

impl PlaceMap {
    pub fn borders(&self) -> &Network {
        self.places.borders()
    }

    /// By its name as the user wrote it, or failing that in any case.
    pub fn column(&self, name: &str) -> Option<&Strings> {
        let exact = self.columns.iter().find(|column| column.0 == name);
        exact.or_else(|| self.columns.iter().find(|column| column.0.eq_ignore_ascii_case(name))).map(|column| &column.1)
    }

    /// Whether the attractiveness is a column of the user's, and not uniform, the degree or a generator's.
    pub fn has_counted_attractiveness(&self) -> bool {
        self.origins.iter().any(|origin| self.attractiveness_from.ends_with(&format!(" in {}", origin.name)))
    }

    /// What distances on this map are in.
    pub fn distance_unit(&self) -> &str {
        self.unit_of(Measure::of(self.places.positions()))
    }

    /// The word for distances in this `measure`.
    pub fn unit_of(&self, measure: Measure) -> &str {
        match measure {
            Measure::Kilometres => "km",
            Measure::Hops => "hops",
            _ => self.crs.unit.as_deref().unwrap_or("map units"),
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
