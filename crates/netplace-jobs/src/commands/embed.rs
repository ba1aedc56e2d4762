use clap::Args;
use netplace::Monitor;
use netplace_io::message;
use netplace_io::wording::{count, size};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::backend::{Backend, BackendChoice};
use crate::cluster::Cluster;
use crate::error::usage;
use crate::load::Loader;
use crate::options::{DiskFlags, Export, Networks, OutputFlags, PlacingFlags, RunFlags};
use crate::placing::{self, Context, KeepingOneRun};
use crate::results::Results;
use crate::{Result, save, tables};

pub(super) const EXAMPLES: &str = "\
embed er:n=10000,k=10 voronoi:n=50 -q 0.5 --out run
embed friends.csv counties.geojson --attractiveness population -q 0.5 --seed 1 --out run
embed friends.csv borders.txt --places people.csv -q 0.1 --runs 1000 --out many
embed friends.csv counties.geojson --like rank --out settled
embed contacts.csv counties.geojson --nodes people.csv --households home --strata age --places ages.csv --like rank --out families
embed friends.csv counties.geojson --like observed.csv --known homes.csv --export people --out settled";

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// With more than one, the tables hold means and standard deviations [default: 1]
    #[arg(long, value_name = "R")]
    pub runs: Option<u32>,
    /// Give the assignment of this run of an ensemble, counted from 0 as the other commands count theirs
    #[arg(long = "run", value_name = "K")]
    #[serde(rename = "run")]
    pub chosen_run: Option<u32>,
    #[command(flatten)]
    #[serde(flatten)]
    pub disk: DiskFlags,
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
        let runs = self.runs.unwrap_or(1);
        if runs > 1 && self.chosen_run.is_some_and(|run| run >= runs) {
            return usage(message!(
                "`--run` counts from 0, so with {} runs it is at most {}",
                count(runs),
                count(runs - 1)
            ));
        }
        if self.output.export.contains(&Export::People) && runs > 1 && self.chosen_run.is_none() {
            return usage(message!("`--export people` needs one placement; pick a run with `--run 0`"));
        }
        self.placing.check(&self.networks, false)
    }
}

pub(super) fn run(
    options: &Options,
    load: &mut Loader,
    seed: u64,
    cluster: Option<&dyn Cluster>,
    monitor: &Monitor,
) -> Result<Results> {
    let mut results = Results::default();
    let runs = results.parameter("runs", options.runs.unwrap_or(1));
    let hands_off = options.output.export.contains(&Export::People);
    let choice = BackendChoice::new(&options.disk, &options.networks, &options.placing, hands_off, cluster)?;

    load.expect(&options.placing);
    if hands_off {
        load.keep_node_list();
    }
    let map = load.place_map(&options.networks.b, &options.networks.map)?;
    save::check_exports(&options.output, &map)?;
    let backend = choice.load(load, &options.networks, map.places.count(), runs)?;
    let networks = backend.networks()?;
    let shown_run = options.chosen_run.or((runs == 1).then_some(0));
    let assessed_run = shown_run.unwrap_or(0);
    let population = load.population(&options.placing, backend.people_of(0).as_deref())?;
    let context = Context { map: &map, networks, population: &population, runs, assessed_run, seed };
    let placing = placing::prepare(&options.placing, &options.networks, context, load, &mut results, monitor)?;

    let method = KeepingOneRun::new(placing.method(), assessed_run);
    let many_runs = (runs > 1).then(|| backend.ensemble(&*placing, &method, runs, monitor)).transpose()?;
    monitor.begin("embedding", 0);
    let (embedding, one_run) = backend.place(&method, assessed_run, monitor)?;
    let embedding = shown_run.map(|_| embedding);
    let ensemble = many_runs.as_ref().unwrap_or(&one_run);

    let (nodes, times) = (backend.labels(), if runs > 1 { format!(", {} times", count(runs)) } else { String::new() });
    results.summarise(json!({
        "nodes": nodes.len(), "edges": tables::whole(ensemble.ties()), "runs": runs, "within_share": ensemble.within_share(),
    }));
    let setting = tables::setting(nodes.len() as f64, ensemble.ties(), &map);
    results.say(format!("Placed {setting}, {}{times}.", placing.phrase()));
    placing.introduce(&mut results);

    let (assignment, [populations, ties]) = rayon::join(
        || embedding.map(|embedding| placing.assignment(&embedding, nodes)),
        || tables::of_ensemble(ensemble, placing.places()),
    );
    let populations = placing.complete(populations, ensemble, &mut results);
    results.tables.extend(assignment.into_iter().chain([populations, ties]));
    placing.assess(&one_run, ensemble, networks.map(|networks| networks.get(assessed_run)).as_deref(), &mut results);
    if let Some(networks) = networks.filter(|_| runs > 1 && !options.output.no_report) {
        results.figure_data = placing.figure_data(networks, ensemble, monitor)?;
    }

    results.people = shown_run.and_then(|run| backend.people_of(run));
    if let Some(weights) = results.people.as_ref().and_then(|people| people.particulars.weights.as_ref()) {
        let from = &weights.from;
        results.say(format!(
            "Placing counts each tie once. Its weight, which is {from}, goes only into the contacts that are handed \
             on."
        ));
    }
    if let Some(people) = &results.people {
        // Python can hand a result on later, and households and strata belong with it.
        let may_hand_off = population.households.is_some() || population.strata.is_some();
        results.figure_data.extend((hands_off || may_hand_off).then(|| people.node_attributes()).flatten());
        if hands_off {
            results.figure_data.extend(load.tie_attributes(&options.networks, people)?);
        }
    }
    results.partitioned = matches!(backend, Backend::Parts(_));
    if matches!(backend, Backend::Disk(_)) {
        results.notices.note(format!("the ties were kept on disk, within {} of memory", size(load.memory())));
    }
    Ok(results)
}
