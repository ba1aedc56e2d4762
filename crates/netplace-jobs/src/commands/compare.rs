use std::path::PathBuf;

use clap::Args;
use netplace::analysis::{PairTest, compare};
use netplace::{Monitor, Places};
use netplace_io::notices::Notices;
use netplace_io::outcome::FDR_LEVEL;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, percent, plural, rounded, show_q};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::findings::Findings;
use crate::load::Loader;
use crate::options::{Locality, Networks, OutputFlags, ReadFlags, RunFlags, TIES};
use crate::placing::Placing;
use crate::{Result, tables};

pub(super) const EXAMPLES: &str =
    "compare friends.csv counties.geojson -q 0.5 --ties observed.csv --runs 1000 --out tested";

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// Observed ties between places: a long table or a matrix
    #[arg(long, value_name = "FILE")]
    pub ties: PathBuf,
    /// No p-value can be under 2/(R + 1) [default: 1000]
    #[arg(long, value_name = "R")]
    pub runs: Option<u32>,
    #[command(flatten)]
    pub ties_file: ReadFlags<TIES>,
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

pub(super) fn run(options: &Options, load: &mut Loader, seed: u64, monitor: &Monitor) -> Result<Findings> {
    let mut findings = Findings::default();
    let runs = findings.parameter("runs", options.runs.unwrap_or(1000));
    let rule = options.networks.social.rule()?;

    let atlas = load.atlas(&options.networks.b, &options.networks.map)?;
    let observed = load.observed_ties(&options.ties, &options.ties_file, &atlas, options.networks.map.unmatched)?;
    let people = load.people(&options.networks.a, &options.networks.social)?;
    let networks = people.networks(options.networks.redraw)?;

    let placing =
        Placing::prepare(&options.locality, rule, &atlas, Some(networks), seed, monitor, &mut findings.notices)?;
    let comparison = compare(&placing.embedder, networks, &observed, runs, monitor)?;
    let (tests, scale) = (&comparison.pairs, comparison.scale);

    findings.tables.push(comparison_table(tests, &placing.places));

    note_limits(&mut findings.notices, scale, runs);
    let flagged = || tests.iter().filter(|test| test.fdr <= FDR_LEVEL);
    let (all, above) = (flagged().count(), flagged().filter(|test| test.observed > test.expected.mean).count());
    let (nodes, ties) = (people.network().node_count(), people.network().ties().len());
    findings.summarise(json!({
        "nodes": nodes, "edges": ties, "q": placing.model.q, "runs": runs, "pairs": tests.len(), "flagged": all, "flagged_above": above, "scale": scale,
    }));
    findings.say(format!(
        "Compared the observed ties with {} of {} at q = {}.",
        plural(runs, "run"),
        tables::setting(nodes as f64, ties as f64, &atlas),
        show_q(placing.model.q)
    ));
    findings.say(tables::assumptions(&atlas, rule, options.locality.calibrate));
    findings.say(format!(
        "At a false discovery rate of {}, {} of {} stand out: {} with more ties than the model gives, and {} with fewer.",
        percent(FDR_LEVEL),
        count(all),
        plural(tests.len(), "pair"),
        count(above),
        count(all - above)
    ));
    Ok(findings)
}

fn comparison_table(tests: &[PairTest], places: &Places) -> Table {
    let column = |of: fn(&PairTest) -> Option<f64>| Column::floats(tests.iter().map(of));
    tables::with_pairs(Table::new("comparison"), places, tests.iter().map(|test| test.pair))
        .with("observed", column(|test| Some(test.observed)))
        .with("expected", column(|test| Some(test.expected.mean)))
        .with("sd", column(|test| Some(test.expected.sd)))
        .with("z", column(|test| test.z))
        .with("p_value", column(|test| Some(test.p_value)))
        .with("fdr", column(|test| Some(test.fdr)))
}

fn note_limits(notices: &mut Notices, scale: f64, runs: u32) {
    if scale > 1.0 {
        notices.warn(format!(
            "the data has {} times as many ties as the network, so its counts were divided by that",
            rounded(scale)
        ));
    } else if scale < 1.0 {
        notices.note(format!(
            "the data has {} of the network's ties, so each run keeps that share of them, at random",
            percent(scale)
        ));
    }
    if 2.0 / f64::from(runs + 1) > FDR_LEVEL {
        notices.warn("so few runs can flag nothing; give --runs 200 or more");
    }
}
