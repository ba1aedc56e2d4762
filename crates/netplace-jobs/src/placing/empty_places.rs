//! A network that is too small for its map.

use netplace::Places;
use netplace_io::joining::column_to_merge_by;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{count, plural};
use netplace_io::{Message, message};

/// Empty places are worth a word if they are over this share of the inhabited ones, and at least so many.
const MANY_EMPTY: f64 = 0.25;
const FEWEST_EMPTY: f64 = 10.0;
/// A column is offered if it leaves at least so many people or households for each place.
const UNITS_PER_MERGED_PLACE: usize = 4;

/// What is placed is so many `units`, which the `noun` calls people or households. A place whose share comes to less
/// than one gets one with that chance at best. `places` are those of `map`, with the attractiveness that is used.
pub(super) fn check(places: &Places, (units, noun): (usize, &str), map: &PlaceMap) -> Option<Message> {
    let shares = || places.attractiveness().iter().filter(|&&share| share > 0.0);
    let (inhabited, empty) =
        (shares().count(), shares().map(|share| (1.0 - share * units as f64).max(0.0)).sum::<f64>());
    if empty < FEWEST_EMPTY || empty <= MANY_EMPTY * inhabited as f64 {
        return None;
    }
    let way_out = match column_to_merge_by(map, (inhabited / 2).min(units / UNITS_PER_MERGED_PLACE)) {
        Some((column, places)) => message!("`--merge-by {}` would merge them into {}", column, plural(places, "place")),
        None => message!("to merge them, give the places a column of larger units, and name it with `--merge-by`"),
    };
    Some(message!(
        "the network is small for this map: with {} {}, about {} of its {} inhabited places get nobody, or more; {}",
        count(units),
        noun,
        count(empty.round()),
        count(inhabited),
        way_out
    ))
}
