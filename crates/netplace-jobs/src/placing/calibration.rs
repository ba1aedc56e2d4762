//! Calibration, with a warning where it falls short.

use netplace::Monitor;
use netplace::analysis::{Calibration, calibrate};
use netplace::theory::Classes;
use netplace_io::notices::Notices;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{percent, plural, rounded, show_q};

use crate::Result;

/// A place misses if its expected population is off by more than this share.
const MISS: f64 = 0.05;
/// How many of the places that miss are named.
const NAMED: usize = 10;

pub(crate) struct Miss {
    pub(crate) place: usize,
    /// The expected population over its target.
    ratio: f64,
}

/// Finds the attractiveness whose expected populations are those of `map`.
pub(crate) fn solve(
    map: &PlaceMap,
    classes: &Classes,
    q: f64,
    monitor: &Monitor,
    notices: &mut Notices,
) -> Result<Calibration> {
    let found = calibrate(classes, &map.places, q, monitor)?;
    let misses = misses(&found, map);
    if !misses.is_empty() {
        let describe =
            |miss: &Miss| format!("{} gets {} times its share", map.describe(miss.place), rounded(miss.ratio));
        let named: Vec<String> = misses.iter().take(NAMED).map(describe).collect();
        notices.warn(format!(
            "at q = {} no attractiveness was found that gives every population; the best is off by over {} in {}: {}{}",
            show_q(q),
            percent(MISS),
            plural(misses.len(), "place"),
            named.join("; "),
            if misses.len() > NAMED { "; …" } else { "" }
        ));
    }
    Ok(found)
}

/// The places that miss, worst first.
pub(crate) fn misses(found: &Calibration, map: &PlaceMap) -> Vec<Miss> {
    let (people, shares) = (found.after.iter().sum::<f64>(), map.places.attractiveness());
    let mut misses: Vec<Miss> = (0..shares.len())
        .map(|place| Miss { place, ratio: found.after[place] / (shares[place] * people) })
        .filter(|miss| (miss.ratio - 1.0).abs() > MISS)
        .collect();
    misses.sort_by(|a, b| b.ratio.ln().abs().total_cmp(&a.ratio.ln().abs()));
    misses
}
