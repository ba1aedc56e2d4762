//! A column of numbers by place, other than the attractiveness.

use super::spelling::Matcher;
use crate::notices::Notices;
use crate::place_map::{PlaceMap, PlaceTable};
use crate::wording::{quoted, some};
use crate::{Error, Message, Result};

#[derive(Clone, Copy)]
pub struct PlaceColumn<'a> {
    map: &'a PlaceMap,
    table: &'a PlaceTable,
    column: usize,
}

impl<'a> PlaceColumn<'a> {
    /// In the table of places or else in the map's own, by any spelling that can mean only one.
    pub fn find(map: &'a PlaceMap, name: &str) -> Option<Self> {
        let in_table = |table: &'a PlaceTable| Some((table, Matcher::of_ids(&table.frame.header).find(name)?));
        map.tables.iter().find_map(in_table).map(|(table, column)| Self { map, table, column })
    }

    /// The same, or an error that lists the columns for `flag`.
    pub fn require(map: &'a PlaceMap, name: &str, flag: Message) -> Result<Self, Message> {
        Self::find(map, name).ok_or_else(|| map.lacks_column(name, flag))
    }

    /// Some of the names that could be found.
    pub fn names(map: &PlaceMap) -> String {
        some(map.tables.iter().flat_map(|table| &table.frame.header).filter(|name| !name.is_empty()))
    }

    pub fn name(&self) -> String {
        self.table.frame.name(self.column)
    }

    pub fn file(&self) -> &'a str {
        &self.table.file
    }

    /// People by place. The rows of merged places are summed, and a place without a row has none.
    pub fn counts(&self, notices: &mut Notices) -> Result<Vec<f64>> {
        let mut counts = vec![0.0; self.map.places.count()];
        let mut values = self.values(1e50, "a number of people, 0 or more", notices)?;
        // So that the order of the rows cannot show in a sum.
        values.sort_by(|a, b| a.value.total_cmp(&b.value));
        for Entry { place, value, .. } in values {
            counts[place] += value;
        }
        if counts.iter().all(|&count| count == 0.0) {
            let cause = format!("every value of {} is 0, so its people have nowhere to live", quoted(&self.name()));
            return Err(self.error(0, format!("{cause}; check the column")));
        }
        Ok(counts)
    }

    /// A chance for each place. Only one where nobody lives may lack it.
    pub fn chances(&self, is_inhabited: &[bool], notices: &mut Notices) -> Result<Vec<f64>> {
        let (mut chances, name) = (vec![None; self.map.places.count()], quoted(&self.name()));
        for Entry { place, value, line } in self.values(1.0, "a share from 0 to 1, and not a percentage", notices)? {
            if *chances[place].get_or_insert(value) != value {
                let cause = format!("the places that were merged into {} differ in {name}", self.map.describe(place));
                return Err(self.error(line, format!("{cause}; give them all the share of the whole")));
            }
        }
        match (0..chances.len()).find(|&place| chances[place].is_none() && is_inhabited[place]) {
            Some(place) => Err(self.error(0, format!("has no {name} for {}; add it", self.map.describe(place)))),
            None => Ok(chances.into_iter().map(|chance| chance.unwrap_or(0.0)).collect()),
        }
    }

    /// Of the rows that are on the map. Each must be from 0 to `most`, or else blank where nobody lives.
    fn values(&self, most: f64, expected: &str, notices: &mut Notices) -> Result<Vec<Entry>> {
        let PlaceTable { frame, places, file, flag_prefix } = self.table;
        let (is_on_map, mut own_notices) = (places.iter().map(Option::is_some).collect::<Vec<_>>(), Notices::default());
        let values = frame.numbers(self.column, &is_on_map, &mut own_notices);
        let values = values.map_err(|error| error.in_file(file, flag_prefix))?;
        notices.extend(own_notices.with_flags(flag_prefix).about(file));

        let mut entries = Vec::new();
        for ((row, place), value) in frame.rows().zip(places).zip(values) {
            let Some(place) = place.map(|place| place as usize) else { continue };
            match value {
                Some(value) if (0.0..=most).contains(&value) => entries.push(Entry { place, value, line: row.line }),
                None if !self.is_inhabited(place) => {}
                _ => {
                    let cell = row.get(self.column);
                    let found = if cell.is_empty() { "empty".into() } else { quoted(cell) };
                    let cause = format!("the {} of {} is {found}", quoted(&self.name()), self.map.describe(place));
                    return Err(self.error(row.line, format!("{cause}, but must be {expected}; correct the cell")));
                }
            }
        }
        Ok(entries)
    }

    fn is_inhabited(&self, place: usize) -> bool {
        self.map.places.attractiveness()[place] > 0.0
    }

    fn error(&self, line: u64, message: String) -> Error {
        Error::at(line, message).in_file(&self.table.file, &self.table.flag_prefix)
    }
}

struct Entry {
    place: usize,
    value: f64,
    line: u64,
}
