use maud::html;
use netplace_io::atlas::Atlas;
use netplace_io::outcome::{FDR_LEVEL, Outcome};
use netplace_io::wording::{count, rounded};

use super::{keep_best, pairs, strongest};
use crate::chart::{Chart, Mark};
use crate::colour::{BLUE, Ramp, VERMILION};
use crate::figure::Figure;
use crate::map::{Frame, Lines, Map};
use crate::scale::{Scale, Spacing};

const DRAWN: usize = 60;
const LISTED: usize = 15;

pub(super) fn figures(outcome: &Outcome, atlas: &Atlas) -> Option<Vec<Figure>> {
    let table = outcome.table("comparison")?;
    let (pairs, [observed, expected, z, fdr]) =
        (pairs(table), ["observed", "expected", "z", "fdr"].map(|column| table.numbers(column)));
    let side = |row: usize| if fdr[row] <= FDR_LEVEL { (observed[row] - expected[row]).signum() } else { 0.0 };
    let rows = |sign: f64| (0..pairs.len()).filter(move |&row| side(row) == sign);
    // A pair that never had a tie in any run has no z.
    let surprise =
        |row: usize| if z[row].is_nan() { (observed[row] - expected[row]).abs() * 10.0 } else { z[row].abs() };

    let mut inside = [(); 3].map(|()| vec![f64::NAN; atlas.places.count()]);
    for (row, pair) in pairs.iter().enumerate().filter(|(_, [a, b])| a == b) {
        inside
            .iter_mut()
            .zip([&z, &observed, &expected])
            .for_each(|(values, column)| values[pair[0] as usize] = column[row]);
    }
    let lines = |sign: f64, words: &str, colour| {
        let ties = strongest(rows(sign).map(|row| (pairs[row], surprise(row))), DRAWN);
        let all = rows(sign).filter(|&row| pairs[row][0] != pairs[row][1]).count();
        Lines { name: format!("{words}: {} of {} pairs", ties.len(), count(all)), colour, dashed: sign < 0.0, ties }
    };
    let [values, seen, modelled] = inside;
    let frame = Frame {
        facts: vec![("Ties observed inside", seen), ("Expected", modelled), ("z", values.clone())],
        values,
        lines: vec![lines(1.0, "More than expected", VERMILION), lines(-1.0, "Fewer than expected", BLUE)],
        ..Frame::default()
    };
    let mut map = Map::new(atlas, "z-score of the ties inside a place", Ramp::Deviation, Spacing::Linear, vec![frame]);
    // The extra reach keeps the colours pale enough for lines to show on them.
    let reach = 1.5 * map.scale.ends[1].max(-map.scale.ends[0]).max(4.0);
    map.scale = Scale { ends: [-reach, reach], ..map.scale };
    let caption =
        "Lines join the pairs that stand out most at a false discovery rate of 5%, wider for a larger z-score.";

    let of = |sign: f64| rows(sign).map(|row| [expected[row], observed[row]]).collect();
    let chart = Chart::against("Expected (ties)", "Observed (ties)").spaced(Spacing::Counts, Spacing::Counts).add(
        "as expected",
        Mark::Dots,
        "#aaaaaa",
        of(0.0),
    );
    let chart = chart.add("more", Mark::Pluses, VERMILION, of(1.0)).add("fewer", Mark::Rings, BLUE, of(-1.0));
    let mut figures = vec![
        map.figure("map", "Surprising pairs", caption),
        Figure::single("comparison", "Observed against expected", "Each mark is a pair of places.", chart.draw()),
    ];

    let mut listed = Vec::new();
    rows(1.0).chain(rows(-1.0)).for_each(|row| keep_best(&mut listed, LISTED, row, surprise(row)));
    let body = html! { div.rows tabindex="0" { table {
        tr { @for name in ["Place", "Place", "Observed", "Expected", "z", "FDR"] { th scope="col" { (name) } } }
        @for &(row, _) in &listed { tr {
            @for place in pairs[row] { td { (atlas.describe(place as usize)) } }
            @for column in [&observed, &expected, &z, &fdr] { td { @if !column[row].is_nan() { (rounded(column[row]).replace('-', "−")) } } }
        } }
    } } };
    let caption = "The table of the comparison has every pair.".into();
    figures.extend((!listed.is_empty()).then(|| Figure {
        title: "The most surprising".into(),
        caption,
        body,
        wide: true,
        files: Vec::new(),
    }));
    Some(figures)
}
