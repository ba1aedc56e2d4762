//! q from data.
//!
//! The estimate maximises the multinomial likelihood of the expected ties. Ties that share a star are not independent,
//! so that likelihood is too sharp. It is divided by a dispersion: the variance of its slope, over the variance that
//! independent ties would give. That makes it a quasi-likelihood (Wedderburn, 1974), and the 95% interval is where
//! this is near its maximum.

mod with_network;
mod without_network;

use super::Observed;
use super::goodness::{Goodness, Misfit};
use super::likelihood::Interval;
use super::mixture::ANY_KIND;
use super::observed::overlap_of_table;
use crate::data::pairs::Pairs;
use crate::{Error, Monitor, Network, Places, Result, StarRule, Tie};
use with_network::Behind;

/// A pair without ties is listed if the fit gives it this many.
const LEAST_LISTED: f64 = 0.01;

/// The outcome of [`fit`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The estimate.
    pub q: f64,
    /// The 95% interval.
    pub interval: [f64; 2],
    /// The network's own local share, or without a network the fitted one.
    pub local_share: f64,
    /// The share of ties on which data and model agree: Σ min(observed, fitted).
    pub overlap: f64,
    /// The same for ties whose ends are drawn independently by attractiveness.
    pub random_overlap: f64,
    /// How many ties carry the information of one independent tie.
    pub dispersion: f64,
    /// Where the data is more local than the network allows at any q: the share of ties within one hop that was
    /// observed, and the most that the network gives.
    pub too_local: Option<[f64; 2]>,
    /// Where the fit is farther from the data than sampling noise explains. The interval then holds only within the model.
    pub misfit: Option<Misfit>,
    /// Ties left out because they touch a place of attractiveness 0.
    pub left_out: f64,
    /// Values of q, ascending, with the log quasi-likelihood less its maximum.
    pub curve: Vec<[f64; 2]>,
    /// Each counted pair with its observed and fitted ties, unless both are next to nothing.
    pub pairs: Vec<(Tie, f64, f64)>,
    /// Whether q is also that of the best walk law, as it is when every kind of tie was free.
    pub(super) is_best_walk: bool,
}

impl Fit {
    /// About the most memory that reading observed ties and fitting every law to them takes.
    #[doc(hidden)]
    pub fn bytes(places: &Places) -> u64 {
        ((64 + 4 * rayon::current_num_threads()) * Pairs { places: places.count() }.count()) as u64
    }
}

/// Fits q to ties between places. Without a network, the weights of the four kinds of tie are fitted with it.
pub fn fit(
    places: &Places,
    observed: &Observed,
    network: Option<(&Network, StarRule)>,
    seed: u64,
    monitor: &Monitor,
) -> Result<Fit> {
    let Some((network, rule)) = network else {
        let fit = fit_by(places, observed, |observed| without_network::estimate(places, observed, ANY_KIND, monitor))?;
        return Ok(Fit { is_best_walk: true, ..fit });
    };
    let behind = Behind { network, ties: network.ties(), rule, seed };
    fit_by(places, observed, |observed| with_network::estimate(places, observed, behind, monitor))
}

/// Fits q to the place of each node, from the ties whose two homes are known.
pub fn fit_to_homes(
    places: &Places,
    homes: &[Option<u32>],
    network: &Network,
    rule: StarRule,
    seed: u64,
    monitor: &Monitor,
) -> Result<Fit> {
    let observed = Observed::of_homes(places, network, homes)?;
    let has_both_homes = |tie: &Tie| tie.iter().all(|&node| homes[node as usize].is_some());
    let ties: Vec<Tie> = network.ties().iter().copied().filter(has_both_homes).collect();
    let behind = Behind { network, ties: &ties, rule, seed };
    fit_by(places, &observed, |observed| with_network::estimate(places, observed, behind, monitor))
}

/// Fits q to ties that are each known to join a source to one of its own followers.
pub fn fit_to_followers(places: &Places, observed: &Observed, monitor: &Monitor) -> Result<Fit> {
    let only_the_first_kind = [true, false, false, false];
    fit_by(places, observed, |observed| without_network::estimate(places, observed, only_the_first_kind, monitor))
}

/// What either way of fitting finds.
struct Estimated {
    interval: Interval,
    dispersion: f64,
    local_share: f64,
    too_local: Option<[f64; 2]>,
    /// By pair number, summing to 1. Zero where missing.
    chances: Vec<f64>,
    goodness: Goodness,
}

fn fit_by(places: &Places, listed: &Observed, estimate: impl FnOnce(&Observed) -> Result<Estimated>) -> Result<Fit> {
    let observed = listed.between_inhabited(places)?;
    let total = observed.total();
    if total == 0.0 {
        return Err(nothing_to_fit());
    }
    let Estimated { interval, dispersion, local_share, too_local, chances, goodness } = estimate(&observed)?;
    let pairs = observed.counted().map(|entry| (entry.pair, entry.ties, chances[entry.number] * total));
    Ok(Fit {
        q: interval.q,
        interval: interval.ends,
        local_share,
        overlap: goodness.overlap,
        random_overlap: overlap_of_table(observed.with_ties(), &observed.random_mixing(places.attractiveness())),
        dispersion,
        too_local,
        misfit: goodness.misfit,
        left_out: listed.total() - total,
        curve: interval.curve,
        pairs: pairs.filter(|&(_, ties, fitted)| ties > 0.0 || fitted >= LEAST_LISTED).collect(),
        is_best_walk: false,
    })
}

pub(super) fn nothing_to_fit() -> Error {
    Error::Unanswerable("there are no ties between places of positive attractiveness to fit".into())
}
