mod doubts;
mod intervals;
mod summary;
mod tables;

use std::path::PathBuf;

use clap::Args;
use netplace::analysis::{Cordon, Epidemic, FirstCase, spread};
use netplace::internal::Method;
use netplace::{Monitor, Network};
use netplace_io::joining::{Matcher, find_place};
use netplace_io::message;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{plural, some};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::error::usage;
use crate::load::Loader;
use crate::options::{ASSIGNMENT, Networks, OutputFlags, PlacingFlags, ReadFlags, RunFlags};
use crate::placing::{self, Context, Given, KeepingOneRun, Placing};
use crate::results::Results;
use crate::{Result, memory, save};

pub(super) const EXAMPLES: &str = "\
spread ws:n=5000,k=10,p=0.1 voronoi:n=50 -q 0.5 --beta 0.3 --gamma 1 --out epidemic
spread friends.csv counties.geojson --like rank --r0 2.5 --gamma 0.2 --latent 3 --start-place 36061 --out epidemic
spread friends.csv counties.geojson --assignment homes.csv --r0 2.5 --gamma 0.2 --between-places 0.1 --out cordon";

/// Of a place in a period: its sums, and its row in the table of new cases.
const BYTES_PER_CELL: u64 = 120;
/// Of a run's curves, which are all kept until the end.
const BYTES_PER_RUN: usize = 24 << 10;

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The rate of transmission along each tie
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    pub beta: Option<f64>,
    /// Or how many others an early case infects, from which --beta follows for this network's degrees
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    pub r0: Option<f64>,
    /// The rate of recovery
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    pub gamma: f64,
    /// The mean time from infection to being infectious, which makes the model SEIR [default: 0]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub latent: Option<f64>,
    /// The index case [default: somebody else in each run]
    #[arg(long, value_name = "LABEL")]
    pub start_node: Option<String>,
    /// Draw the index cases from the residents of this place
    #[arg(long, value_name = "ID|NAME")]
    pub start_place: Option<String>,
    /// How many are infectious at time 0 [default: 1]
    #[arg(long, value_name = "N")]
    pub first_cases: Option<u32>,
    /// A cordon: multiply the transmission rate of ties between places by this
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    pub between_places: Option<f64>,
    /// The time from which the cordon holds [default: 0]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub cordon_from: Option<f64>,
    /// A run is an outbreak if it reaches this share of the people, its index cases counting as one [default: 0.05]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    pub outbreak_share: Option<f64>,
    /// Count new cases in periods of this length [default: a power of two that gives at most 64]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub period: Option<f64>,
    /// Each run has its own placement and epidemic [default: 100]
    #[arg(long, value_name = "R")]
    pub runs: Option<u32>,
    #[command(flatten)]
    #[serde(flatten)]
    pub placing: PlacingFlags,
    /// Or a table of nodes and places with everybody's home
    #[arg(long, value_name = "FILE", help_heading = "Placing")]
    pub assignment: Option<PathBuf>,
    #[command(flatten)]
    pub assignment_file: ReadFlags<ASSIGNMENT>,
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
        if self.beta.is_some() == self.r0.is_some() {
            return usage(message!("say how fast it spreads, with either `--beta` or `--r0`"));
        }
        if self.start_node.is_some() && self.start_place.is_some() {
            return usage(message!("give `--start-node` or `--start-place`, not both"));
        }
        if self.cordon_from.is_some() && self.between_places.is_none() {
            return usage(message!(
                "`--cordon-from` says when a cordon begins; say how strict it is with `--between-places`"
            ));
        }
        self.placing.check(&self.networks, self.assignment.is_some())
    }

    fn epidemic(&self, network: &Network, map: &PlaceMap) -> Result<Epidemic> {
        let mut epidemic = match self.r0 {
            Some(r0) => Epidemic::with_r0(r0, self.gamma, network)?,
            None => Epidemic::new(self.beta.unwrap_or_default(), self.gamma),
        };
        if let Some(label) = &self.start_node {
            let Some(node) = Matcher::new(network.labels()).find(label) else {
                return usage(message!("`--start-node {}` is not among {}", label, some(network.labels().iter())));
            };
            epidemic.first_case = FirstCase::Person(node);
        }
        if let Some(name) = &self.start_place {
            let place = find_place(map, name).or_else(|cause| usage(message!("`--start-place {}` {}", name, cause)))?;
            epidemic.first_case = FirstCase::InPlace(place);
        }
        epidemic.first_cases = self.first_cases.unwrap_or(epidemic.first_cases);
        epidemic.latent_period = self.latent.unwrap_or(epidemic.latent_period);
        epidemic.cordon = self.between_places.map(|factor| Cordon::new(factor, self.cordon_from.unwrap_or(0.0)));
        epidemic.outbreak_share = self.outbreak_share.unwrap_or(epidemic.outbreak_share);
        epidemic.period = self.period;
        Ok(epidemic)
    }
}

pub(super) fn run(options: &Options, load: &mut Loader, seed: u64, monitor: &Monitor) -> Result<Results> {
    let mut results = Results::default();
    let runs = results.parameter("runs", options.runs.unwrap_or(100));

    let map = load.place_map(&options.networks.b, &options.networks.map)?;
    save::check_exports(&options.output, &map)?;
    let people = load.people(&options.networks.a, &options.networks.social)?;
    let (networks, network) = (people.networks(options.networks.redraw)?, people.network());
    let mut epidemic = options.epidemic(network, &map)?;
    let room = check_memory(network, map.places.count(), runs, load.memory())?;
    epidemic.most_cells = epidemic.most_cells.min(room / BYTES_PER_CELL);
    let context = Context { map: &map, networks: Some(networks), runs, assessed_run: 0, seed };
    let placing: Box<dyn Placing> = match &options.assignment {
        Some(path) => {
            let homes =
                load.homes(path, &options.assignment_file, network.labels(), &map, options.networks.map.unmatched)?;
            Box::new(Given::new(path.display().to_string(), &homes, network.labels(), context)?)
        }
        None => placing::prepare(&options.placing, &options.networks, context, load, &mut results, monitor)?,
    };

    let method: &dyn Method = &KeepingOneRun::new(placing.method(), 0);
    let spread = spread(&method, networks, placing.places(), epidemic, runs, monitor)?;

    results.tables = tables::all(&spread, &epidemic, network.labels(), placing.places());

    let (nodes, ties, made) = (network.node_count(), network.ties().len(), spread.outbreaks.len());
    if made < runs as usize {
        let who = if epidemic.first_cases == 1 { "nobody" } else { "too few" };
        results
            .notices
            .warn(format!("skipped {} in which {who} lived at the first place", plural(runs as usize - made, "run")));
    }
    results.summarise(json!({ "nodes": nodes, "edges": ties, "runs": made }));
    let setting = crate::tables::setting(nodes as f64, ties as f64, &map);
    let disease = summary::disease(&epidemic, options.r0);
    results.say(format!("Ran {} with {disease} among {setting}, {}.", plural(made, "epidemic"), placing.phrase()));
    summary::describe(&spread, &epidemic, network, &mut results);
    doubts::check_growth(&spread, &epidemic, network, &mut results.notices);
    doubts::check_cordon(&spread, &epidemic, &mut results.notices);
    if let Some(r0) = options.r0 {
        doubts::check_r0(r0, &spread, &epidemic, network, &mut results.notices);
    }
    placing::assess_first_run(&*placing, method, networks, &mut results, monitor)?;
    results.summarise(json!({ "distance_unit": map.distance_unit() }));
    Ok(results)
}

/// Refuses runs that do not fit, and returns the bytes that are left for the table of new cases.
fn check_memory(network: &Network, places: usize, runs: u32, limit: u64) -> Result<u64> {
    let (nodes, runs) = (network.node_count(), runs as usize);
    let under_way = rayon::current_num_threads().min(runs) * (80 * nodes + 1024 * places);
    let for_runs = memory::of_network(network) + (under_way + runs * BYTES_PER_RUN) as u64;
    let for_automatic_periods = (1024 * places) as u64 + BYTES_PER_CELL * (64 * places).min(runs * nodes) as u64;
    let work = format!("running {} on {}", plural(runs, "epidemic"), plural(places, "place"));
    let spare = memory::require(for_runs + for_automatic_periods, limit, &work, message!("use fewer `--runs`"))?;
    Ok(for_automatic_periods + spare)
}
