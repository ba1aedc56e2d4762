use std::sync::Arc;

use clap::Args;
use netplace::theory::{Classes, Expectation};
use netplace::{Ensemble, Labels, Monitor, Places};
use netplace_io::map::Atlas;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, show_q, size};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::cluster::Cluster;
use crate::findings::Findings;
use crate::load::Loader;
use crate::options::{DiskFlags, Locality, Networks, OutputFlags, RunFlags};
use crate::placing::Placing;
use crate::venue::{Choice, Embedded, Venue};
use crate::{Result, save, tables};

pub(super) const EXAMPLES: &str = "\
embed er:n=10000,k=10 voronoi:n=50 -q 0.5 --out run
embed friends.csv counties.geojson --attractiveness population -q 0.5 --seed 1 --out run
embed friends.csv borders.txt --places people.csv -q 0.1 --runs 1000 --out many";

/// Rows of the tie matrix that the report's check against theory looks at.
const CHECKED_ROWS: usize = 128;

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// With more than one, the tables hold means and standard deviations [default: 1]
    #[arg(long, value_name = "R")]
    pub runs: Option<u32>,
    #[command(flatten)]
    #[serde(flatten)]
    pub disk: DiskFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub locality: Locality,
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

pub(super) fn run(
    options: &Options,
    load: &mut Loader,
    seed: u64,
    cluster: Option<&dyn Cluster>,
    monitor: &Monitor,
) -> Result<Findings> {
    let mut findings = Findings::default();
    let runs = findings.parameter("runs", options.runs.unwrap_or(1));
    let rule = options.networks.social.rule()?;
    let choice = Choice::new(&options.disk, &options.networks, &options.locality, cluster)?;

    let atlas = load.atlas(&options.networks.b, &options.networks.map)?;
    save::check_exports(&options.output, &atlas)?;
    let venue = choice.load(load, &options.networks, atlas.places.count(), runs)?;
    let networks = venue.networks()?;

    let placing = Placing::prepare(&options.locality, rule, &atlas, networks, seed, monitor, &mut findings.notices)?;
    let embedded = venue.embed(&placing, runs, monitor)?;

    findings.tables = result_tables(&embedded, venue.labels(), &placing.places, &atlas, options.locality.calibrate);
    if let Some(networks) = networks.filter(|_| runs > 1 && !options.output.no_report) {
        findings.figure_data = theory_tables(networks, &placing, &embedded.ensemble, monitor)?;
    }
    describe(&mut findings, &embedded.ensemble, venue.labels().len(), &placing, &atlas, options.locality.calibrate);
    match venue {
        Venue::Memory { people, .. } if runs == 1 => findings.people = Some(people),
        Venue::Memory { .. } => {}
        Venue::Disk(_) => {
            findings.notices.note(format!("the ties were kept on disk, within {} of memory", size(load.memory())));
        }
        Venue::Parts(_) => findings.partitioned = true,
    }
    Ok(findings)
}

fn result_tables(
    embedded: &Embedded,
    nodes: &Arc<Labels>,
    places: &Places,
    atlas: &Atlas,
    calibrated: bool,
) -> Vec<Table> {
    let (assignment, [mut populations, ties]) = rayon::join(
        || embedded.single.as_ref().map(|embedding| tables::assignment(embedding, nodes, places)),
        || tables::of_ensemble(&embedded.ensemble, places),
    );
    if calibrated {
        populations = populations.with("target", tables::targets(atlas, nodes.len() as f64));
    }
    assignment.into_iter().chain([populations, ties]).collect()
}

fn describe(
    findings: &mut Findings,
    ensemble: &Ensemble,
    nodes: usize,
    placing: &Placing,
    atlas: &Atlas,
    calibrated: bool,
) {
    let (q, runs) = (placing.model.q, ensemble.runs());
    let whole = |mean: f64| if mean.fract() == 0.0 { json!(mean as u64) } else { json!(mean) };
    findings.summarise(json!({
        "nodes": nodes, "edges": whole(ensemble.ties()), "q": q, "runs": runs, "sources": whole(ensemble.sources()),
        "local_share": ensemble.local_share(), "within_share": ensemble.within_share(),
    }));
    let setting = tables::setting(nodes as f64, ensemble.ties(), atlas);
    let times = if runs > 1 { format!(", {} times", count(runs)) } else { String::new() };
    findings.say(format!("Placed {setting} at q = {}{times}.", show_q(q)));
    findings.say(tables::assumptions(atlas, placing.model.stars, calibrated));
    findings.say(tables::shares(ensemble.sources(), ensemble.local_share(), Some(ensemble.within_share())));
}

/// For the report: the `network` theory beside the means, for all populations and some rows of ties.
fn theory_tables(
    networks: netplace::Networks,
    placing: &Placing,
    ensemble: &Ensemble,
    monitor: &Monitor,
) -> Result<Vec<Table>> {
    let Placing { places, model, .. } = placing;
    let samples = (ensemble.runs() as u32 / 4).clamp(4, 200);
    let classes = Classes::sample(networks, model.stars, model.seed, Some(samples), monitor)?;
    let expectation = Expectation::new(&classes, places, model.q)?;
    let stride = places.count().div_ceil(CHECKED_ROWS);
    let origins: Vec<u32> = (0..places.count() as u32).step_by(stride).collect();
    let rows = expectation.rows(&origins, monitor, |_, row| row.to_vec())?;

    let (mut pairs, mut simulated, mut theory) = (Vec::new(), Vec::new(), Vec::new());
    ensemble.for_each_pair(|[a, b], ties| {
        if (a as usize).is_multiple_of(stride) {
            pairs.push([a, b]);
            simulated.push(ties.mean);
            theory.push(rows[a as usize / stride][b as usize]);
        }
    });
    Ok(vec![
        Table::new("theory_populations").with("theory", Column::Floats(expectation.populations())),
        tables::with_pairs(Table::new("theory_ties"), places, pairs.into_iter())
            .with("simulated", Column::Floats(simulated))
            .with("theory", Column::Floats(theory)),
    ])
}
