//! The options of a map's borders, which count only for walks, for distances in hops and for degrees.

use netplace::Law;
use netplace_io::Message;
use netplace_io::place_map::PlaceMap;

use super::Call;
use crate::load::Loaded;

/// The options that decide which places adjoin.
const ADJACENCY: [&str; 4] = ["contiguity", "tolerance", "nearest", "link_islands"];

pub(super) fn by_the_call(call: Call) -> Vec<Message> {
    let mut warnings = Vec::new();
    if let Some(reason) = why_nobody_walks(call) {
        warnings
            .extend(call.unused(&["border_weight"], format!("only walks follow the weights of borders, and {reason}")));
    }
    // The command line refuses the two together, but Python does not.
    if call.has("nearest") {
        warnings.extend(call.unused(&["contiguity"], "places are joined to their nearest instead"));
    }
    warnings
}

pub(super) fn by_the_map(call: Call, loaded: &Loaded) -> Vec<Message> {
    let mut warnings = Vec::new();
    if loaded.ignored_place_id {
        warnings.extend(call.unused(&["place_id"], "netplace does not take this input's ids from that column"));
    }
    if loaded.origin("file").is_some_and(|origin| origin.format == "table") {
        warnings.extend(call.unused(&ADJACENCY, "a table of places has no borders"));
    }
    warnings
}

/// Notes on the options that made borders which nothing then crosses.
pub(super) fn without_bearing(call: Call, loaded: &Loaded) -> Vec<Message> {
    let counts_degrees = call.text("attractiveness") == Some("degree") && !call.has("assignment");
    let counts_hops = call.is_one_of(&["sweep"]) || !loaded.map.as_deref().is_some_and(locates_everyone);
    match why_nobody_walks(call).filter(|_| !counts_degrees && !counts_hops) {
        Some(reason) => call.unused(&ADJACENCY, format!("distances come from the coordinates, and {reason}")),
        None => Vec::new(),
    }
}

/// `None` if the result depends on walks over the borders.
fn why_nobody_walks(call: Call) -> Option<&'static str> {
    let stops_at_once = "at q = 1 nobody walks";
    if call.has("like") {
        return match call.formula() {
            Some(Law::Walk { q, .. }) => (q == 1.0).then_some(stops_at_once),
            _ => Some("settling like this law takes no walks"),
        };
    }
    if call.places_people() && call.has("assignment") {
        return Some("nobody walks to a home that was given");
    }
    // `sweep` takes a list.
    let q = call.0.get("q")?;
    let values = q.as_array().map_or(std::slice::from_ref(q), Vec::as_slice);
    values.iter().all(|q| q == 1.0).then_some(stops_at_once)
}

/// Whether every inhabited place has coordinates, so that no distance is counted in hops.
fn locates_everyone(map: &PlaceMap) -> bool {
    let shares = map.places.attractiveness();
    map.places.positions().is_some_and(|positions| {
        positions.points().iter().zip(shares).all(|(point, &share)| point.is_some() || share == 0.0)
    })
}
