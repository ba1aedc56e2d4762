use clap::Args;
use netplace::Monitor;
use netplace::theory::Classes;
use netplace_io::table::Column;
use netplace_io::wording::{percent, show_q};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::findings::Findings;
use crate::load::Loader;
use crate::options::{Networks, OutputFlags, RunFlags};
use crate::placing::calibration;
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

pub(super) fn run(options: &Options, load: &mut Loader, seed: u64, monitor: &Monitor) -> Result<Findings> {
    let mut findings = Findings::default();
    let rule = options.networks.social.rule()?;

    let atlas = load.atlas_to_walk(&options.networks.b, &options.networks.map)?;
    save::check_exports(&options.output, &atlas)?;
    let people = load.people(&options.networks.a, &options.networks.social)?;
    let (nodes, ties) = (people.network().node_count(), people.network().ties().len());

    let classes = Classes::sample(people.networks(options.networks.redraw)?, rule, seed, None, monitor)?;
    let found = calibration::solve(&atlas, &classes, options.q, monitor, &mut findings.notices)?;

    findings.tables.push(
        tables::populations(&found.places, Column::Floats(found.after.clone()))
            .with("target", tables::targets(&atlas, nodes as f64))
            .with("uncalibrated", Column::Floats(found.before.clone())),
    );

    let (before, after) = (tables::misplaced(&found.before, &atlas), tables::misplaced(&found.after, &atlas));
    let labels = atlas.borders().labels();
    let misses: Vec<String> =
        calibration::misses(&found, &atlas).iter().map(|miss| labels.get(miss.place).to_string()).collect();
    findings.summarise(json!({
        "nodes": nodes, "edges": ties, "q": options.q, "misplaced_before": before, "misplaced_after": after,
        "iterations": found.iterations, "misses": misses,
    }));
    let setting = tables::setting(nodes as f64, ties as f64, &atlas);
    findings.say(format!("Calibrated {setting} at q = {}.", show_q(options.q)));
    findings.say(tables::assumptions(&atlas, rule, false).replacen("Attractiveness", "The target", 1));
    findings.say(format!(
        "The expected share of people in the wrong place falls from {} to {}.",
        percent(before),
        percent(after)
    ));
    Ok(findings)
}
