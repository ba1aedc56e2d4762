use clap::Args;
use netplace::Monitor;
use netplace::analysis::{Measure as SweepStatistic, SweepPoint};
use netplace::internal::{Ruler, Sweep};
use netplace::theory::Classes;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{percent, plural, rounded, show_q};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::cluster::Cluster;
use crate::load::Loader;
use crate::options::{Networks, OutputFlags, RunFlags};
use crate::placing::calibration;
use crate::results::Results;
use crate::{Result, backend, memory, tables};

pub(super) const EXAMPLES: &str = "\
sweep ws:n=5000,k=10,p=0.1 voronoi:n=50 --out sweep
sweep friends.csv counties.geojson -q 0,0.1,0.5,1 --runs 200 --out sweep";

const VALUES: [f64; 9] = [0.0, 0.01, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1.0];

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The values of q, with commas between [default: nine from 0 to 1]
    #[arg(short, long, value_delimiter = ',', allow_negative_numbers = true)]
    pub q: Vec<f64>,
    /// Runs at each q [default: 100]
    #[arg(long, value_name = "R")]
    pub runs: Option<u32>,
    /// At each q, first find the attractiveness whose expected populations are the given ones
    #[arg(long, help_heading = "Map")]
    pub calibrate: bool,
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
) -> Result<Results> {
    let mut results = Results::default();
    let mut values = if options.q.is_empty() { VALUES.to_vec() } else { options.q.clone() };
    values.sort_by(f64::total_cmp);
    values.dedup();
    results.parameter("q", &values);
    let runs = results.parameter("runs", options.runs.unwrap_or(100));
    let rule = options.networks.social.rule()?;

    let map = load.map_to_walk(&options.networks.b, &options.networks.map)?;
    let people = load.people(&options.networks.a, &options.networks.social)?;
    let networks = people.networks(options.networks.redraw)?;

    let work = format!("sweeping on {}", plural(map.places.count(), "place"));
    let needed = Ruler::bytes(map.places.count()) + memory::of_network(people.network());
    memory::require(needed, load.memory(), &work, "use fewer and larger places")?;

    let classes = Classes::sample(networks, rule, seed, None, monitor)?;
    let mut sweep = Sweep { places: map.places.clone(), values: Vec::new(), rule, seed };
    for &q in &values {
        let calibrated = if options.calibrate {
            Some(calibration::solve(&map, &classes, q, monitor, &mut results.notices)?.places)
        } else {
            None
        };
        sweep.values.push((q, calibrated));
    }
    let ruler = Ruler::new(&map.places);
    let simulated = backend::simulate_sweep(&sweep, networks, &ruler, runs, cluster, monitor)?;
    let points = sweep.summarise(simulated, &classes, &ruler, monitor)?;

    results.tables.extend([sweep_table(&points, &map), hops_table(&points)]);
    results.tables.extend(distances_table(&points, &map));
    results.tables.push(populations_table(&points, &map));
    results.figure_data.push(strongest_table(&points, &map));

    if points[0].sampled {
        let sample = plural(ruler.origins().len(), "place");
        results
            .notices
            .note(format!("the map is large, so distances and theory come from a weighted sample of {sample}"));
    }
    let (nodes, ties) = (people.network().node_count(), people.network().ties().len());
    let within: Vec<f64> = points.iter().map(|point| point.within_share.simulated.mean).collect();
    results.summarise(json!({
        "nodes": nodes, "edges": ties, "runs": runs, "local_share": classes.counts().local_share, "q": values,
        "within_share": within,
    }));
    let setting = tables::setting(nodes as f64, ties as f64, &map);
    results.say(format!(
        "Placed {setting} at {} of q, with {} at each.",
        plural(points.len(), "value"),
        plural(runs, "run")
    ));
    results.say(tables::assumptions(&map, rule, options.calibrate));
    for point in points.iter().take(1).chain(points[1..].last()) {
        results.say(in_words(point, &map));
    }
    Ok(results)
}

fn in_words(point: &SweepPoint, map: &PlaceMap) -> String {
    let reach = match (point.mean_length, point.mean_hops) {
        (Some(length), _) if unit(map) == "km" => {
            format!(", and the mean tie spans {} km", rounded(length.simulated.mean))
        }
        (_, Some(hops)) => format!(", and the mean tie spans {} hops", rounded(hops.simulated.mean)),
        _ => String::new(),
    };
    let within = percent(point.within_share.simulated.mean);
    format!("At q = {}, {within} of ties lie inside one place{reach}.", show_q(point.q))
}

/// How the names of columns end that hold a length.
fn unit(map: &PlaceMap) -> &'static str {
    if map.distance_unit() == "km" { "km" } else { "distance" }
}

/// A table whose first column gives each point's q, in as many `rows` as the point needs.
fn by_q(name: &str, points: &[SweepPoint], rows: fn(&SweepPoint) -> usize) -> Table {
    let values = points.iter().flat_map(|point| std::iter::repeat_n(point.q, rows(point)));
    Table::new(name).with("q", Column::floats(values))
}

/// Adds `name`, `name_low`, `name_high` and `name_theory`, unless there are no values at all.
fn with_statistic(table: Table, name: &str, statistics: impl Iterator<Item = Option<SweepStatistic>>) -> Table {
    let statistics: Vec<Option<SweepStatistic>> = statistics.collect();
    if statistics.iter().all(Option::is_none) {
        return table;
    }
    let column =
        |of: fn(&SweepStatistic) -> f64| Column::floats(statistics.iter().map(|statistic| statistic.as_ref().map(of)));
    table
        .with(name, column(|statistic| statistic.simulated.mean))
        .with(&format!("{name}_low"), column(|statistic| statistic.simulated.low))
        .with(&format!("{name}_high"), column(|statistic| statistic.simulated.high))
        .with(&format!("{name}_theory"), column(|statistic| statistic.theory))
}

fn sweep_table(points: &[SweepPoint], map: &PlaceMap) -> Table {
    let mut table = by_q("sweep", points, |_| 1);
    table = with_statistic(table, "within_share", points.iter().map(|point| Some(point.within_share)));
    table = with_statistic(table, "mean_hops", points.iter().map(|point| point.mean_hops));
    table = with_statistic(table, &format!("mean_{}", unit(map)), points.iter().map(|point| point.mean_length));
    table = with_statistic(table, "misplaced_share", points.iter().map(|point| Some(point.misplaced_share)));
    let of_means = points.iter().map(|point| tables::misplaced(&point.populations, map));
    table.with("misplaced_share_of_mean", Column::floats(of_means))
}

fn hops_table(points: &[SweepPoint]) -> Table {
    let hops = points.iter().flat_map(|point| 0..point.by_hops.len() as u64);
    let table = by_q("hops", points, |point| point.by_hops.len()).with("hops", Column::counts(hops));
    with_statistic(table, "share", points.iter().flat_map(|point| &point.by_hops).map(|&share| Some(share)))
}

/// `None` for a map without coordinates.
fn distances_table(points: &[SweepPoint], map: &PlaceMap) -> Option<Table> {
    let classes = || points.iter().flat_map(|point| &point.by_length);
    let table = by_q("distances", points, |point| point.by_length.len())
        .with(&format!("up_to_{}", unit(map)), Column::floats(classes().map(|&(limit, _)| limit)));
    (table.rows() > 0).then(|| with_statistic(table, "share", classes().map(|&(_, share)| Some(share))))
}

fn populations_table(points: &[SweepPoint], map: &PlaceMap) -> Table {
    let places = points.iter().flat_map(|_| 0..map.places.count() as u32);
    by_q("populations", points, |point| point.populations.len())
        .with("place", Column::labels(map.borders().labels(), places))
        .with("population", Column::floats(points.iter().flat_map(|point| point.populations.iter().copied())))
        .with("within_share", Column::floats(points.iter().flat_map(|point| point.within_by_place.iter().copied())))
}

fn strongest_table(points: &[SweepPoint], map: &PlaceMap) -> Table {
    let strongest = || points.iter().flat_map(|point| &point.strongest);
    let table = by_q("strongest", points, |point| point.strongest.len());
    tables::with_pairs(table, &map.places, strongest().map(|&(pair, _)| pair))
        .with("ties", Column::floats(strongest().map(|&(_, ties)| ties)))
}
