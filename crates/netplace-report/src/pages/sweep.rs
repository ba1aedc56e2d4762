use netplace_io::outcome::Outcome;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::Table;
use netplace_io::wording::show_q;

use super::{at_q, pairs, percents, strongest};
use crate::chart::{Chart, Mark, points};
use crate::colour::{BLUE, INK, Ramp, VERMILION};
use crate::figure::Figure;
use crate::map::{Frame, Lines, Map};
use crate::scale::Spacing;

/// Each column, its title, its axis, and the factor to that unit.
const CURVES: [(&str, &str, &str, f64); 5] = [
    ("within_share", "Ties inside one place", "Share of ties (%)", 100.0),
    ("mean_hops", "Borders crossed", "Mean length of a tie (borders)", 1.0),
    ("mean_km", "Distance", "Mean length of a tie (km)", 1.0),
    ("mean_distance", "Distance", "Mean length of a tie (map units)", 1.0),
    ("misplaced_share", "People in the wrong place", "Share of people (%)", 100.0),
];

const SAME_STARS: &str = "The same stars are placed at every q. The line joins the network theory's values.";
const MISPLACED: &str = "The share of people who would have to move for each place to have its share of the \
            attractiveness. A star (a person and the friends placed with them) moves as a block, \
            the more so the higher q is, so a single run strays by chance (dots). Chance cancels \
            when populations are first averaged over the runs (rings). The theory predicts only \
            the shift that is left then, and the rings approach it with more runs.";

pub(super) fn figures(outcome: &Outcome, place_map: &PlaceMap) -> Option<Vec<Figure>> {
    let (sweep, populations, ties) =
        (outcome.table("sweep")?, outcome.table("populations")?, outcome.table("strongest")?);
    let values = sweep.numbers("q");
    let (all_pairs, their_q) = (pairs(ties), ties.numbers("q"));
    let frame = |&q: &f64| {
        let own = all_pairs.iter().zip(&*their_q).filter(|entry| *entry.1 == q).map(|entry| *entry.0);
        let ties = strongest(own.zip(at_q(ties, "ties", q)), (2 * place_map.places.count()).min(120));
        let within = percents(&at_q(populations, "within_share", q));
        Frame {
            label: label(q),
            facts: vec![("People", at_q(populations, "population", q)), ("Ties that stay inside (%)", within.clone())],
            values: within,
            lines: vec![Lines {
                name: format!("{} strongest pairs, wider for more ties", ties.len()),
                colour: VERMILION,
                dashed: false,
                ties,
            }],
            ..Frame::default()
        }
    };
    let map = Map::new(
        place_map,
        "A place's ties that stay inside it (%)",
        Ramp::Amount,
        Spacing::Linear,
        values.iter().map(frame).collect(),
    );
    // At the lowest q next to no tie stays inside, and the map is blank.
    let map = Map { opening: 0.75, ..map };
    let mut figures = vec![map.figure(
        "map",
        "From global to local",
        "The slider sets q. Colours and widths mean the same at every q.",
    )];

    for (name, title, axis, factor) in CURVES.into_iter().filter(|curve| sweep.column(curve.0).is_some()) {
        let [mean, low, high, theory] = ["", "_low", "_high", "_theory"]
            .map(|part| sweep.numbers(&format!("{name}{part}")).iter().map(|value| value * factor).collect::<Vec<_>>());
        let axis = axis.replace("map units", place_map.distance_unit());
        let chart = Chart::new("q, the chance of stopping before a step", &axis).reaching(0.0).band(
            "95% of runs",
            BLUE,
            &values,
            &low,
            &high,
        );
        let (chart, caption) = if name == "misplaced_share" {
            let of_mean = percents(&sweep.numbers("misplaced_share_of_mean"));
            let chart = chart.add("single runs, on average", Mark::Dots, BLUE, points(&values, &mean));
            let chart = chart.add("theory of mean populations", Mark::Line, INK, points(&values, &theory));
            (chart.add("mean populations of the runs", Mark::Rings, VERMILION, points(&values, &of_mean)), MISPLACED)
        } else {
            let chart = chart.add("theory", Mark::Line, INK, points(&values, &theory));
            (chart.add("simulated mean", Mark::Dots, BLUE, points(&values, &mean)), SAME_STARS)
        };
        figures.push(Figure::single(name, title, caption, chart.draw()));
    }
    figures.push(by_hops(outcome.table("hops")?, &values));
    Some(figures)
}

fn label(q: f64) -> String {
    format!("q = {}", show_q(q))
}

fn by_hops(table: &Table, values: &[f64]) -> Figure {
    let shown = values.len().min(5);
    let mut chart = Chart::new("Distance (borders crossed)", "Share of ties (%)").reaching(0.0);
    for at in 0..shown {
        let along = at as f64 / (shown - 1).max(1) as f64;
        let q = values[(along * (values.len() - 1) as f64).round() as usize];
        let mark = [Mark::Line, Mark::Dashed, Mark::Dotted][at % 3];
        chart = chart.add(
            &label(q),
            mark,
            &Ramp::Time.at(0.2 + 0.8 * along),
            points(&at_q(table, "hops", q), &percents(&at_q(table, "share", q))),
        );
    }
    Figure::single(
        "hops",
        "Ties by distance",
        format!("Simulated means, at {shown} of the {} values of q.", values.len()),
        chart.draw(),
    )
}
