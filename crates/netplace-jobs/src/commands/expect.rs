use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use clap::Args;
use netplace::theory::{self, Classes, Closure, Degrees, Expectation, Moment};
use netplace::{Monitor, Places, StarRule};
use netplace_io::message;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, rounded, show_q};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::error::usage;
use crate::load::{Loader, People, Recipe, Spec};
use crate::options::{Networks, OutputFlags, RunFlags, choice};
use crate::placing::calibration;
use crate::results::Results;
use crate::seed::Seed;
use crate::{Result, save, tables};

pub(super) const EXAMPLES: &str = "\
expect er:n=10000,k=10 voronoi:n=50 -q 0.5 --out expected
expect config:degrees=degrees.txt counties.geojson -q 0.5 --theory degree --min-ties 1 --out expected
expect moments:n=8e9,k=10,k2=110 voronoi:n=50 -q 0.5 --theory paper --out world";

/// The full table has 50 million rows at this size.
const MOST_PLACES: usize = 10_000;
const BYTES_PER_ROW: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Theory {
    Network,
    Degree,
    Paper,
}

impl Theory {
    fn name(self) -> &'static str {
        match self {
            Theory::Network => "network",
            Theory::Degree => "degree",
            Theory::Paper => "paper",
        }
    }
}

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The chance that a walker stops before each step: 1 keeps friends together, 0 scatters them
    #[arg(short, long, allow_negative_numbers = true)]
    pub q: f64,
    /// First find the attractiveness whose expected populations are the given ones
    #[arg(long)]
    pub calibrate: bool,
    /// network is exact for any A, degree uses its degrees alone, and paper is as printed [default: network]
    #[arg(long, value_parser = choice::<Theory>(&["network", "degree", "paper"]))]
    pub theory: Option<Theory>,
    /// The moment closure of the paper's equations [default: gaussian]
    #[arg(long, value_parser = choice::<Closure>(&["gaussian", "lognormal"]))]
    pub closure: Option<Closure>,
    /// Draws of the stars for the network theory [default: until the standard errors are under 0.1%]
    #[arg(long, value_name = "N")]
    pub samples: Option<u32>,
    /// Leave out pairs with fewer expected ties. Needed for any ties past 10,000 places
    #[arg(long, value_name = "X")]
    pub min_ties: Option<f64>,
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

/// As much of the social network as was given.
enum Known {
    /// N, ⟨k⟩ and ⟨k²⟩.
    Moments([f64; 3]),
    Degrees(Degrees),
    Network(Arc<People>),
}

struct Solved {
    /// Those of the chosen theory.
    classes: Classes,
    /// The course of the assignment, from every theory that A allows.
    course: Vec<(&'static str, Moment)>,
}

struct ExpectedTies {
    table: Table,
    within_share: f64,
}

pub(super) fn run(options: &Options, load: &mut Loader, seed: &Seed, monitor: &Monitor) -> Result<Results> {
    let mut results = Results::default();
    let (rule, q) = (options.networks.social.rule()?, options.q);
    let which = results.parameter("theory", options.theory.unwrap_or(Theory::Network));
    if which != Theory::Network && (rule != StarRule::default() || options.samples.is_some()) {
        return usage(message!(
            "`--sources`, `--radius` and `--samples` go with `--theory network`; the other theories know only the \
             paper's rule"
        ));
    }
    if options.min_ties.is_some_and(|least| least.is_nan() || least < 0.0) {
        return usage(message!("`--min-ties` must be 0 or more"));
    }

    let map = load.map_to_walk(&options.networks.b, &options.networks.map)?;
    save::check_exports(&options.output, &map)?;
    let known = load_known(&options.networks, which, load)?;

    let Solved { classes, course } = solve(options, which, known, seed, monitor, &mut results)?;
    let places = if options.calibrate {
        calibration::solve(&map, &classes, q, monitor, &mut results.notices)?.places
    } else {
        map.places.clone()
    };
    let expectation = Expectation::new(&classes, &places, q)?;

    let mut populations = tables::populations(&places, Column::Floats(expectation.populations()));
    if options.calibrate {
        populations = populations.with("target", tables::targets(&map, classes.nodes()));
    }
    results.tables.push(populations);
    let mut within_share = None;
    if places.count() <= MOST_PLACES || options.min_ties.is_some() {
        let least = options.min_ties.unwrap_or(0.0);
        let ties = expected_ties(&expectation, &places, classes.tie_count(), least, load.memory(), monitor)?;
        results.tables.push(ties.table);
        within_share = Some(ties.within_share);
    } else {
        results.notices.note(message!(
            "there is no table of ties, since the map has over {} places; `--min-ties X` gives the pairs with X or \
             more",
            count(MOST_PLACES)
        ));
    }
    results.tables.push(tables::with_course(Table::new("trajectory"), &course));

    describe(&mut results, &classes, which, options, rule, within_share, &map);
    Ok(results)
}

/// Builds no network where the theory does without one.
fn load_known(networks: &Networks, which: Theory, load: &mut Loader) -> Result<Known> {
    match load.generator(&networks.a, &networks.social)? {
        Some(Spec { recipe: Recipe::Moments(moments), origin, .. }) if which == Theory::Paper => {
            load.record("a", &origin)?;
            Ok(Known::Moments(moments))
        }
        Some(Spec { recipe: Recipe::Degrees(counts, file), .. }) if which != Theory::Network => {
            load.record("a", &file)?;
            Ok(Known::Degrees(Degrees::new(counts)?))
        }
        _ => Ok(Known::Network(load.people(&networks.a, &networks.social)?)),
    }
}

fn solve(
    options: &Options,
    which: Theory,
    known: Known,
    seed: &Seed,
    monitor: &Monitor,
    results: &mut Results,
) -> Result<Solved> {
    let rule = options.networks.social.rule()?;
    let (mut course, mut classes) = (Vec::new(), None);
    let with_moments = |degrees: Degrees| {
        let [mean, mean_square] = degrees.moments();
        ([degrees.nodes(), mean, mean_square], Some(degrees))
    };
    let ([nodes, mean, mean_square], degrees) = match known {
        Known::Moments(moments) => (moments, None),
        Known::Degrees(degrees) => with_moments(degrees),
        Known::Network(people) => {
            let (networks, network) = (people.networks(options.networks.redraw)?, people.network());
            if which == Theory::Network {
                classes = Some(Classes::sample(networks, rule, seed.get(), options.samples, monitor)?);
            }
            let runs = (10_000_000 / (network.ties().len() + network.node_count())).clamp(2, 200) as u32;
            let simulated = theory::simulate_course(networks, rule, seed.get(), runs, monitor)?;
            course.extend(simulated.into_iter().map(|moment| ("simulated", moment)));
            with_moments(Degrees::new(network.degrees().into_iter().map(|degree| (degree, 1.0)))?)
        }
    };
    if rule == StarRule::default() {
        let closure = results.parameter("closure", options.closure.unwrap_or_default());
        let printed = theory::paper(nodes, mean, mean_square, closure)?;
        if let Some(breakdown) = &printed.breakdown {
            let trouble = format!("the paper's equations break down: {breakdown}");
            if which == Theory::Paper {
                results.notices.warn(message!("{}; `--theory network` or degree has no such trouble", trouble));
            } else {
                results.notices.note(format!("{trouble}; this touches only their rows of the trajectory"));
            }
        }
        let by_degree = degrees.map(|degrees| (Theory::Degree, theory::degree(&degrees)));
        for (theory, solution) in by_degree.into_iter().chain([(Theory::Paper, printed)]) {
            course.extend(solution.course.into_iter().map(|moment| (theory.name(), moment)));
            if theory == which {
                classes = Some(solution.classes);
            }
        }
    }
    Ok(Solved { classes: classes.expect("each theory is solved above"), course })
}

/// The pairs with `least` or more of the `total` ties.
fn expected_ties(
    expectation: &Expectation,
    places: &Places,
    total: f64,
    least: f64,
    memory: u64,
    monitor: &Monitor,
) -> Result<ExpectedTies> {
    struct Row {
        within: f64,
        others: Vec<u32>,
        ties: Vec<f64>,
    }
    let (room, kept) = (memory / BYTES_PER_ROW, AtomicU64::new(0));
    let origins: Vec<u32> = (0..places.count() as u32).collect();
    monitor.begin("working out ties", origins.len() as u64);
    let rows = expectation.rows(&origins, monitor, |origin, row| {
        let pairs =
            (0u32..).zip(row.iter().copied()).skip(origin as usize).filter(|&(_, ties)| ties > 0.0 && ties >= least);
        let fits = kept.fetch_add(pairs.clone().count() as u64, Relaxed) <= room;
        let (others, ties) = if fits { pairs.unzip() } else { Default::default() };
        Row { within: row[origin as usize], others, ties }
    })?;
    if kept.into_inner() > room {
        let advice = message!(
            "the table of ties would have over {} rows, too many for the memory; raise `--min-ties`",
            count(room)
        );
        return Err(netplace_io::Error::Memory(advice).into());
    }
    let labels = places.borders().labels();
    let origins = rows.iter().zip(0..).flat_map(|(row, origin)| std::iter::repeat_n(origin, row.ties.len()));
    let table = Table::new("ties")
        .with("place_a", Column::labels(labels, origins))
        .with("place_b", Column::labels(labels, rows.iter().flat_map(|row| row.others.iter().copied())))
        .with("ties", Column::Floats(rows.iter().flat_map(|row| row.ties.iter().copied()).collect()));
    let within: f64 = rows.iter().map(|row| row.within).sum();
    Ok(ExpectedTies { table, within_share: if total > 0.0 { within / total } else { 0.0 } })
}

fn describe(
    results: &mut Results,
    classes: &Classes,
    which: Theory,
    options: &Options,
    rule: StarRule,
    within_share: Option<f64>,
    map: &PlaceMap,
) {
    let (counts, errors) = (classes.counts(), classes.standard_errors());
    let whole = |total: f64| {
        if (total - total.round()).abs() <= 1e-9 * total { json!(total.round() as u64) } else { json!(total) }
    };
    results.summarise(json!({
        "nodes": whole(classes.nodes()), "edges": whole(classes.tie_count()), "q": options.q, "theory": which,
        "sources": counts.sources, "local_share": counts.local_share, "within_share": within_share,
        "alpha": counts.alpha, "beta": counts.beta, "gamma": counts.gamma, "sigma": counts.sigma,
        "t_star": counts.sources,
    }));
    if which == Theory::Network {
        results.summarise(json!({
            "samples": classes.samples(), "alpha_se": errors.alpha, "beta_se": errors.beta, "gamma_se": errors.gamma,
            "sigma_se": errors.sigma, "t_star_se": errors.sources, "local_share_se": errors.local_share,
        }));
    }

    let setting = tables::setting(classes.nodes(), classes.tie_count(), map);
    results.say(format!("Expected {setting} at q = {}, by the {} theory.", show_q(options.q), which.name()));
    results.say(tables::assumptions(map, rule, options.calibrate));
    results.say(tables::shares(counts.sources, counts.local_share, within_share));
    let sampled = errors.local_share > 0.0;
    let show = |value: f64, error: f64| {
        if sampled { format!("{} ± {}", rounded(value), rounded(error)) } else { rounded(value) }
    };
    let [alpha, beta] = [show(counts.alpha, errors.alpha), show(counts.beta, errors.beta)];
    let [gamma, sigma] = [show(counts.gamma, errors.gamma), show(counts.sigma, errors.sigma)];
    let basis =
        if sampled { format!(" (standard errors, from {} samples)", count(classes.samples())) } else { String::new() };
    results.say(format!("α = {alpha}, β = {beta}, γ = {gamma} and σ = {sigma}{basis}."));
}
