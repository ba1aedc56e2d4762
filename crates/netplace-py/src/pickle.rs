//! What a pickle holds: postcard bytes, which name no fields, so any change to the types inside needs a new version.

use std::sync::Arc;

use netplace::generate::Social;
use netplace::internal::Dropped;
use netplace::{Network, Places};
use netplace_io::collect::Stored;
use netplace_io::geometry::Outline;
use netplace_io::origin::Origin;
use netplace_io::outcome::Outcome;
use netplace_io::place_map::{PlaceMap, PlaceTable};
use netplace_io::table::Table;
use netplace_jobs::cluster::{decode, encode};
use netplace_jobs::{Error, Finished, Particulars, People, Result};
use netplace_report::Report;
use serde::Deserialize;

pub(crate) const VERSION: u32 = 3;

/// In the order in which [`write`] lists them. `Map` is the type of the map as that version had it.
#[derive(Deserialize)]
struct Contents<Map> {
    /// As JSON, so that it can gain keys.
    record: String,
    tables: Vec<Table>,
    figure_data: Vec<Table>,
    map: Option<Map>,
    partitioned: bool,
    people: Option<PickledPeople>,
    report: Option<PickledReport>,
}

#[derive(Deserialize)]
struct PickledPeople {
    network: Network,
    dropped: Dropped,
    origins: Vec<Origin>,
    generator: Option<(Social, u64)>,
}

#[derive(Deserialize)]
struct PickledReport {
    html: String,
    figures: Vec<(String, String)>,
}

/// What follows the contents from version 3 on: the tables of the map, and the particulars of the people.
type Additions = (Option<Vec<PlaceTable>>, Option<Particulars>);

/// The map of version 1.
#[derive(Deserialize)]
struct FirstMap {
    places: Places,
    names: Option<Vec<String>>,
    outlines: Option<Vec<Outline>>,
    id_column: Option<String>,
    attractiveness_from: String,
    origins: Vec<Origin>,
}

impl From<FirstMap> for PlaceMap {
    fn from(first: FirstMap) -> Self {
        let FirstMap { places, names, outlines, id_column, attractiveness_from, origins } = first;
        PlaceMap {
            places,
            names,
            outlines,
            id_column,
            attractiveness_from,
            origins,
            dropped: Vec::new(),
            crs: Default::default(),
            columns: Vec::new(),
            row_numbers: Vec::new(),
            has_sure_ids: true,
            tables: Vec::new(),
        }
    }
}

pub(crate) fn write(finished: &Finished, report: Option<&Report>) -> Vec<u8> {
    let Finished { outcome, partitioned, people } = finished;
    let record = serde_json::to_string(&outcome.record).expect("a record is JSON");
    let additions = (outcome.map.as_ref().map(|map| &map.tables), people.as_ref().map(|people| &people.particulars));
    let people = people.as_ref().map(|people| (people.network(), people.dropped, &people.origins, &people.generator));
    let report = report.map(|report| (&report.html, &report.figures));
    encode(&(record, &outcome.tables, &outcome.figure_data, &outcome.map, partitioned, people, report, additions))
}

pub(crate) fn read(version: u32, bytes: &[u8]) -> Result<(Finished, Option<Report>)> {
    match version {
        1 => unpack::<FirstMap>((decode(bytes)?, (None, None))),
        2 => unpack::<PlaceMap>((decode(bytes)?, (None, None))),
        VERSION => unpack::<PlaceMap>(decode(bytes)?),
        _ => Err(Error::Usage(
            format!("this pickle has version {version}, from a later netplace; upgrade to read it").into(),
        )),
    }
}

fn unpack<Map: Into<PlaceMap>>(
    (contents, (place_tables, particulars)): (Contents<Map>, Additions),
) -> Result<(Finished, Option<Report>)> {
    let Contents { record, tables, figure_data, map, partitioned, people, report } = contents;
    let record = serde_json::from_str(&record)
        .map_err(|error| Error::Usage(format!("the pickle is damaged: {error}").into()))?;
    let map = map.map(Into::into).map(|map| {
        let tables = place_tables.unwrap_or_else(|| PlaceTable::of_columns(&map).into_iter().collect());
        Arc::new(PlaceMap { tables, ..map })
    });
    let people = people.map(|PickledPeople { network, dropped, origins, generator }| {
        Arc::new(People {
            stored: Stored::Memory(network),
            dropped,
            origins,
            generator,
            particulars: particulars.unwrap_or_default(),
        })
    });
    let finished = Finished { outcome: Outcome { record, tables, figure_data, map }, partitioned, people };
    Ok((finished, report.map(|PickledReport { html, figures }| Report { html, figures })))
}
