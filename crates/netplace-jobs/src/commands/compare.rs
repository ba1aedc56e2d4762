use std::path::PathBuf;

use clap::Args;
use netplace::analysis::{Comparison, Observed, PairTest, TableTest, compare};
use netplace::internal::Method;
use netplace::{Monitor, Places};
use netplace_io::message;
use netplace_io::notices::Notices;
use netplace_io::outcome::FDR_LEVEL;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, percent, plural, rounded};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::error::usage;
use crate::load::Loader;
use crate::options::{Networks, OutputFlags, PlacingFlags, ReadFlags, RunFlags, TIES};
use crate::placing::{self, Context, KeepingOneRun};
use crate::results::Results;
use crate::{Result, distances, memory, tables};

pub(super) const EXAMPLES: &str = "\
compare friends.csv counties.geojson -q 0.5 --ties observed.csv --runs 1000 --out tested
compare friends.csv counties.geojson --like rank --ties observed.csv --runs 200 --out tested";

/// A test of the whole table rejects at this p-value or below.
const LEVEL: f64 = 0.05;
/// A share inside places is "far" from another past this ratio.
const FAR: f64 = 1.5;
/// Data with fewer than this many times a run's ties loses next to nothing by being scaled down.
const NOTABLE_SCALE: f64 = 1.01;

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// Observed ties between places: a long table or a matrix
    #[arg(long, value_name = "FILE")]
    pub ties: PathBuf,
    /// How many ties that table was counted from, if it holds shares, rates or weights
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub ties_total: Option<f64>,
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

pub(super) fn run(options: &Options, load: &mut Loader, seed: u64, monitor: &Monitor) -> Result<Results> {
    let mut results = Results::default();
    let runs = results.parameter("runs", options.runs.unwrap_or(1000));

    load.expect(&options.placing);
    let map = load.place_map(&options.networks.b, &options.networks.map)?;
    let people = load.people(&options.networks.a, &options.networks.social)?;
    let (nodes, ties) = (people.network().node_count(), people.network().ties().len());
    if map.places.count() <= Observed::MOST_PLACES {
        let needed = Comparison::bytes(&map.places, nodes, ties, runs) + memory::of_network(people.network());
        let work = format!("comparing {} on {}", plural(runs, "run"), plural(map.places.count(), "place"));
        memory::require(needed, load.memory(), &work, "use fewer and larger places")?;
    }
    let unmatched = options.networks.map.unmatched;
    let observed = load.observed_ties(&options.ties, &options.ties_file, options.ties_total, &map, unmatched)?;
    if observed.holds_shares() {
        return usage(message!(
            "{} holds shares, which sum to {}, and a test must know how many ties they were counted from; give that \
             number with `--ties-total N`",
            options.ties.display(),
            rounded(observed.total())
        ));
    }
    distances::warn_of_missing_positions(&map, &mut results.notices);
    load.warn_of_unknown_total(&observed)?;
    let networks = people.networks(options.networks.redraw)?;
    let population = load.population(&options.placing, Some(&people))?;
    let context = Context { map: &map, networks: Some(networks), population: &population, runs, assessed_run: 0, seed };
    let placing = placing::prepare(&options.placing, &options.networks, context, load, &mut results, monitor)?;

    let method: &dyn Method = &KeepingOneRun::new(placing.method(), 0);
    let comparison = compare(&method, networks, &observed, runs, monitor)?;

    results.tables.push(comparison_table(&comparison.pairs, placing.places()));
    results.tables.push(profile_table(&comparison, observed.distance_bounds()));

    results.summarise(json!({
        "nodes": nodes, "edges": ties, "runs": runs, "scale": comparison.scale, "observed_ties": observed.total(),
        "expected_ties": comparison.expected_ties,
    }));
    let setting = tables::setting(nodes as f64, ties as f64, &map);
    results.say(format!("Compared the observed ties with {} of {setting}, {}.", plural(runs, "run"), placing.phrase()));
    if !placing.method().has_sampling_noise() {
        results.say("Settled runs vary less than data does, so each stands here for a random sample of its ties.");
    }
    if comparison.has_surplus && comparison.scale == 1.0 {
        results.say(format!(
            "The data has significantly more ties in the pairs that it counts than the model gives: {} against {}. \
             The tests of the whole table look only at how those ties are shared out, and those of single pairs count \
             the surplus too.",
            rounded(observed.total()),
            rounded(comparison.expected_ties)
        ));
    }
    describe_whole(&comparison, &mut results);
    describe_pairs(&comparison, runs, &mut results);
    note_total(&comparison, &observed, &mut results.notices);
    placing::assess_first_run(&*placing, method, networks, &mut results, monitor)?;
    results.summarise(json!({ "distance_unit": map.unit_of(observed.distance_measure()) }));
    Ok(results)
}

/// 1 for a pair with more ties than the model gives, −1 for one with fewer, and 0 for one that is not significant.
fn significance(test: &PairTest) -> i64 {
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
        .with("stands_out", Column::Integers(tests.iter().map(significance).collect()))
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
    json!({
        "observed": observed, "expected": expected.mean, "low": expected.low, "high": expected.high, "p_value": p_value,
        "can_reject": can_reject(test),
    })
}

fn can_reject(test: &TableTest) -> bool {
    test.least_p_value <= LEVEL
}

/// Why a test gives no verdict.
fn obstacle(test: &TableTest) -> &'static str {
    if test.least_p_value == 1.0 {
        "Every table is alike in this, so nothing can test"
    } else {
        "So few runs cannot test"
    }
}

fn describe_whole(comparison: &Comparison, results: &mut Results) {
    let Comparison { within, by_distance, overall, .. } = comparison;
    results.summarise(json!({
        "within_test": within.as_ref().map(test_json), "distance_test": test_json(by_distance), "overall_test": test_json(overall),
    }));
    let figures = |test: &TableTest| {
        let [mean, low, high] = [test.expected.mean, test.expected.low, test.expected.high].map(percent);
        match can_reject(test) {
            true => format!("against {mean} for a run (95% of runs: {low} to {high}; p = {})", rounded(test.p_value)),
            false => format!("against {mean} for a run"),
        }
    };
    if let Some(test) = within {
        let (data, model) = (test.observed, test.expected.mean);
        let verdict = match () {
            _ if !can_reject(test) => format!("{} how local the data is", obstacle(test)),
            _ if test.p_value > LEVEL => "The data is not significantly more or less local than the model".into(),
            _ if data > FAR * model => "The data is far more local than the model".into(),
            _ if data > model => "The data is more local than the model".into(),
            _ if model > FAR * data => "The data is far less local than the model".into(),
            _ => "The data is less local than the model".into(),
        };
        results.say(format!("{verdict}: {} of its ties lie inside one place, {}.", percent(data), figures(test)));
    }
    for (test, respect, what) in
        [(by_distance, "by distance", "class of distance"), (overall, "as a whole", "pair of places")]
    {
        let verdict = match () {
            _ if !can_reject(test) => format!("{} the data", obstacle(test)),
            _ if test.p_value > LEVEL => "The data does not differ significantly from the model".into(),
            _ => "The data differs from the model".into(),
        };
        results.say(format!(
            "{verdict} {respect}: {} of its ties would have to change their {what}, {}.",
            percent(test.observed),
            figures(test)
        ));
    }
}

fn describe_pairs(comparison: &Comparison, runs: u32, results: &mut Results) {
    let pairs = comparison.pairs.len();
    let [above, below] = [1, -1].map(|side| comparison.pairs.iter().filter(|test| significance(test) == side).count());
    // Benjamini and Hochberg's rule flags a lone pair at a p-value of the rate over the number of pairs.
    let runs_for_a_lone_pair = (2.0 * pairs as f64 / FDR_LEVEL).ceil() as u64 - 1;
    results.summarise(json!({
        "pairs": pairs, "flagged": above + below, "flagged_above": above, "runs_for_a_lone_pair": runs_for_a_lone_pair,
    }));
    let fewest_runs = (2.0 / FDR_LEVEL).ceil() as u32 - 1;
    if runs < fewest_runs {
        results.say(format!("So few runs cannot test any of the {}.", plural(pairs, "pair")));
        return results.notices.warn(message!(
            "so few runs cannot test how local the data is, or any pair of places: a two-sided p-value can reach {} \
             only from {} runs on; give `--runs 200` or more",
            rounded(LEVEL),
            fewest_runs
        ));
    }
    results.say(format!(
        "At a false discovery rate of {}, {} of {} {} significant: {} with more ties than the model gives, and {} \
         with fewer.",
        percent(FDR_LEVEL),
        count(above + below),
        plural(pairs, "pair"),
        if above + below == 1 || pairs == 1 { "is" } else { "are" },
        count(above),
        count(below)
    ));
    if above + below == 0 && u64::from(runs) < runs_for_a_lone_pair {
        results.say(format!(
            "That does not show that the model fits: p-values stop at {}, so a lone pair is significant only if it is \
             farther off than any pair of a typical run. By its p-value alone it would take {}.",
            rounded(2.0 / f64::from(runs + 1)),
            plural(runs_for_a_lone_pair, "run")
        ));
    }
}

/// Says what was done about a total that is not a run's.
fn note_total(comparison: &Comparison, observed: &Observed, notices: &mut Notices) {
    let (scale, is_complete) = (comparison.scale, observed.is_complete());
    let totals = format!(
        "the data has {} ties{}, where {} has {}",
        rounded(observed.total()),
        if is_complete { "" } else { " in the pairs of places that it counts" },
        if is_complete { "the network" } else { "a run" },
        rounded(comparison.expected_ties)
    );
    if scale > 1.0 && scale < NOTABLE_SCALE {
        notices.note(format!("{totals}, so its counts were scaled down to that"));
    } else if scale > 1.0 {
        notices.warn(format!(
            "{totals}, so its counts were divided by {}; the runs then carry the noise of the smaller network, and \
             the tests are cautious",
            rounded(scale)
        ));
    } else if comparison.has_surplus {
        notices.warn(message!(
            "{}; if the data is of this network, the model puts too few ties in those pairs, and the pairs were \
             tested as they are; if it is of a larger population, give `--ties-total {}` to test only how they are \
             shared",
            totals,
            comparison.expected_ties.max(1.0).round()
        ));
    } else if scale < 1.0 && is_complete {
        notices.note(format!("{totals}, so each run keeps {} of its ties, at random", percent(scale)));
    } else if scale < 1.0 {
        notices.warn(format!(
            "{totals}, so each run keeps {} of its ties, at random; the tests cannot tell whether the data is a \
             sample, or has more of its ties in the pairs that it does not count",
            percent(scale)
        ));
    } else if (observed.total() - comparison.expected_ties).abs() >= 0.5 {
        notices.note(format!("{totals}; chance explains that difference, so they were taken as they are"));
    }
}
