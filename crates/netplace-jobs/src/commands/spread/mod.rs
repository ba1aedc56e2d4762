mod doubts;
mod intervals;
mod measures;
mod study;
mod summary;
mod tables;

use std::path::PathBuf;

use clap::Args;
use netplace::Monitor;
use netplace::analysis::{Epidemic, FirstCase, Scenario, spread_in};
use netplace::internal::Method;
use netplace_io::joining::{Matcher, find_place};
use netplace_io::message;
use netplace_io::notices::Notices;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{count, plural, some};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::error::usage;
use crate::load::{Loader, People, Population};
use crate::options::{ASSIGNMENT, Export, Networks, OutputFlags, PlacingFlags, ReadFlags, RunFlags};
use crate::placing::{self, Context, Given, KeepingOneRun, Placing};
use crate::results::Results;
use crate::{Result, memory, save};
use measures::{MeasureFlags, Measures};
use study::Study;

pub(super) const EXAMPLES: &str = "\
spread ws:n=5000,k=10,p=0.1 voronoi:n=50 -q 0.5 --beta 0.3 --gamma 1 --out epidemic
spread friends.csv counties.geojson --like rank --r0 2.5 --gamma 0.2 --latent 3 --start-place 36061 --out epidemic
spread friends.csv counties.geojson --assignment homes.csv --r0 2.5 --gamma 0.2 --between-places 0.1 --out cordon
spread contacts.csv counties.geojson --like rank --tie-weight hours --r0 2.5 --gamma 0.2 --between-places 0.1 --cordon-around 36047,36061 --cordon-until 60 --out city";

const DEFAULT_RUNS: u32 = 100;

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
    /// A run is an outbreak if it reaches this share of the people, its index cases counting as one [default: 0.05]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    pub outbreak_share: Option<f64>,
    /// Count new cases in periods of this length [default: a power of two that gives at most 64]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub period: Option<f64>,
    /// Each run has its own placement and epidemic [default: 100]
    #[arg(long, value_name = "R")]
    pub runs: Option<u32>,
    /// List who infected whom in this run, counted from 0 [default with --export infections: 0]
    #[arg(long = "run", value_name = "K")]
    #[serde(rename = "run")]
    pub chosen_run: Option<u32>,
    #[command(flatten)]
    #[serde(flatten)]
    pub measures: MeasureFlags,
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
        if let (Some(run), runs @ 1..) = (self.chosen_run, self.runs.unwrap_or(DEFAULT_RUNS))
            && run >= runs
        {
            return usage(message!(
                "`--run` counts from 0, so with {} it is at most {}",
                plural(runs, "run"),
                count(runs - 1)
            ));
        }
        self.measures.check()?;
        // A cordon can use the regions under any way of placing.
        let regions = self.placing.regions.clone().filter(|_| self.measures.cordon_around.is_empty());
        PlacingFlags { regions, ..self.placing.clone() }.check(&self.networks, self.assignment.is_some())
    }

    fn scenario(
        &self,
        people: &People,
        population: &Population,
        map: &PlaceMap,
        load: &mut Loader,
        notices: &mut Notices,
    ) -> Result<Scenario> {
        let regions = self.placing.regions.as_deref().filter(|_| !self.measures.cordon_around.is_empty());
        let regions = regions.map(|column| placing::regions_of(map, column, load)).transpose()?;
        if let Some(regions) = regions.filter(|_| self.placing.like.is_some()) {
            doubts::check_regions_of_settling(regions, notices);
        }
        let mut scenario = Scenario::default();
        scenario.tie_weights = people.weights().map(Vec::from);
        scenario.cordon_around = self.measures.enclosed(map, regions, notices)?;
        scenario.immune = self.measures.immunity(map, &load.inhabited(map), notices)?;
        scenario.strata = population.strata.as_ref().map(|strata| strata.of_node.clone());
        scenario.traced_run = self.chosen_run.or(self.output.export.contains(&Export::Infections).then_some(0));
        Ok(scenario)
    }

    fn epidemic(&self, people: &People, map: &PlaceMap) -> Result<Epidemic> {
        let network = people.network();
        let mut epidemic = match (self.r0, people.weights()) {
            (Some(r0), Some(weights)) => Epidemic::with_weighted_r0(r0, self.gamma, network, weights)?,
            (Some(r0), None) => Epidemic::with_r0(r0, self.gamma, network)?,
            (None, _) => Epidemic::new(self.beta.unwrap_or_default(), self.gamma),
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
        epidemic.cordon = self.measures.cordon();
        epidemic.outbreak_share = self.outbreak_share.unwrap_or(epidemic.outbreak_share);
        epidemic.period = self.period;
        Ok(epidemic)
    }
}

pub(super) fn run(options: &Options, load: &mut Loader, seed: u64, monitor: &Monitor) -> Result<Results> {
    let mut results = Results::default();
    let runs = results.parameter("runs", options.runs.unwrap_or(DEFAULT_RUNS));

    load.expect(&options.placing);
    let map = load.place_map(&options.networks.b, &options.networks.map)?;
    save::check_exports(&options.output, &map)?;
    let people = load.people(&options.networks.a, &options.networks.social)?;
    let (networks, network) = (people.networks(options.networks.redraw)?, people.network());
    let population = load.population(&options.placing, Some(&people))?;
    for warning in doubts::of_inputs(&people, &population) {
        load.warn(warning)?;
    }
    let mut epidemic = options.epidemic(&people, &map)?;
    let room = check_memory(&people, map.places.count(), runs, load.memory())?;
    epidemic.most_cells = epidemic.most_cells.min(room / BYTES_PER_CELL);
    let context = Context { map: &map, networks: Some(networks), population: &population, runs, assessed_run: 0, seed };
    let placing: Box<dyn Placing> = match &options.assignment {
        Some(path) => {
            let homes =
                load.homes(path, &options.assignment_file, network.labels(), &map, options.networks.map.unmatched)?;
            Box::new(Given::new(path.display().to_string(), homes, network.labels(), context)?)
        }
        None => placing::prepare(&options.placing, &options.networks, context, load, &mut results, monitor)?,
    };
    // Strata may have changed which places are inhabited.
    let map = load.map().unwrap_or(map);
    let scenario = options.scenario(&people, &population, &map, load, &mut results.notices)?;

    let method: &dyn Method = &KeepingOneRun::new(placing.method(), 0);
    let spread = spread_in(&scenario, &method, networks, placing.places(), epidemic, runs, monitor)?;

    let measures = Measures::of(&epidemic, &scenario);
    let study = Study { spread: &spread, epidemic: &epidemic, scenario: &scenario, measures, network, map: &map };
    results.tables = tables::all(&study, population.strata.as_ref());

    let (nodes, ties, made) = (network.node_count(), network.ties().len(), spread.outbreaks.len());
    results.summarise(json!({ "nodes": nodes, "edges": ties, "runs": made }));
    let setting = crate::tables::setting(nodes as f64, ties as f64, &map);
    let disease = summary::disease(&epidemic, options.r0);
    results.say(format!("Ran {} with {disease} among {setting}, {}.", plural(made, "epidemic"), placing.phrase()));
    if let Some(weights) = &people.particulars.weights {
        summary::describe_weights(weights, &mut results);
    }
    summary::describe(&study, &mut results);
    if let Some(strata) = &population.strata {
        summary::describe_strata(&study, strata, &mut results);
    }
    doubts::of_runs(&study, runs, options.r0, &mut results);
    placing::assess_first_run(&*placing, method, networks, &mut results, monitor)?;
    results.summarise(json!({ "distance_unit": map.distance_unit() }));
    Ok(results)
}

/// Refuses runs that do not fit, and returns the bytes that are left for the table of new cases.
fn check_memory(people: &People, places: usize, runs: u32, limit: u64) -> Result<u64> {
    let (network, weights) = (people.network(), people.weights());
    let (nodes, runs) = (network.node_count(), runs as usize);
    let for_weights = weights.map_or(0, |weights| 32 * weights.len());
    let under_way = rayon::current_num_threads().min(runs) * (80 * nodes + 1024 * places);
    let for_runs = memory::of_network(network) + (for_weights + under_way + runs * BYTES_PER_RUN) as u64;
    let for_automatic_periods = (1024 * places) as u64 + BYTES_PER_CELL * (64 * places).min(runs * nodes) as u64;
    let work = format!("running {} on {}", plural(runs, "epidemic"), plural(places, "place"));
    let spare = memory::require(for_runs + for_automatic_periods, limit, &work, message!("use fewer `--runs`"))?;
    Ok(for_automatic_periods + spare)
}
