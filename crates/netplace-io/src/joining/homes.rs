//! Observed homes: the people of a network in the places of a map.

use std::collections::BTreeMap;

use netplace::{Labels, Tie};

use super::ids::Finder;
use crate::formats::cell::is_missing;
use crate::formats::sheet::Sheet;
use crate::meaning::frame::Frame;
use crate::meaning::lists::columns;
use crate::meaning::names;
use crate::notices::Notices;
use crate::options::ReadOptions;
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
        places: &Labels,
        options: &ReadOptions,
        drop_unknown: bool,
        notices: &mut Notices,
    ) -> Result<Self> {
        const PLACES: &[&str] = &["place", "home", "location", "county", "fips", "geoid", "placeid", "region"];
        let frame = Frame::new(sheet, &[&["node", "id", "person", "user"], PLACES].concat(), options)?;
        let [node_column, place_column] = columns(&frame, [names::NODES, PLACES], options)?;
        let mut finder = Finder::new(places);
        let known = |id: &str| !is_missing(id) || places.find(id).is_some();
        let homes = frame
            .rows()
            .map(|row| Some(row.get(place_column)).filter(|id| known(id)).and_then(|id| finder.find(id, row.line)))
            .collect();
        finder.finish("place", "the map", drop_unknown, notices)?;
        notices.extend(frame.notices.clone());
        Ok(Self { frame, node_column, places: homes })
    }

    /// The home of each of `nodes`, where it is known.
    pub fn of(&self, nodes: &Labels, drop_unknown: bool, notices: &mut Notices) -> Result<Vec<Option<u32>>> {
        let (mut finder, mut homes) = (Finder::new(nodes), vec![None; nodes.len()]);
        for (row, &place) in self.frame.rows().zip(&self.places).filter(|entry| entry.1.is_some()) {
            let id = row.get(self.node_column);
            if let Some(node) = finder.find(id, row.line)
                && std::mem::replace(&mut homes[node as usize], place).is_some_and(|earlier| Some(earlier) != place)
            {
                return Err(Error::at(
                    row.line,
                    format!("{} has a second home; keep one line for each node", quoted(id)),
                ));
            }
        }
        finder.finish("node", "the network", drop_unknown, notices)?;
        if homes.iter().all(Option::is_none) {
            return Err(Error::new("gives nobody in the network a home; check its columns, or give --*columns"));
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
