//! An outcome into its folder.

use netplace::{Monitor, Tie};
use netplace_io::message;
use netplace_io::outcome::Outcome;
use netplace_io::output::folder::{Folder, TableFormat as Written};
use netplace_io::output::format::Format;
use netplace_io::output::graph::Graph;
use netplace_io::place_map::PlaceMap;
use netplace_report::Report;

use crate::Result;
use crate::error::usage;
use crate::hand_off::hand_off;
use crate::options::{Export, OutputFlags, TableFormat};
use crate::results::Finished;

/// Refuses, before the work, an export that this map could not give.
pub(crate) fn check_exports(flags: &OutputFlags, map: &PlaceMap) -> Result<()> {
    if flags.export.contains(&Export::Geojson) && map.places.positions().is_none() {
        return usage(message!(
            "`--export geojson` needs a map with shapes or coordinates; add them with `--places`, or export graphml"
        ));
    }
    Ok(())
}

pub fn save(
    finished: &mut Finished,
    mut folder: Folder,
    flags: &OutputFlags,
    render: impl FnOnce(&Outcome) -> Report,
    monitor: &Monitor,
) -> Result<()> {
    monitor.begin("writing", 0);
    let format = if flags.format == Some(TableFormat::Parquet) {
        Written::Parquet
    } else {
        Written::Csv { raw_labels: flags.raw_labels }
    };
    let handed_off = flags.export.contains(&Export::People).then(|| hand_off(finished)).transpose()?;
    let (outcome, partitioned) = (&mut finished.outcome, finished.partitioned);
    for table in outcome.tables.iter().chain(handed_off.iter().flatten()) {
        monitor.check()?;
        folder
            .add_table(table, if partitioned && table.name == "assignment" { Written::ParquetParts } else { format })?;
    }
    let mut exports = flags.export.clone();
    exports.sort_by_key(|&export| export as u8);
    exports.dedup();
    for format in exports {
        export(outcome, format, &mut folder)?;
    }

    let positions = outcome.map.as_ref().and_then(|map| map.places.positions());
    let is_planar = flags.export.contains(&Export::Geojson) && positions.is_some_and(|found| !found.is_geographic());
    outcome.record.raw_labels = flags.raw_labels;
    let protected = message!(
        "some labels look like spreadsheet formulas, so the CSV tables have an apostrophe before them; netplace takes \
         it off again, and `--raw-labels` leaves it out"
    );
    let planar = match outcome.map.as_ref().and_then(|map| map.projection()) {
        Some(_) => {
            "places.geojson has the map's own coordinates, which are not degrees; GDAL reads their projection from \
             it, and web maps do not"
        }
        None => "places.geojson has the map's own coordinates, which are not degrees; tell other tools its projection",
    };
    for (notice, holds) in [(protected, folder.protected), (planar.into(), is_planar)] {
        outcome.record.notices.retain(|earlier| *earlier != notice.for_shell());
        if holds {
            outcome.record.add_note(notice);
        }
    }

    if !flags.no_report {
        let report = render(outcome);
        folder.add("report.html", |out| out.write_all(report.html.as_bytes()))?;
        for (name, svg) in &report.figures {
            folder.add(&format!("figures/{name}.svg"), |out| out.write_all(svg.as_bytes()))?;
        }
    }
    monitor.check()?;
    Ok(folder.commit(&mut outcome.record)?)
}

fn export(outcome: &Outcome, format: Export, folder: &mut Folder) -> Result<()> {
    let (file, format) = match format {
        Export::Graphml => ("network.graphml", Format::GraphMl),
        Export::Mtx => ("network.mtx", Format::MatrixMarket),
        Export::Geojson => ("places.geojson", Format::GeoJson),
        Export::Infections if outcome.table("infections").is_none() => {
            return usage(message!(
                "this result has no infections; give `--run 0` to spread, or the number of another run"
            ));
        }
        Export::People | Export::Infections => return Ok(()),
    };
    let (Some(map), Some(by_place)) = (&outcome.map, outcome.table("populations").or(outcome.table("arrivals"))) else {
        return usage(message!(
            "`--export` needs a table by place and its map, which a loaded result lacks; give it to the command itself"
        ));
    };
    let (pairs, weights): (Vec<Tie>, _) = match outcome.table("ties") {
        _ if format == Format::GeoJson => Default::default(),
        Some(ties) => (
            ties.indices("place_a").iter().zip(&*ties.indices("place_b")).map(|(&a, &b)| [a, b]).collect(),
            ties.numbers("ties"),
        ),
        None => return usage(message!("this result has no ties to export; `--export geojson` writes its populations")),
    };
    let mut graph = Graph { weights: Some(&weights), ..Graph::of_map(map, &pairs) };
    // The table's attractiveness, which may be calibrated, takes the place of the map's.
    graph
        .attributes
        .splice(..1, by_place.columns[1..].iter().map(|(name, _)| (&name[..], by_place.numbers(name).into_owned())));
    Ok(folder.add(file, |out| graph.write(format, b',', out))?)
}
