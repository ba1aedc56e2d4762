//! What users are told where a map's distances are not what its coordinates promise.

use netplace::internal::Unlocated;
use netplace_io::notices::Notices;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{percent, plural, some};

/// For work that needs the distance between any two places.
pub(crate) fn warn_of_missing_positions(map: &PlaceMap, notices: &mut Notices) {
    let unlocated = Unlocated::of(&map.places);
    if map.places.positions().is_none() || unlocated.places.is_empty() {
        return;
    }
    let arbitrarily = "at an arbitrary other place, picked by population";
    let consequence = match unlocated.islands(&map.places).len() {
        _ if !unlocated.are_few() => {
            "that is too many to estimate, so every distance is the number of borders crossed".into()
        }
        0 => "each was put amid its neighbours".into(),
        all if all == unlocated.places.len() => format!("each is an island, and was put {arbitrarily}"),
        islands => format!("each was put amid its neighbours, or if it is an island ({islands} of them) {arbitrarily}"),
    };
    notices.warn(format!(
        "coordinates are missing for {} with {} of people ({}); {consequence}; to use their true positions, add them \
         to the table of places",
        plural(unlocated.places.len(), "place"),
        percent(unlocated.share),
        some(unlocated.places.iter().map(|&place| map.describe(place as usize)))
    ));
}
