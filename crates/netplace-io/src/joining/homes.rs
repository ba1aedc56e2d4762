//! Observed homes: the people of a network in the places of a map.

use std::collections::BTreeMap;

use netplace::{Labels, Tie};

use super::finder::{find_nodes, find_places};
use crate::formats::cell::is_missing;
use crate::formats::sheet::Sheet;
use crate::meaning::frame::Frame;
use crate::meaning::lists::columns;
use crate::meaning::names;
use crate::message;
use crate::notices::Notices;
use crate::options::{ReadOptions, Unmatched};
use crate::place_map::PlaceMap;
use crate::wording::quoted;
use crate::{Error, Result};

/// Where people live: a table of nodes and places, and perhaps of the source that each followed.
pub struct Homes {
    frame: Frame,
    node_column: usize,
    places: Vec<Option<u32>>,
}

impl Homes {
    pub fn read(
        sheet: Sheet,
        map: &PlaceMap,
        options: &ReadOptions,
        unmatched: Option<Unmatched>,
        notices: &mut Notices,
    ) -> Result<Self> {
        const PLACES: &[&str] = &["place", "home", "location", "county", "fips", "geoid", "placeid", "region"];
        let frame = Frame::new(sheet, &[&["node", "id", "person", "user"], PLACES].concat(), options)?;
        let [node_column, place_column] = columns(&frame, [names::NODES, PLACES], options)?;
        let is_given = |id: &str| !is_missing(id) || map.borders().labels().find(id).is_some();
        let named = frame.rows().map(|row| (row.get(place_column), row.line)).filter(|(id, _)| is_given(id));
        let places = find_places(named, &[], map, unmatched, notices)?;
        let homes = frame.column(place_column).map(|id| places.get(id).copied()).collect();
        notices.extend(frame.notices.clone());
        Ok(Self { frame, node_column, places: homes })
    }

    /// The home of each of `nodes`, where it is known.
    pub fn of(&self, nodes: &Labels, unmatched: Option<Unmatched>, notices: &mut Notices) -> Result<Vec<Option<u32>>> {
        let with_homes = || self.frame.rows().zip(&self.places).filter_map(|(row, &place)| Some((row, place?)));
        let found =
            find_nodes(with_homes().map(|(row, _)| (row.get(self.node_column), row.line)), nodes, unmatched, notices)?;
        let mut homes = vec![None; nodes.len()];
        for ((row, place), node) in with_homes().zip(found) {
            let Some(node) = node else { continue };
            if homes[node].replace(place).is_some_and(|earlier| earlier != place) {
                let id = quoted(row.get(self.node_column));
                return Err(Error::at(row.line, format!("{id} has a second home; keep one row for each node")));
            }
        }
        if homes.iter().all(Option::is_none) {
            return Err(Error::new(message!(
                "gives nobody in the network a home; check its columns, or give `--*columns`"
            )));
        }
        Ok(homes)
    }

    /// The pair of places of each follower and its source, if the table has a column of sources.
    pub fn followings(&self) -> Option<Vec<(Tie, Option<f64>)>> {
        let column = names::find(&self.frame.header, &["source"]).filter(|&column| column != self.node_column)?;
        let homes: BTreeMap<&str, Option<u32>> =
            self.frame.rows().map(|row| row.get(self.node_column)).zip(self.places.iter().copied()).collect();
        let followers =
            self.frame.rows().zip(&self.places).filter(|(row, _)| row.get(column) != row.get(self.node_column));
        Some(
            followers
                .filter_map(|(row, &place)| Some(([(*homes.get(row.get(column))?)?, place?], Some(1.0))))
                .collect(),
        )
    }
}
