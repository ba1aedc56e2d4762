use netplace_io::outcome::Outcome;
use netplace_io::place_map::PlaceMap;

use crate::chart::{Chart, Mark, points};
use crate::colour::{BLUE, Ramp, VERMILION};
use crate::figure::Figure;
use crate::map::{Frame, Map};
use crate::scale::{Scale, Spacing};

/// The colours stop at this factor, so that one odd place does not wash out the rest.
const WIDEST: f64 = 2.0;

pub(super) fn figures(outcome: &Outcome, place_map: &PlaceMap) -> Option<Vec<Figure>> {
    let table = outcome.table("populations")?;
    let [target, before, after] =
        ["target", "uncalibrated", "population"].map(|column| table.numbers(column).into_owned());
    let ratios =
        |people: &[f64]| people.iter().zip(&target).map(|(people, target)| people / target).collect::<Vec<_>>();
    let frame = |label: &str, people: &[f64]| Frame {
        label: label.into(),
        values: ratios(people),
        facts: vec![("People expected", people.to_vec()), ("Target", target.clone())],
        ..Frame::default()
    };
    let mut map = Map::new(
        place_map,
        "Expected over target people",
        Ramp::Deviation,
        Spacing::Log,
        vec![frame("Before", &before), frame("After", &after)],
    );
    let reach = map.scale.ends[1].max(1.0 / map.scale.ends[0]).clamp(1.1, WIDEST);
    map.scale = Scale { ends: [1.0 / reach, reach], ..map.scale };
    let caption = "Red places get more people than their target, and blue ones fewer. Values past the ends of \
            the bar have its last colour.";

    let fit = Chart::new("Target population (people)", "Expected over target").spaced(Spacing::Fitting, Spacing::Log);
    let bounded =
        |people: &[f64]| points(&target, &ratios(people)).into_iter().map(|[x, y]| [x, y.clamp(0.2, 5.0)]).collect();
    let fit =
        fit.add("before", Mark::Rings, VERMILION, bounded(&before)).add("after", Mark::Dots, BLUE, bounded(&after));
    let found = points(place_map.places.attractiveness(), &table.numbers("attractiveness"))
        .into_iter()
        .filter(|point| point[0] > 0.0);
    let found = found.map(|[target, found]| [target, found.max(target / 20.0)]).collect();
    let shares =
        Chart::against("Target share of people", "Calibrated attractiveness").add("place", Mark::Dots, BLUE, found);
    Some(vec![
        map.figure("map", "Before and after", caption),
        Figure::single(
            "populations",
            "Populations",
            "Each mark is a place. At 1 it gets just its target. Misses of more than fivefold are drawn at fivefold.",
            fit.draw(),
        ),
        Figure::single(
            "attractiveness",
            "Attractiveness",
            "Places that walkers drain must attract more than their share. Values under a twentieth of the share are \
             drawn there.",
            shares.draw(),
        ),
    ])
}
