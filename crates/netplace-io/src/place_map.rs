//! What reading a map ends in.

use netplace::internal::Strings;
use netplace::{Labels, Measure, Network, Places};
use serde::{Deserialize, Serialize};

use crate::formats::cell::is_missing;
use crate::formats::sheet::Sheet;
use crate::geometry::{Crs, Outline};
use crate::meaning::frame::Frame;
use crate::options::ReadOptions;
use crate::origin::Origin;
use crate::wording::{quoted, some};
use crate::{Message, message};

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
    /// Where `columns` came from. Pickles keep these apart, so that the rest has the layout of their version 2.
    #[serde(skip)]
    pub tables: Vec<PlaceTable>,
}

/// A table as it was read, with the lines and the decimal mark that its numbers need.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PlaceTable {
    pub(crate) frame: Frame,
    /// Of each row. Merged places have several rows.
    pub(crate) places: Vec<Option<u32>>,
    pub(crate) file: String,
    pub(crate) flag_prefix: String,
}

impl PlaceTable {
    /// For a map that was stored without its tables.
    pub fn of_columns(map: &PlaceMap) -> Option<Self> {
        let (origin, places) = (map.origins.last()?, 0..map.places.count());
        let mut sheet = Sheet::with_header(map.columns.iter().map(|(name, _)| name));
        for place in places.clone() {
            sheet.push(0, map.columns.iter().map(|(_, cells)| cells.get(place)));
        }
        let read = ReadOptions { decimal: (origin.format == "object").then_some('.'), ..ReadOptions::default() };
        let frame = Frame::new(sheet, &[], &read).ok()?;
        let places = places.map(|place| Some(place as u32)).collect();
        Some(Self { frame, places, file: origin.name.clone(), flag_prefix: "--places-".into() })
    }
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

    /// The same, or an error that lists the columns for `flag`.
    pub fn require_column(&self, name: &str, flag: Message) -> Result<&Strings, Message> {
        self.column(name).ok_or_else(|| self.lacks_column(name, flag))
    }

    pub(crate) fn lacks_column(&self, name: &str, flag: Message) -> Message {
        let way_out = match &self.columns[..] {
            [] => message!("give a table that has it with `--places`"),
            columns => message!("give one of {}", some(columns.iter().map(|(name, _)| name))),
        };
        message!("the map has no column {} for {}; {}", quoted(name), flag, way_out)
    }

    /// For the `values` of a `column` that groups places. NA may be Namibia, so it is no error.
    pub fn doubt_of_groups(&self, column: &str, values: &Strings) -> Option<Message> {
        let place = values.iter().position(|value| !value.is_empty() && is_missing(value))?;
        Some(message!(
            "took {} in {} for a group of places, such as {}; if it stands for a missing value, fill it in",
            quoted(values.get(place)),
            column,
            self.describe(place)
        ))
    }

    /// Whether the attractiveness is a column of the user's, and not uniform, the degree or a generator's.
    pub fn has_counted_attractiveness(&self) -> bool {
        self.origins.iter().any(|origin| self.attractiveness_from.ends_with(&format!(" in {}", origin.name)))
    }

    /// The definition of the plane that the positions are in, if the map's file gave one.
    pub fn projection(&self) -> Option<&str> {
        let is_planar = self.places.positions().is_some_and(|positions| !positions.is_geographic());
        self.crs.definition.as_deref().filter(|_| is_planar)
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
