//! The populations that were asked for, by stratum or in all, against those that were achieved.

use netplace::{Ensemble, Estimate, Settling, Strata};
use netplace_io::message;
use netplace_io::notices::Notices;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, percent, plural, quoted, rounded};
use serde_json::json;

use crate::load::NodeStrata;
use crate::placing::households;
use crate::results::Results;

/// A target is not met if it is missed by over one family of at most this size, and this share of the target.
const LARGEST_FAMILY: u32 = 8;
const TOLERATED_MISS: f64 = 0.02;

/// For households without strata. An institution comes on top of the people that its place gets in any case.
pub(super) fn check_populations(settling: &Settling, run: &Ensemble, map: &PlaceMap, notices: &mut Notices) {
    let (largest, populations) = (households::largest(settling.households.as_ref()), run.populations());
    let people: f64 = populations.iter().map(|population| population.mean).sum();
    let target = |place: usize| map.places.attractiveness()[place] * people;
    let surplus = |place: &usize| populations[*place].mean - target(*place);
    let mut known_residents = vec![0.0; populations.len()];
    for &place in settling.known.iter().flatten() {
        known_residents[place as usize] += 1.0;
    }
    // Known homes that pass a target have a warning of their own.
    let is_over = |place: &usize| {
        surplus(place) > tolerated_miss(largest, target(*place)) && known_residents[*place] <= target(*place).ceil()
    };
    let crowded: Vec<usize> = (0..populations.len()).filter(is_over).collect();
    if let Some(&worst) = crowded.iter().max_by(|a, b| surplus(a).total_cmp(&surplus(b))) {
        notices.warn(message!(
            "households of up to {} cannot be split, and put too many people in {}; at worst, {} has {} where the \
             target is {}; give the homes of the largest with `--known`, and others will make room for them",
            count(largest),
            plural(crowded.len(), "place"),
            map.describe(worst),
            count(populations[worst].mean),
            rounded(target(worst))
        ));
    }
}

fn tolerated_miss(largest_household: u32, target: f64) -> f64 {
    if target > 0.0 { f64::from(largest_household.min(LARGEST_FAMILY)) + TOLERATED_MISS * target } else { 0.0 }
}

/// Adds the table `strata` for all `runs`, and says how near `one` of them came.
pub(super) fn assess(
    settling: &Settling,
    strata: &NodeStrata,
    [one, runs]: [&Ensemble; 2],
    map: &PlaceMap,
    results: &mut Results,
) {
    let Some(targets) = settling.strata.as_ref().map(Strata::targets) else { return };
    let cells: Vec<(usize, usize)> =
        (0..map.places.count()).flat_map(|place| (0..targets.len()).map(move |stratum| (stratum, place))).collect();
    let (in_one, in_all) = (one.strata(), runs.strata());
    let column = |of: fn(Estimate) -> f64| {
        cells.iter().map(|&(stratum, place)| of(in_all[stratum][place])).collect::<Vec<f64>>()
    };
    let table = Table::new("strata")
        .with("place", Column::labels(map.borders().labels(), cells.iter().map(|cell| cell.1 as u32)))
        .with("stratum", Column::labels(&strata.names, cells.iter().map(|cell| cell.0 as u32)))
        .with("target", Column::floats(cells.iter().map(|&(stratum, place)| targets[stratum][place])));
    let means = column(|people| people.mean);
    results.tables.push(match runs.runs() {
        1 => table.with("achieved", Column::counts(means.into_iter().map(|people| people as u64))),
        _ => table.with("achieved", Column::Floats(means)).with("sd", Column::Floats(column(|people| people.sd))),
    });

    // A whole target is met exactly, whatever the last bits of its product.
    let miss = |&(stratum, place): &(usize, usize)| {
        Some((in_one[stratum][place].mean - targets[stratum][place]).abs()).filter(|&miss| miss > 1e-9).unwrap_or(0.0)
    };
    let largest_miss = cells.iter().map(miss).fold(0.0, f64::max);
    let misplaced = cells.iter().map(miss).sum::<f64>() / 2.0 / strata.of_node.len() as f64;
    results.summarise(json!({ "largest_stratum_miss": largest_miss, "stratum_misplaced_share": misplaced }));
    results.say(format!(
        "{} misses the census of a stratum at a place by at most {} people, and {} of people would have to move to \
         meet it everywhere.",
        if runs.runs() > 1 { "A single run" } else { "The placement" },
        rounded(largest_miss),
        percent(misplaced)
    ));

    let largest = households::largest(settling.households.as_ref());
    let is_unmet = |cell: &&(usize, usize)| miss(cell) > tolerated_miss(largest, targets[cell.0][cell.1]);
    let Some(&(stratum, place)) = cells.iter().filter(is_unmet).max_by(|a, b| miss(a).total_cmp(&miss(b))) else {
        return;
    };
    let cause = match (settling.households.is_some(), settling.known.is_empty()) {
        _ if largest > LARGEST_FAMILY && largest_miss <= f64::from(largest) => {
            &format!("a household of {largest} may be the cause, since it cannot be split")
        }
        (true, true) => {
            "the households do not come in the mix that the census needs there; use fewer strata, or households that \
             are more like the census's"
        }
        (true, false) => {
            "the households do not come in the mix that the census needs there, or known homes stand in the way"
        }
        (false, _) => "the known homes stand in the way",
    };
    results.notices.warn(format!(
        "the census cannot be met for {} of a place and a stratum; at worst, {} has {} people of {} {} where the \
         target is {}; {cause}",
        plural(cells.iter().filter(is_unmet).count(), "pair"),
        map.describe(place),
        rounded(in_one[stratum][place].mean),
        strata.column,
        quoted(&strata.names.get(stratum).to_string()),
        rounded(targets[stratum][place])
    ));
}
