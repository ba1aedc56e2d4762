//! What every way of placing does and says about households.

use netplace::{Households, Labels};
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{count, percent, plural, quoted};
use serde_json::json;

use crate::Result;
use crate::results::Results;

/// The `homes` from `file`, with each member's home given to the rest of their household.
pub(super) fn share_homes(
    households: Option<&Households>,
    homes: Vec<Option<u32>>,
    file: &str,
    nodes: &Labels,
    map: &PlaceMap,
) -> Result<Vec<Option<u32>>> {
    let Some(households) = households else { return Ok(homes) };
    let by_household = households.homes(&homes).map_err(|members| {
        let [one, other] = members.map(|node| {
            let place = homes[node].expect("their homes are known") as usize;
            format!("{} in {}", quoted(&nodes.get(node).to_string()), map.describe(place))
        });
        let cause = format!("puts {one} and {other}, but they are of one household");
        netplace_io::Error::new(format!("{cause}; correct a home, or give one of them another household"))
            .in_file(file, "")
    })?;
    Ok(households.of_nodes().iter().map(|&household| by_household[household as usize]).collect())
}

pub(super) fn largest(households: Option<&Households>) -> u32 {
    households.and_then(|households| households.sizes().into_iter().max()).unwrap_or(1)
}

/// `consequence` is a sentence on what they mean for this way of placing, or empty.
pub(super) fn describe(households: Option<&Households>, ties: f64, consequence: &str, results: &mut Results) {
    let Some(found) = households else { return };
    let (number, largest, inside) =
        (found.sizes().len(), largest(households), found.ties_inside() as f64 / ties.max(1.0));
    results.summarise(json!({ "households": number, "largest_household": largest, "household_share": inside }));
    let sentences = format!(
        "People live in {} of up to {}, and none is split. {} of ties lie inside a household. {consequence}",
        plural(number, "household"),
        count(largest),
        percent(inside)
    );
    results.say(sentences.trim_end());
}
