mod laws;

use std::path::PathBuf;

use clap::Args;
use netplace::analysis::{self, Fit, Observed};
use netplace::theory::Classes;
use netplace::{Monitor, Network, Places, StarRule};
use netplace_io::message;
use netplace_io::notices::Notices;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{percent, plural, rounded};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::error::usage;
use crate::load::Loader;
use crate::options::{ASSIGNMENT, MapFlags, OutputFlags, ReadFlags, RunFlags, SocialFlags, TIES};
use crate::placing::calibration;
use crate::results::Results;
use crate::seed::Seed;
use crate::{Result, distances, memory, tables};

pub(super) const EXAMPLES: &str = "\
fit counties.geojson --ties flows.csv
fit counties.geojson --ties ties.csv --network friends.csv --out fitted
fit counties.geojson --network friends.csv --assignment homes.csv";

/// The interval is too wide to be of use past this.
const UNINFORMATIVE: f64 = 0.5;
/// Rounds of calibrating at the estimate and fitting again.
const CALIBRATIONS: usize = 5;

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The map: a file, or a generator such as voronoi:n=50,seed=1
    #[arg(value_name = "B")]
    pub b: PathBuf,
    /// Observed ties between places: a long table or a matrix
    #[arg(long, value_name = "FILE")]
    pub ties: Option<PathBuf>,
    /// How many ties that table was counted from, if it holds shares, rates or weights
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub ties_total: Option<f64>,
    /// Observed homes: a table of nodes and places
    #[arg(long, value_name = "FILE")]
    pub assignment: Option<PathBuf>,
    /// The social network behind the data. Without it the kinds of tie are fitted too
    #[arg(long, value_name = "A")]
    pub network: Option<PathBuf>,
    /// Take the attractiveness as populations, and calibrate it at the estimate (needs --network)
    #[arg(long, help_heading = "Map")]
    pub calibrate: bool,
    #[command(flatten)]
    pub ties_file: ReadFlags<TIES>,
    #[command(flatten)]
    pub assignment_file: ReadFlags<ASSIGNMENT>,
    #[command(flatten)]
    #[serde(flatten)]
    pub social: SocialFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub map: MapFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub output: OutputFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub run: RunFlags,
}

impl Options {
    pub(super) fn check(&self) -> Result<()> {
        if self.ties.is_some() == self.assignment.is_some() {
            return usage(message!("give the data to fit, as either `--ties` or `--assignment`"));
        }
        if self.ties_total.is_some() && self.ties.is_none() {
            return usage(message!("`--ties-total` goes with `--ties`; homes give their own number of ties"));
        }
        let is_about_a_network =
            self.calibrate || self.social.rule()? != StarRule::default() || self.social.nodes.is_some();
        if self.network.is_none() && is_about_a_network {
            return usage(message!("`--calibrate`, `--sources`, `--radius` and `--nodes` need `--network`"));
        }
        Ok(())
    }
}

enum Data<'a> {
    Ties(Observed),
    /// With the ties that they give.
    Homes(Vec<Option<u32>>, &'a Network, Observed),
    /// Ties between people and their sources alone.
    Followers(Observed),
}

pub(super) fn run(options: &Options, load: &mut Loader, seed: &Seed, monitor: &Monitor) -> Result<Results> {
    let mut results = Results::default();
    let rule = options.social.rule()?;

    let map = load.map_to_walk(&options.b, &options.map)?;
    let people = options.network.as_ref().map(|input| load.people(input, &options.social)).transpose()?;
    let network = people.as_ref().map(|people| people.network());
    if map.places.count() <= Observed::MOST_PLACES {
        let needed = Fit::bytes(&map.places) + network.map_or(0, memory::of_network);
        let work = format!("fitting on {}", plural(map.places.count(), "place"));
        memory::require(needed, load.memory(), &work, "use fewer and larger places")?;
    }
    distances::warn_of_missing_positions(&map, &mut results.notices);
    let data = load_data(options, load, &map, network, &mut results.notices)?;

    // A generator that drew on the seed needs it again in the command to paste.
    let seed_of_inputs = seed.if_used();
    let seed = if network.is_some() { seed.get() } else { 0 };
    let fit_on = |places: &Places| match &data {
        Data::Ties(observed) => analysis::fit(places, observed, network.map(|network| (network, rule)), seed, monitor),
        Data::Homes(homes, network, _) => analysis::fit_to_homes(places, homes, network, rule, seed, monitor),
        Data::Followers(observed) => analysis::fit_to_followers(places, observed, monitor),
    };
    let fit = match network {
        Some(network) if options.calibrate => {
            let classes = Classes::sample(network, rule, seed, None, monitor)?;
            fit_calibrated(fit_on, &map, &classes, monitor, &mut results.notices)?
        }
        _ => fit_on(&map.places)?,
    };

    results.tables = result_tables(&fit, &map.places);
    let local_share_basis = match (&data, network) {
        (Data::Followers(_), _) => "since only ties inside stars were given; that says nothing of the whole network",
        (_, Some(_)) => "as the network fixes it",
        (_, None) => "fitted with q",
    };
    describe(&mut results, &fit, &map, local_share_basis);
    results.sentences.insert(1, tables::assumptions(&map, rule, options.calibrate).into());
    let (Data::Ties(observed) | Data::Homes(.., observed) | Data::Followers(observed)) = &data;
    laws::warn_of_misfit(&fit, observed, &map, &mut results);
    // The ties of followers are no picture of all ties, so no law is fitted to them.
    if !matches!(data, Data::Followers(_)) {
        let selection = analysis::race(&map.places, observed, Some(&fit), monitor)?;
        laws::describe(&selection, observed, &map, &mut results);
        laws::recommend(options, &selection, seed_of_inputs, &mut results);
    }
    Ok(results)
}

fn load_data<'a>(
    options: &Options,
    load: &mut Loader,
    map: &PlaceMap,
    network: Option<&'a Network>,
    notices: &mut Notices,
) -> Result<Data<'a>> {
    let (homes_file, unmatched) = (&options.assignment_file, options.map.unmatched);
    Ok(match (&options.ties, &options.assignment, network) {
        (Some(ties), ..) => {
            let observed = load.observed_ties(ties, &options.ties_file, options.ties_total, map, unmatched)?;
            // Without a network the interval comes from the table's own scatter, on any scale.
            if network.is_some() {
                load.warn_of_unknown_total(&observed)?;
            }
            Data::Ties(observed)
        }
        (_, Some(path), Some(network)) => {
            let homes = load.homes(path, homes_file, network.labels(), map, unmatched)?;
            let homeless = homes.iter().filter(|home| home.is_none()).count();
            if homeless > 0 {
                let homeless = plural(homeless, "node");
                notices.warn(format!("{}: has no home for {homeless}, whose ties are left out", path.display()));
            }
            let observed = Observed::of_homes(&map.places, network, &homes)?;
            Data::Homes(homes, network, observed)
        }
        (_, Some(path), None) => Data::Followers(load.followings(path, homes_file, map, unmatched)?),
        (None, None, _) => unreachable!("one of the two is given"),
    })
}

/// Calibrates at the estimate and fits again, until q stays where it is.
fn fit_calibrated(
    fit_on: impl Fn(&Places) -> netplace::Result<Fit>,
    map: &PlaceMap,
    classes: &Classes,
    monitor: &Monitor,
    notices: &mut Notices,
) -> Result<Fit> {
    let uncalibrated = fit_on(&map.places)?;
    let mut q = uncalibrated.q;
    for _ in 1..CALIBRATIONS {
        let earlier = q;
        q = fit_on(&analysis::calibrate(classes, &map.places, q, monitor)?.places)?.q;
        if (q - earlier).abs() < 1e-3 {
            break;
        }
    }
    let mut fit = fit_on(&calibration::solve(map, classes, q, monitor, notices)?.places)?;
    // People who mix at random do so by population, which the calibrated attractiveness is not.
    fit.random_overlap = uncalibrated.random_overlap;
    Ok(fit)
}

fn result_tables(fit: &Fit, places: &Places) -> Vec<Table> {
    let curve = |part: usize| Column::floats(fit.curve.iter().map(|point| point[part]));
    vec![
        Table::new("likelihood").with("q", curve(0)).with("log_likelihood", curve(1)),
        tables::with_pairs(Table::new("fitted"), places, fit.pairs.iter().map(|pair| pair.0))
            .with("observed", Column::floats(fit.pairs.iter().map(|pair| pair.1)))
            .with("fitted", Column::floats(fit.pairs.iter().map(|pair| pair.2))),
    ]
}

fn describe(results: &mut Results, fit: &Fit, map: &PlaceMap, local_share_basis: &str) {
    let ([low, high], total) = (fit.interval, fit.pairs.iter().map(|pair| pair.1).sum::<f64>());
    let (at_bound, uninformative) = (fit.q < 1e-3 || fit.q > 1.0 - 1e-3, high - low > UNINFORMATIVE);
    results.summarise(json!({
        "q": fit.q, "q_low": low, "q_high": high, "local_share": fit.local_share, "overlap": fit.overlap,
        "random_overlap": fit.random_overlap, "dispersion": fit.dispersion, "observed_ties": total,
        "too_local": fit.too_local.is_some(), "at_bound": at_bound, "uninformative": uninformative,
    }));
    results.say(format!(
        "Fitted observed ties that sum to {}, on {}.",
        rounded(total),
        plural(map.places.count(), "place")
    ));
    results.say(format!("Under the paper's rule q = {:.3}, with a 95% interval from {low:.3} to {high:.3}.", fit.q));
    results.say(format!("The local share is {:.3}, {local_share_basis}.", fit.local_share));
    results.say(format!(
        "The fit overlaps {} of the data; random mixing overlaps {}.",
        percent(fit.overlap),
        percent(fit.random_overlap)
    ));
    if let Some([observed, most]) = fit.too_local {
        results.notices.warn(message!(
            "the data is more local than this network can produce at any q: {} of its ties stay within one hop, and \
             the network gives at most {}; this q is only the nearest that the rule comes, so settle like the \
             observed ties, or try a larger `--radius`",
            percent(observed),
            percent(most)
        ));
    }
    if uninformative {
        results
            .notices
            .warn(format!("the data cannot tell q: anything from {low:.2} to {high:.2} fits it about as well"));
    } else if at_bound {
        results
            .notices
            .warn(format!("q is at its bound of {:.0}, so the data may lie beyond what the model can give", fit.q));
    }
    if fit.left_out > 0.0 {
        results.notices.warn(format!("left out {} ties of places whose attractiveness is 0", rounded(fit.left_out)));
    }
}
