use clap::Args;
use netplace::analysis::{Band, Epidemic, FirstCase, Outbreak, PlaceOutcome, Spread, spread};
use netplace::{Labels, Monitor, Places};
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, percent, plural, rounded, show_q};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::error::usage;
use crate::findings::Findings;
use crate::load::{Loader, find_label};
use crate::options::{Locality, Networks, OutputFlags, RunFlags};
use crate::placing::Placing;
use crate::{Result, tables};

pub(super) const EXAMPLES: &str = "\
spread ws:n=5000,k=10,p=0.1 voronoi:n=50 -q 0.5 --beta 0.3 --gamma 1 --out epidemic
spread friends.csv counties.geojson -q 0.5 --beta 0.1 --gamma 0.2 --start-place 36061 --runs 500 --out epidemic";

/// An outbreak is large if it reaches this share of the people.
const LARGE: f64 = 0.05;

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The rate of transmission along each tie
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    pub beta: f64,
    /// The rate of recovery
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    pub gamma: f64,
    /// The first case [default: somebody else in each run]
    #[arg(long, value_name = "LABEL")]
    pub start_node: Option<String>,
    /// Draw the first case from the residents of this place
    #[arg(long, value_name = "ID")]
    pub start_place: Option<String>,
    /// Each run has its own embedding and epidemic [default: 100]
    #[arg(long, value_name = "R")]
    pub runs: Option<u32>,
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
    let (rule, runs) = (options.networks.social.rule()?, findings.parameter("runs", options.runs.unwrap_or(100)));
    let atlas = load.atlas(&options.networks.b, &options.networks.map)?;
    let people = load.people(&options.networks.a, &options.networks.social)?;
    let (networks, labels) = (people.networks(options.networks.redraw)?, people.network().labels());
    let mut epidemic = Epidemic::new(options.beta, options.gamma);
    epidemic.first_case = match (&options.start_node, &options.start_place) {
        (Some(_), Some(_)) => return usage("give --start-node or --start-place, not both"),
        (Some(node), _) => FirstCase::Person(find_label(labels, node, "--start-node")?),
        (_, Some(place)) => FirstCase::InPlace(find_label(atlas.borders().labels(), place, "--start-place")?),
        _ => FirstCase::Random,
    };
    let Placing { places, model, embedder } =
        Placing::prepare(&options.locality, rule, &atlas, Some(networks), seed, monitor, &mut findings.notices)?;
    let spread = spread(&embedder, networks, &places, epidemic, runs, monitor)?;

    let (nodes, ties, all) = (labels.len(), people.network().ties().len(), &spread.outbreaks);
    if all.len() < runs as usize {
        findings.notices.warn(format!(
            "skipped {} in which nobody lived at the first place",
            plural(runs as usize - all.len(), "run")
        ));
    }
    let large: Vec<Outbreak> =
        all.iter().copied().filter(|run| run.final_size as f64 >= LARGE * nodes as f64 && run.final_size > 1).collect();
    let mean = |runs: &[Outbreak], of: fn(&Outbreak) -> Option<f64>| {
        Band::of(runs.iter().filter_map(of)).map(|band| band.mean)
    };
    let (size, peak) = (|run: &Outbreak| Some(run.final_size as f64), |run: &Outbreak| Some(run.peak_time));
    let correlation = Band::of(large.iter().filter_map(|run| run.distance_correlation));
    let unit = atlas.distance_unit();
    findings.summarise(json!({
        "nodes": nodes, "edges": ties, "q": model.q, "runs": all.len(), "final_size": mean(all, size), "peak_time": mean(all, peak),
        "large_outbreaks": large.len(), "large_final_size": mean(&large, size), "large_peak_time": mean(&large, peak),
        "distance_correlation": correlation.map(|band| band.mean), "distance_unit": unit,
    }));
    let setting = tables::setting(nodes as f64, ties as f64, &atlas);
    findings.say(format!(
        "Ran {} with β = {} and γ = {} among {setting}, at q = {}.",
        plural(all.len(), "epidemic"),
        options.beta,
        options.gamma,
        show_q(model.q)
    ));
    findings.say(tables::assumptions(&atlas, rule, options.locality.calibrate));
    findings.say(match mean(&large, size).zip(mean(&large, peak)) {
        Some((size, peak)) => {
            format!(
                "{} reached {} of people or more; on average those infected {} and peaked at time {}.",
                count(large.len()),
                percent(LARGE),
                percent(size / nodes as f64),
                rounded(peak)
            )
        }
        None => format!("None reached {} of people.", percent(LARGE)),
    });
    if let Some(Band { mean, low, high, .. }) = correlation {
        findings.say(format!("In them, arrival follows distance from the first case with a rank correlation of {mean:.2} (95% of runs: {low:.2} to {high:.2})."));
    }
    findings.tables.extend(tables_of(&spread, labels, &places));
    Ok(findings)
}

fn tables_of(spread: &Spread, labels: &std::sync::Arc<Labels>, places: &Places) -> [Table; 3] {
    let mut curves = Table::new("curves").with("time", Column::floats(spread.curve.iter().map(|point| point.0)));
    for (state, name) in ["susceptible", "infectious", "recovered"].into_iter().enumerate() {
        let part = |of: fn(&Band) -> f64| Column::floats(spread.curve.iter().map(|point| of(&point.1[state])));
        curves = curves
            .with(name, part(|band| band.mean))
            .with(&format!("{name}_low"), part(|band| band.low))
            .with(&format!("{name}_high"), part(|band| band.high));
    }
    let of_places = |of: fn(&PlaceOutcome) -> Option<f64>| Column::floats(spread.places.iter().map(of));
    let arrivals = tables::by_place("arrivals", places)
        .with("population", of_places(|place| Some(place.population)))
        .with("reached_share", of_places(|place| Some(place.reached_share)))
        .with("arrival_time", of_places(|place| place.arrival_time))
        .with("distance", of_places(|place| place.distance))
        .with("attack_rate", of_places(|place| place.attack_rate));
    let runs = || spread.outbreaks.iter();
    let outbreaks = Table::new("outbreaks")
        .with("run", Column::counts(runs().map(|run| run.run.into())))
        .with("first_case", Column::labels(labels, runs().map(|run| run.first_case)))
        .with("first_place", Column::labels(places.borders().labels(), runs().map(|run| run.first_place)))
        .with("final_size", Column::counts(runs().map(|run| run.final_size)))
        .with("peak_size", Column::counts(runs().map(|run| run.peak_size)))
        .with("peak_time", Column::floats(runs().map(|run| run.peak_time)))
        .with("places_reached", Column::counts(runs().map(|run| run.places_reached)))
        .with("distance_correlation", Column::floats(runs().map(|run| run.distance_correlation)));
    [curves, arrivals, outbreaks]
}
