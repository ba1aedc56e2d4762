use std::path::PathBuf;

use clap::Args;
use netplace::analysis::{Comparison, PairTest, TableTest, compare};
use netplace::{Monitor, Places};
use netplace_io::notices::Notices;
use netplace_io::outcome::FDR_LEVEL;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, percent, plural, rounded};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::findings::Findings;
use crate::load::Loader;
use crate::options::{Networks, OutputFlags, PlacingFlags, ReadFlags, RunFlags, TIES};
use crate::placing::{self, Scene};
use crate::{Result, tables};

pub(super) const EXAMPLES: &str = "\
compare friends.csv counties.geojson -q 0.5 --ties observed.csv --runs 1000 --out tested
compare friends.csv counties.geojson --like rank --ties observed.csv --runs 200 --out tested";

/// A test of the whole table rejects at this p-value or below.
const LEVEL: f64 = 0.05;
/// A share inside places is "far" from another past this ratio.
const FAR: f64 = 1.5;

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
    pub placing: PlacingFlags,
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

impl Options {
    pub(super) fn check(&self) -> Result<()> {
        self.placing.check(&self.networks, false)
    }
}

pub(super) fn run(options: &Options, load: &mut Loader, seed: u64, monitor: &Monitor) -> Result<Findings> {
    let mut findings = Findings::default();
    let runs = findings.parameter("runs", options.runs.unwrap_or(1000));

    let atlas = load.atlas(&options.networks.b, &options.networks.map)?;
    let observed = load.observed_ties(&options.ties, &options.ties_file, &atlas, options.networks.map.unmatched)?;
    let people = load.people(&options.networks.a, &options.networks.social)?;
    let networks = people.networks(options.networks.redraw)?;
    let scene = Scene { atlas: &atlas, networks: Some(networks), runs, seed };
    let placing = placing::prepare(&options.placing, &options.networks, scene, load, &mut findings, monitor)?;

    let comparison = compare(&placing.method(), networks, &observed, runs, monitor)?;

    findings.tables.push(comparison_table(&comparison.pairs, placing.places()));
    findings.tables.push(profile_table(&comparison, observed.distance_bounds()));

    let (nodes, ties) = (people.network().node_count(), people.network().ties().len());
    findings.summarise(json!({ "nodes": nodes, "edges": ties, "runs": runs, "scale": comparison.scale }));
    let setting = tables::setting(nodes as f64, ties as f64, &atlas);
    findings.say(format!(
        "Compared the observed ties with {} of {setting}, {}.",
        plural(runs, "run"),
        placing.phrase()
    ));
    describe_whole(&comparison, &mut findings);
    describe_pairs(&comparison, runs, &mut findings);
    note_total(comparison.scale, observed.total(), ties, &mut findings.notices);
    placing.introduce(&mut findings);
    placing::assess_first_run(&*placing, networks, &mut findings, monitor)?;
    findings.summarise(json!({ "distance_unit": tables::unit(observed.distance_measure(), &atlas) }));
    Ok(findings)
}

/// 1 for a pair with more ties than the model gives, −1 for one with fewer, and 0 for one that does not stand out.
fn standing(test: &PairTest) -> i64 {
    match test.fdr.min(test.fdr_by_rank) <= FDR_LEVEL {
        true if test.observed > test.expected.mean => 1,
        true => -1,
        false => 0,
    }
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
        .with("fdr_by_rank", column(|test| Some(test.fdr_by_rank)))
        .with("stands_out", Column::Integers(tests.iter().map(standing).collect()))
}

fn profile_table(comparison: &Comparison, bounds: &[f64]) -> Table {
    let classes = || comparison.profile.iter();
    tables::by_distance("profile", bounds)
        .with("observed", Column::floats(classes().map(|class| class.observed)))
        .with("expected", Column::floats(classes().map(|class| class.expected.mean)))
        .with("expected_low", Column::floats(classes().map(|class| class.expected.low)))
        .with("expected_high", Column::floats(classes().map(|class| class.expected.high)))
}

fn test_json(test: &TableTest) -> Value {
    let TableTest { observed, expected, p_value, .. } = test;
    json!({ "observed": observed, "expected": expected.mean, "low": expected.low, "high": expected.high, "p_value": p_value })
}

fn describe_whole(comparison: &Comparison, findings: &mut Findings) {
    let Comparison { within, by_distance, overall, .. } = comparison;
    findings.summarise(json!({
        "within_test": within.as_ref().map(test_json), "distance_test": test_json(by_distance), "overall_test": test_json(overall),
    }));
    let figures = |test: &TableTest| {
        let [mean, low, high] = [test.expected.mean, test.expected.low, test.expected.high].map(percent);
        format!("against {mean} for a run (95% of runs: {low} to {high}; p = {})", rounded(test.p_value))
    };
    if let Some(test) = within {
        let (data, model) = (test.observed, test.expected.mean);
        let verdict = match () {
            _ if test.p_value > LEVEL => "about as local as",
            _ if data > FAR * model => "far more local than",
            _ if data > model => "more local than",
            _ if model > FAR * data => "far less local than",
            _ => "less local than",
        };
        findings.say(format!(
            "The data is {verdict} the model: {} of its ties lie inside one place, {}.",
            percent(data),
            figures(test)
        ));
    }
    for (test, lead, what) in
        [(by_distance, "By distance", "class of distance"), (overall, "As a whole", "pair of places")]
    {
        let verdict = if test.p_value <= LEVEL { "it differs from" } else { "these runs cannot tell it from" };
        findings.say(format!(
            "{lead}, {verdict} the model: {} of its ties would have to change their {what}, {}.",
            percent(test.observed),
            figures(test)
        ));
    }
}

fn describe_pairs(comparison: &Comparison, runs: u32, findings: &mut Findings) {
    let pairs = comparison.pairs.len();
    let [above, below] = [1, -1].map(|side| comparison.pairs.iter().filter(|test| standing(test) == side).count());
    // Benjamini and Hochberg's rule flags a lone pair at a p-value of the rate over the number of pairs.
    let runs_for_a_lone_pair = (2.0 * pairs as f64 / FDR_LEVEL).ceil() as u64 - 1;
    findings.summarise(json!({
        "pairs": pairs, "flagged": above + below, "flagged_above": above, "runs_for_a_lone_pair": runs_for_a_lone_pair,
    }));
    findings.say(format!(
        "At a false discovery rate of {}, {} of {} stand out: {} with more ties than the model gives, and {} with fewer.",
        percent(FDR_LEVEL),
        count(above + below),
        plural(pairs, "pair"),
        count(above),
        count(below)
    ));
    let fewest_runs = (2.0 / FDR_LEVEL).ceil() as u32 - 1;
    if runs < fewest_runs {
        findings.notices.warn(format!(
            "so few runs can flag nothing: it takes {fewest_runs} for any pair to stand out; give --runs 200 or more"
        ));
    } else if above + below == 0 && u64::from(runs) < runs_for_a_lone_pair {
        findings.say(format!(
            "That does not show that the model fits: p-values stop at {}, so a lone pair stands out only if it is \
             farther off than any pair of a typical run. By its p-value alone it would take {}.",
            rounded(2.0 / f64::from(runs + 1)),
            plural(runs_for_a_lone_pair, "run")
        ));
    }
}

/// Says what was done about a total that is not the network's.
fn note_total(scale: f64, observed: f64, ties: usize, notices: &mut Notices) {
    if scale > 1.0 {
        notices.warn(format!(
            "the data has {} times as many ties as the network, so its counts were divided by that; \
             the runs then carry the noise of the smaller network, and the tests are cautious",
            rounded(scale)
        ));
    } else if scale < 1.0 {
        notices.note(format!(
            "the data has {} of the network's ties, so each run keeps that share of them, at random",
            percent(scale)
        ));
    } else if observed != ties as f64 {
        notices.note(format!(
            "the data's {} ties are about as many as a run has in the counted pairs, so they were taken as they are",
            rounded(observed)
        ));
    }
}
