//! A placement as other simulators take it: people numbered from 0, and contacts between those numbers.

use netplace_io::message;
use netplace_io::table::{Column, Table};

use crate::Result;
use crate::error::usage;
use crate::results::Finished;

/// The tables `people` and `contacts`, with any columns that were carried over from the user's files.
pub fn hand_off(finished: &Finished) -> Result<[Table; 2]> {
    let outcome = &finished.outcome;
    let (Some(assignment), Some(map), Some(people)) = (outcome.table("assignment"), &outcome.map, &finished.people)
    else {
        return usage(message!(
            "people and contacts need one placement with its network and map; run embed in memory, once or with \
             `--run 0`"
        ));
    };
    let (network, weights, homes) = (people.network(), people.weights(), assignment.indices("place"));
    let mut people = Table::new("people")
        .with("id", Column::counts(0..homes.len() as u64))
        .with("node", Column::Labels(network.labels().clone(), None))
        .with("place", Column::labels(map.borders().labels(), homes.iter().copied()));
    if let Some(positions) = map.places.positions() {
        let names = if positions.is_geographic() { ["lon", "lat"] } else { ["x", "y"] };
        for (axis, name) in names.into_iter().enumerate() {
            let coordinate = |&home: &u32| positions.points()[home as usize].map(|point| point[axis]);
            people = people.with(name, Column::floats(homes.iter().map(coordinate)));
        }
    }
    let end = |end: usize| Column::counts(network.ties().iter().map(|tie| tie[end].into()));
    let mut contacts = Table::new("contacts").with("p1", end(0)).with("p2", end(1));
    if let Some(weights) = weights {
        contacts = contacts.with("weight", Column::Floats(weights.into()));
    }
    Ok([with_own(people, outcome.table("node_attributes")), with_own(contacts, outcome.table("tie_attributes"))])
}

/// A column whose name is taken gets `own_` before it.
fn with_own(mut table: Table, own: Option<&Table>) -> Table {
    for (name, column) in own.iter().flat_map(|own| &own.columns) {
        let mut name = name.clone();
        while table.column(&name).is_some() {
            name.insert_str(0, "own_");
        }
        table = table.with(&name, column.clone());
    }
    table
}
