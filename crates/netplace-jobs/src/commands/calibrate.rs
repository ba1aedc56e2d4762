use clap::Args;
use netplace::Monitor;
use netplace::theory::Classes;
use netplace_io::table::Column;
use netplace_io::wording::{percent, show_q};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::load::Loader;
use crate::options::{Networks, OutputFlags, RunFlags};
use crate::placing::calibration;
use crate::results::Results;
use crate::{Result, save, tables};

pub(super) const EXAMPLES: &str = "\
calibrate er:n=10000,k=10 voronoi:n=50 -q 0.1 --out calibrated
calibrate friends.csv counties.geojson --attractiveness population -q 0.5 --out calibrated";

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The chance that a walker stops before each step
    #[arg(short, long, allow_negative_numbers = true)]
    pub q: f64,
    #[command(flatten)]
    #[serde(flatten)]
    pub networks: Networks,
    #[command(flatten)]
    #[serde(flatten)]
    pub output: OutputFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub run: RunFlags,
}

pub(super) fn run(options: &Options, load: &mut Loader, seed: u64, monitor: &Monitor) -> Result<Results> {
    let mut results = Results::default();
    let rule = options.networks.social.rule()?;

    let map = load.map_to_walk(&options.networks.b, &options.networks.map)?;
    save::check_exports(&options.output, &map)?;
    let people = load.people(&options.networks.a, &options.networks.social)?;
    let (nodes, ties) = (people.network().node_count(), people.network().ties().len());

    let classes = Classes::sample(people.networks(options.networks.redraw)?, rule, seed, None, monitor)?;
    let found = calibration::solve(&map, &classes, options.q, monitor, &mut results.notices)?;

    results.tables.push(
        tables::populations(&found.places, Column::Floats(found.after.clone()))
            .with("target", tables::targets(&map, nodes as f64))
            .with("uncalibrated", Column::Floats(found.before.clone())),
    );

    let (before, after) = (tables::misplaced(&found.before, &map), tables::misplaced(&found.after, &map));
    let labels = map.borders().labels();
    let misses: Vec<String> =
        calibration::misses(&found, &map).iter().map(|miss| labels.get(miss.place).to_string()).collect();
    results.summarise(json!({
        "nodes": nodes, "edges": ties, "q": options.q, "misplaced_before": before, "misplaced_after": after,
        "iterations": found.iterations, "misses": misses,
    }));
    let setting = tables::setting(nodes as f64, ties as f64, &map);
    results.say(format!("Calibrated {setting} at q = {}.", show_q(options.q)));
    results.say(tables::assumptions(&map, rule, false).replacen("Attractiveness", "The target", 1));
    results.say(format!(
        "The expected share of people in the wrong place falls from {} to {}.",
        percent(before),
        percent(after)
    ));
    Ok(results)
}
