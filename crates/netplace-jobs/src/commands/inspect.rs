use std::path::PathBuf;

use clap::Args;
use netplace_io::meaning::map::Draft;
use netplace_io::meaning::survey::{PlacesSurvey, TiesSurvey};
use netplace_io::message;
use netplace_io::origin::Origin;
use netplace_io::wording::{count, percent, plural, rounded, some};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::load::Loader;
use crate::options::{ONLY, ReadFlags, RunFlags, ShapeFlags};
use crate::results::Results;
use crate::{Error, Result};

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// A network, a map, or a table of places or ties: a file, a folder of parts, - for standard input, or a generator
    pub file: PathBuf,
    #[command(flatten)]
    pub read: ReadFlags<ONLY>,
    #[command(flatten)]
    #[serde(flatten)]
    pub shapes: ShapeFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub run: RunFlags,
}

pub(super) fn run(options: &Options, load: &mut Loader) -> Result<Results> {
    let (file, shapes) = (options.read.file(&options.file), options.shapes.options());
    let mut results = Results::default();
    let read = load.any_network(&file, &shapes);
    let may_be_places = match &read {
        Ok(draft) => draft.is_table_of_places,
        Err(error) => matches!(error, Error::Io(netplace_io::Error::Input { .. })) && file.options.columns.is_none(),
    };
    let places = if may_be_places { load.table_of_places(&file, &shapes)? } else { None };
    match (read, places) {
        // A faulty list of ties may have a first column of distinct labels too, so a table must say more.
        (read, Some((places, origin))) if read.is_ok() || places.is_evident => {
            describe_places(&places, &origin, &mut results)
        }
        (read, _) => {
            let draft = read?;
            describe_network(&draft, &mut results);
            let has_counts = draft.has_more_columns || draft.origin.format == "matrix";
            if let Some(ties) = has_counts.then(|| load.table_of_ties(&file)).flatten() {
                describe_ties(&ties, &mut results);
            }
        }
    }
    Ok(results)
}

fn describe_places(places: &PlacesSurvey, origin: &Origin, results: &mut Results) {
    results.summarise(json!({
        "format": "table of places", "rows": places.rows, "columns": places.columns, "id_column": places.id_column,
        "first_labels": places.first_ids, "attractiveness": places.attractiveness, "numeric_columns": places.measures,
    }));
    results.say(message!(
        "Read {} as a table of places: {} and {}. It is no map; give it with `--places`.",
        origin.name,
        plural(places.rows, "row"),
        plural(places.columns.len(), "column")
    ));
    results.say(format!("The likeliest id is {}, which begins {}.", places.id_column, some(&places.first_ids)));
    results.say(match (&places.attractiveness, &places.measures[..]) {
        (Some(column), _) => message!("The attractiveness would be {}.", column),
        (None, []) => "It has no numbers, so the attractiveness would be uniform.".into(),
        (None, columns) => message!("For the attractiveness, `--attractiveness` picks one of {}.", some(columns)),
    });
}

fn describe_ties(ties: &TiesSurvey, results: &mut Results) {
    results.summarise(json!({ "ties": ties.total, "ties_within": ties.within, "missing_counts": ties.missing }));
    results.say(format!(
        "As observed ties it has {} in {}, with {} inside places, and lacks {}.",
        rounded(ties.total),
        ties.column,
        percent(ties.within / ties.total.max(f64::MIN_POSITIVE)),
        plural(ties.missing, "count")
    ));
}

fn describe_network(draft: &Draft, results: &mut Results) {
    let network = &draft.borders;

    let (degrees, components) = rayon::join(|| network.degrees(), || network.component_sizes());
    let (nodes, edges, isolated) =
        (degrees.len(), network.ties().len(), degrees.iter().filter(|&&degree| degree == 0).count());
    let (mean, most) = (2.0 * edges as f64 / nodes as f64, degrees.iter().copied().max().unwrap_or(0));
    let first_labels: Vec<String> = network.labels().iter().take(12).map(|label| label.to_string()).collect();

    results.summarise(json!({
        "format": draft.origin.format, "nodes": nodes, "edges": edges, "components": components.len(), "largest_component": components[0],
        "isolated": isolated, "self_loops": draft.dropped.self_loops, "duplicates": draft.dropped.duplicates,
        "mean_degree": mean, "max_degree": most, "first_labels": first_labels,
    }));
    results.say(format!(
        "Read {} as {}: {} and {}.",
        draft.origin.name,
        draft.origin.format,
        plural(nodes, "node"),
        plural(edges, "edge")
    ));
    results.say(format!(
        "It has {}, the largest of {}, and {} without ties.",
        plural(components.len(), "component"),
        plural(components[0], "node"),
        plural(isolated, "node")
    ));
    results.say(format!("The mean degree is {}, and the largest {}.", rounded(mean), count(most)));
    results.say(format!("The labels are {}.", some(network.labels().iter())));
}
