//! Ties by distance, as bars: the classes double in width, so a line between them would mislead.

use netplace::Tie;
use netplace::internal::{Profile, Ruler};
use netplace_io::outcome::Outcome;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::Table;
use netplace_io::wording::{plural, rounded};

use super::percents;
use crate::chart::Chart;
use crate::colour::{BLUE, ORANGE, PALE};
use crate::figure::Figure;

/// Hops past this many share the last bar.
const MOST_HOPS: usize = 12;

/// An empty chart with a class for each of `bounds`.
fn chart(bounds: &[f64], unit: &str) -> Chart {
    let classes = bounds
        .iter()
        .map(|&bound| if bound >= 1000.0 { format!("{}k", rounded(bound / 1000.0)) } else { rounded(bound) });
    Chart::new(&format!("Distance, up to ({unit}); 0 is the same place"), "Share of ties (%)")
        .with_classes(classes.collect())
}

/// A bar for each of some columns of a table by distance. Each is its name in the table, in the legend, and its colour.
pub(super) fn of_table(outcome: &Outcome, table: &Table, columns: &[[&str; 3]]) -> Chart {
    let summary = &outcome.record.summary;
    let unit = summary.get("settling_distance_unit").or(summary.get("distance_unit"));
    let unit = unit.and_then(|unit| unit.as_str()).unwrap_or("map units");
    let series: Vec<_> =
        columns.iter().map(|&[column, name, colour]| (name, colour, percents(&table.numbers(column)))).collect();
    chart(&table.numbers("distance_to"), unit).bars(&series)
}

/// What settling aimed at and what it got, if people were settled.
pub(super) fn target_and_achieved(outcome: &Outcome) -> Option<Figure> {
    let chart =
        of_table(outcome, outcome.table("distances")?, &[["wanted", "target", PALE], ["reached", "achieved", BLUE]]);
    let runs = if outcome.record.command == "embed" { "" } else { " This is the first run." };
    let ties = if outcome.record.number("households").is_some() { "ties between households" } else { "ties" };
    let caption = format!("The law's share of {ties} at each distance, beside the placement's.{runs}");
    Some(Figure::single("distances", "Target against achieved", caption, chart.draw()))
}

/// `caveat` ends the caption.
pub(super) fn against_random_mixing(
    place_map: &PlaceMap,
    people: &[f64],
    ties: impl Iterator<Item = (Tie, f64)>,
    caveat: &str,
) -> Figure {
    let (ruler, mut profile) = (Ruler::new(&place_map.places), Profile::default());
    for (pair, ties) in ties {
        ruler.add(&mut profile, pair, ties);
    }
    let profiles = [profile, ruler.random_mixing(people)];
    let (chart, [model, random]) = match ruler.length_bounds() {
        Some(bounds) => {
            let used = profiles[1].shares_by_length().iter().rposition(|&share| share > 0.0).map_or(1, |last| last + 1);
            (
                chart(&bounds[..used], place_map.distance_unit()),
                profiles.map(|profile| profile.shares_by_length()[..used].to_vec()),
            )
        }
        None => by_hops(profiles.map(|profile| profile.shares_by_hops())),
    };
    let chart = chart.bars(&[("random mixing", ORANGE, percents(&random)), ("model", BLUE, percents(&model))]);
    let sampled = match ruler.origins().len() {
        origins if origins < people.len() => {
            format!(" The map is large, so this is from a weighted sample of {}.", plural(origins, "place"))
        }
        _ => String::new(),
    };
    let caption = format!(
        "Random mixing ties people without regard to where they live, with the same populations.{sampled}{caveat}"
    );
    Figure::single("distances", "Ties by distance", caption, chart.draw())
}

fn by_hops(mut shares: [Vec<f64>; 2]) -> (Chart, [Vec<f64>; 2]) {
    let count = shares[0].len().max(shares[1].len()).max(1);
    let mut classes: Vec<String> = (0..count.min(MOST_HOPS + 1)).map(|hops| hops.to_string()).collect();
    if count > MOST_HOPS + 1 {
        classes[MOST_HOPS].push('+');
        for shares in shares.iter_mut().filter(|shares| shares.len() > MOST_HOPS) {
            let beyond = shares.drain(MOST_HOPS..).sum();
            shares.push(beyond);
        }
    }
    (Chart::new("Distance (borders crossed)", "Share of ties (%)").with_classes(classes), shares)
}
