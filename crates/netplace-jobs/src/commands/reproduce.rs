use clap::Args;
use netplace::generate::{Map, Social};
use netplace::theory::{self, Classes, Closure, Degrees, Expectation, Solution};
use netplace::{Embedder, Estimate, Model, Monitor, Network, Networks, Places, StarRule};
use netplace_io::message;
use netplace_io::outcome::PAPER_QS;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, rounded};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::options::{OutputFlags, RunFlags};
use crate::results::Results;
use crate::{Result, tables};

const THEORIES: [&str; 3] = ["network", "degree", "paper"];
const PLACES: u32 = 50;
/// From here on, noise in the standard deviations raises a z-score by under 4%.
const FEWEST_TO_SCORE: u32 = 30;

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// Networks drawn for each figure [default: 1000, as in the paper]
    #[arg(long, value_name = "R")]
    pub runs: Option<u32>,
    #[command(flatten)]
    #[serde(flatten)]
    pub output: OutputFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub run: RunFlags,
}

pub(super) fn run(options: &Options, seed: u64, monitor: &Monitor) -> Result<Results> {
    let mut results = Results::default();
    let runs = results.parameter("runs", options.runs.unwrap_or(1000).max(2));
    results.say(format!(
        "Reproduced the figures of Fernández-Gracia and Onnela (2019), with {} networks drawn for each.",
        count(runs)
    ));
    if runs < FEWEST_TO_SCORE {
        results.notices.warn(message!(
            "{} runs (the fewest is 2) misjudge their own scatter, so even an exact theory scores above 1; give \
             `--runs {}` or more",
            runs,
            FEWEST_TO_SCORE
        ));
    }
    results.tables = example(seed)?;
    outcomes(&mut results, seed, runs, monitor)?;
    courses(&mut results, seed, runs, monitor)?;
    results.say(
        "The paper's text leaves some parameters open. Here the example has a path of 4 places with attractiveness 4, \
         3, 2 and 1 at q = 0.5; the 50 places and their attractiveness come from the seed; and the time courses have \
         a mean degree of 10 (m = 5).",
    );
    Ok(results)
}

/// The `degree` and `paper` theories for the degrees of all the networks together.
fn analytic(social: &Social, seed: u64, runs: u32) -> Result<[Solution; 2]> {
    use rayon::prelude::*;
    let degrees: Vec<u32> =
        (0..runs.min(1000)).into_par_iter().flat_map_iter(|run| social.generate(seed, run).degrees()).collect();
    let degrees = Degrees::new(degrees.into_iter().map(|degree| (degree, 1.0 / f64::from(runs.min(1000)))))?;
    let [mean, mean_square] = degrees.moments();
    Ok([theory::degree(&degrees), theory::paper(social.nodes() as f64, mean, mean_square, Closure::Gaussian)?])
}

/// One small embedding, to be drawn whole.
fn example(seed: u64) -> Result<Vec<Table>> {
    let friends = Social::barabasi_albert(100, 1)?.generate(seed, 0);
    let places = Places::new(Network::from_ties([(1, 2), (2, 3), (3, 4)]), vec![4.0, 3.0, 2.0, 1.0])?;
    let embedding = Embedder::new(&places, Model::new(0.5, seed))?.embed(&friends, 0);
    let edges = |name: &str, network: &Network| {
        let end = |end: usize| Column::labels(network.labels(), network.ties().iter().map(|tie| tie[end]));
        Table::new(name).with("source", end(0)).with("target", end(1))
    };
    let mut all = vec![
        edges("network", &friends),
        edges("borders", places.borders()),
        tables::assignment(&embedding, friends.labels(), &places),
    ];
    all.extend(tables::of_ensemble(&embedding.tally(&friends), &places));
    Ok(all.into_iter().map(|table| Table { name: format!("example_{}", table.name), ..table }).collect())
}

/// One quantity for each place or pair of places, at each q in turn.
#[derive(Default)]
struct Cells {
    simulated: Vec<Estimate>,
    /// By each of [`THEORIES`].
    predicted: [Vec<f64>; 3],
}

impl Cells {
    /// Each theory's root-mean-square z-score, over the cells with enough counts to judge.
    fn scores(&self, runs: u32) -> [f64; 3] {
        let runs = f64::from(runs);
        self.predicted.each_ref().map(|predicted| {
            let judged =
                self.simulated.iter().zip(predicted).filter(|(cell, _)| cell.mean * runs >= 30.0 && cell.sd > 0.0);
            let squares: Vec<f64> =
                judged.map(|(cell, theory)| ((cell.mean - theory) / cell.sd).powi(2) * runs).collect();
            (squares.iter().sum::<f64>() / squares.len().max(1) as f64).sqrt()
        })
    }

    fn add_to(self, table: Table) -> Table {
        let mut table = table
            .with("simulated", Column::floats(self.simulated.iter().map(|cell| cell.mean)))
            .with("sd", Column::floats(self.simulated.iter().map(|cell| cell.sd)));
        for (theory, values) in THEORIES.into_iter().zip(self.predicted) {
            table = table.with(theory, Column::Floats(values));
        }
        table
    }
}

/// Populations and ties on the 50-place map.
fn outcomes(results: &mut Results, seed: u64, runs: u32, monitor: &Monitor) -> Result<()> {
    let (social, places) = (Social::erdos_renyi(1000, 0.01)?, Map::voronoi(PLACES as usize)?.generate(seed));
    let networks = Networks::Redrawn(&social, seed);
    let [degree, paper] = analytic(&social, seed, runs)?;
    let classes = [
        Classes::sample(networks, StarRule::default(), seed, Some(4 * runs.min(1000)), monitor)?,
        degree.classes,
        paper.classes,
    ];
    let origins: Vec<u32> = (0..PLACES).collect();
    let pairs: Vec<[u32; 2]> = origins.iter().flat_map(|&a| (a..PLACES).map(move |b| [a, b])).collect();

    let (mut people, mut between) = (Cells::default(), Cells::default());
    for q in PAPER_QS {
        let ensemble = Embedder::new(&places, Model::new(q, seed))?.ensemble(networks, 0..runs, monitor)?;
        let mut ties = vec![Estimate::default(); pairs.len()];
        ensemble.for_each_pair(|pair, estimate| ties[pairs.partition_point(|other| *other < pair)] = estimate);
        people.simulated.extend(ensemble.populations());
        between.simulated.extend(ties);
        for (theory, classes) in classes.iter().enumerate() {
            let expectation = Expectation::new(classes, &places, q)?;
            people.predicted[theory].extend(expectation.populations());
            between.predicted[theory]
                .extend(expectation.rows(&origins, monitor, |origin, row| row[origin as usize..].to_vec())?.concat());
        }
    }

    let scores = between.scores(runs);
    results.summarise(
        json!({ "runs": runs, "ties_rms_z": { "network": scores[0], "degree": scores[1], "paper": scores[2] } }),
    );
    let [network, degree, paper] = scores.map(rounded);
    results.say(format!(
        "Against the simulated ties, the root-mean-square z-score is {network} for the network theory, {degree} for \
         the degree theory and {paper} for the paper's; 1 is pure noise."
    ));

    let start = |name: &str, rows: usize| {
        Table::new(name).with("q", Column::floats(PAPER_QS.iter().flat_map(|&q| std::iter::repeat_n(q, rows))))
    };
    let f = places.attractiveness();
    let populations =
        start("populations", f.len()).with("place", Column::labels(places.borders().labels(), origins.repeat(3)));
    let ties = tables::with_pairs(start("ties", pairs.len()), &places, pairs.repeat(3).into_iter());
    let products = Column::floats(pairs.repeat(3).into_iter().map(|[a, b]| f[a as usize] * f[b as usize]));
    results.tables.push(people.add_to(populations.with("attractiveness", Column::Floats(f.repeat(3)))));
    results.tables.push(between.add_to(ties.with("attractiveness_product", products)));
    Ok(())
}

/// The course of the assignment on both kinds of network, at three sizes.
fn courses(results: &mut Results, seed: u64, runs: u32, monitor: &Monitor) -> Result<()> {
    let (mut settings, mut moments) = (Vec::new(), Vec::new());
    for (kind, nodes) in ["er", "ba"].into_iter().flat_map(|kind| [1000, 2000, 3000].map(|nodes| (kind, nodes))) {
        let social = if kind == "er" {
            Social::erdos_renyi(nodes, 10.0 / (nodes - 1) as f64)
        } else {
            Social::barabasi_albert(nodes, 5)
        }?;
        let simulated =
            theory::simulate_course(Networks::Redrawn(&social, seed), StarRule::default(), seed, runs, monitor)?;
        let [degree, paper] = analytic(&social, seed, runs)?;
        if let Some(breakdown) = paper.breakdown.filter(|_| nodes == 3000) {
            results.notices.note(format!("on {kind}:n={nodes} the paper's equations break down: {breakdown}"));
        }
        for (theory, course) in [("simulated", simulated), ("degree", degree.course), ("paper", paper.course)] {
            settings.extend(course.iter().map(|_| (kind, nodes as u64)));
            moments.extend(course.into_iter().map(|moment| (theory, moment)));
        }
    }
    let table = Table::new("trajectory").with("network", Column::texts(settings.iter().map(|setting| setting.0)));
    results.tables.push(tables::with_course(
        table.with("nodes", Column::counts(settings.iter().map(|setting| setting.1))),
        &moments,
    ));
    Ok(())
}
