use maud::html;
use netplace_io::outcome::{FDR_LEVEL, Outcome};
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{plural, rounded};

use super::{distances, keep_best, pairs, percents, strongest};
use crate::chart::{Chart, Mark};
use crate::colour::{BLUE, INK, OBSERVED, Ramp, VERMILION};
use crate::figure::Figure;
use crate::map::{Frame, Lines, Map};
use crate::scale::{Scale, Spacing};

const DRAWN: usize = 60;
const LISTED: usize = 15;

pub(super) fn figures(outcome: &Outcome, place_map: &PlaceMap) -> Option<Vec<Figure>> {
    let table = outcome.table("comparison")?;
    let (pairs, [observed, expected, z, p_value]) =
        (pairs(table), ["observed", "expected", "z", "p_value"].map(|column| table.numbers(column)));
    let sides = table.numbers("stands_out");
    // A result that was pickled before that column came has its false discovery rates alone.
    let by_fdr =
        |row: usize| f64::from(table.numbers("fdr")[row] <= FDR_LEVEL) * (observed[row] - expected[row]).signum();
    let side = |row: usize| sides.get(row).copied().unwrap_or_else(|| by_fdr(row));
    let rows = |sign: f64| (0..pairs.len()).filter(move |&row| side(row) == sign);
    // A pair that never had a tie in any run has no z.
    let surprise =
        |row: usize| if z[row].is_nan() { (observed[row] - expected[row]).abs() * 10.0 } else { z[row].abs() };

    let mut inside = [(); 3].map(|()| vec![f64::NAN; place_map.places.count()]);
    for (row, pair) in pairs.iter().enumerate().filter(|(_, [a, b])| a == b) {
        for (values, column) in inside.iter_mut().zip([&z, &observed, &expected]) {
            values[pair[0] as usize] = column[row];
        }
    }
    let lines = |sign: f64, words: &str, colour| {
        let ties = strongest(rows(sign).map(|row| (pairs[row], surprise(row))), DRAWN);
        let all = rows(sign).filter(|&row| pairs[row][0] != pairs[row][1]).count();
        let drawn = if ties.len() < all { format!(", {} drawn", ties.len()) } else { String::new() };
        Lines { name: format!("{words}: {}{drawn}", plural(all, "pair")), colour, dashed: sign < 0.0, ties }
    };
    let [values, seen, modelled] = inside;
    let frame = Frame {
        facts: vec![("Ties observed inside", seen), ("Expected", modelled), ("z", values.clone())],
        values,
        lines: vec![lines(1.0, "More than expected", VERMILION), lines(-1.0, "Fewer than expected", BLUE)],
        ..Frame::default()
    };
    let mut map =
        Map::new(place_map, "z-score of the ties inside a place", Ramp::Deviation, Spacing::Linear, vec![frame]);
    // The extra reach keeps the colours pale enough for lines to show on them.
    let reach = 1.5 * map.scale.ends[1].max(-map.scale.ends[0]).max(4.0);
    map.scale = Scale { ends: [-reach, reach], ..map.scale };
    let within = [1.0, -1.0].into_iter().flat_map(rows).filter(|&row| pairs[row][0] == pairs[row][1]).count();
    let caption = format!(
        "Lines join two places whose ties differ significantly from the model, wider for a larger z-score. The \
         summary's count also has {} whose ties inside do; those show as colours.",
        plural(within, "place")
    );

    let of = |sign: f64| rows(sign).map(|row| [expected[row], observed[row]]).collect();
    let chart = Chart::against("Expected (ties)", "Observed (ties)").spaced(Spacing::Counts, Spacing::Counts).add(
        "not significant",
        Mark::Dots,
        "#aaaaaa",
        of(0.0),
    );
    let chart =
        chart.add("more than expected", Mark::Pluses, VERMILION, of(1.0)).add("fewer", Mark::Rings, BLUE, of(-1.0));
    let mut figures: Vec<Figure> = by_distance(outcome).into_iter().collect();
    figures.push(Figure::single(
        "comparison",
        "Observed against expected",
        "Each mark is a pair of places.",
        chart.draw(),
    ));
    figures.push(map.figure("map", "Surprising pairs", caption));

    let mut listed = Vec::new();
    for row in rows(1.0).chain(rows(-1.0)) {
        keep_best(&mut listed, LISTED, row, surprise(row));
    }
    let body = html! { div.rows tabindex="0" { table {
        tr { @for name in ["Place", "Place", "Observed", "Expected", "z", "p-value"] { th scope="col" { (name) } } }
        @for &(row, _) in &listed { tr {
            @for place in pairs[row] { td { (place_map.describe(place as usize)) } }
            @for column in [&observed, &expected, &z, &p_value] { td { @if !column[row].is_nan() { (rounded(column[row]).replace('-', "−")) } } }
        } }
    } } };
    if !listed.is_empty() {
        let caption = "The table of the comparison has every pair.".into();
        figures.push(Figure { title: "The most surprising".into(), caption, body, wide: true, files: Vec::new() });
    }
    figures.extend(distances::target_and_achieved(outcome));
    Some(figures)
}

fn by_distance(outcome: &Outcome) -> Option<Figure> {
    let table = outcome.table("profile")?;
    let mut chart =
        distances::of_table(outcome, table, &[["observed", "observed", OBSERVED], ["expected", "model", BLUE]]);
    let [low, high] = ["expected_low", "expected_high"].map(|column| percents(&table.numbers(column)));
    for (class, (low, high)) in low.into_iter().zip(high).enumerate() {
        let (name, middle) = (if class == 0 { "95% of runs" } else { "" }, class as f64 + 0.2);
        chart = chart.add(name, Mark::Line, INK, vec![[middle, low], [middle, high]]);
    }
    Some(Figure::single(
        "profile",
        "Ties by distance",
        "The observed shares, beside the mean of the runs.",
        chart.draw(),
    ))
}
