use netplace_io::outcome::Outcome;
use netplace_io::table::Table;

use super::{distances, pairs, some_rows};
use crate::chart::{Chart, Mark, Points, points};
use crate::colour::{BLUE, INK, PALE, VERMILION};
use crate::figure::Figure;
use crate::scale::Spacing;

/// The curve is shown for so many widths of the interval to either side of it.
const SHOWN_WIDTHS: f64 = 1.5;
const CURVE_POINTS: u32 = 160;

pub(super) fn figures(outcome: &Outcome) -> Option<Vec<Figure>> {
    let mut figures: Vec<Figure> = laws(outcome).into_iter().collect();
    figures.extend([likelihood(outcome)?, fitted(outcome.table("fitted")?)]);
    Some(figures)
}

fn laws(outcome: &Outcome) -> Option<Figure> {
    let (laws, profile) = (outcome.table("laws")?, outcome.table("profile")?);
    let overlaps = laws.numbers("overlap");
    let panel = |(name, overlap): (&str, &f64)| {
        let chart = distances::of_table(outcome, profile, &[["observed", "observed", PALE], [name, "fitted", BLUE]]);
        chart.headed(format!("{name}: overlaps {:.1}% pair by pair", 100.0 * overlap)).draw()
    };
    let caption = format!("The best first: {}.", laws.texts("law").join("; "));
    let panels = laws.texts("name").into_iter().zip(overlaps.iter()).map(panel).collect();
    Some(Figure::grid("laws", "Each law by distance", caption, panels, 3))
}

fn likelihood(outcome: &Outcome) -> Option<Figure> {
    let table = outcome.table("likelihood")?;
    let [q, low, high] =
        [outcome.record.number("q")?, outcome.record.number("q_low")?, outcome.record.number("q_high")?];
    let mut known = points(&table.numbers("q"), &table.numbers("log_likelihood"));
    known.retain(|point| point[1].is_finite());
    let best = known.iter().map(|point| point[1]).fold(f64::MIN, f64::max);

    // Farther out the curve plunges, and would flatten its top.
    let reach = SHOWN_WIDTHS * (high - low).max(1e-6);
    let (first, last) = ((low - reach).max(known.first()?[0]), (high + reach).min(known.last()?[0]));
    let steps = (0..=CURVE_POINTS).map(|step| first + (last - first) * f64::from(step) / f64::from(CURVE_POINTS));
    let mut curve: Points = steps.map(|q| [q, (smoothed(&known, q) - best).min(0.0)]).collect();
    curve.retain(|point| point[1] > -50.0);
    let floor = curve.iter().map(|point| point[1]).fold(-1.0, f64::min);

    let chart = Chart::new("q, the chance of stopping before a step", "Scaled log-likelihood, less its maximum")
        .band("95% interval", BLUE, &[low, high], &[floor; 2], &[0.0; 2])
        .add("", Mark::Line, INK, curve)
        .add(&format!("q = {q:.3}"), Mark::Dots, BLUE, vec![[q, 0.0]]);
    let caption = "Near its top. Ties are not independent, so the log-likelihood is divided by their dispersion.";
    Some(Figure::single("likelihood", "The likelihood of q", caption, chart.draw()))
}

/// A blend of the two parabolas through the points around `x`, which is smooth, and exact for a parabola.
fn smoothed(known: &[[f64; 2]], x: f64) -> f64 {
    if known.len() < 3 {
        return known[0][1];
    }
    let parabola = |middle: usize| {
        let [a, b, c] = [0, 1, 2].map(|at| known[middle.clamp(1, known.len() - 2) - 1 + at]);
        let slopes = [(b[1] - a[1]) / (b[0] - a[0]), (c[1] - b[1]) / (c[0] - b[0])];
        a[1] + (x - a[0]) * (slopes[0] + (x - b[0]) * (slopes[1] - slopes[0]) / (c[0] - a[0]))
    };
    let right = known.partition_point(|point| point[0] < x).clamp(1, known.len() - 1);
    let along = (x - known[right - 1][0]) / (known[right][0] - known[right - 1][0]);
    (1.0 - along) * parabola(right - 1) + along * parabola(right)
}

fn fitted(table: &Table) -> Figure {
    let pairs = pairs(table);
    let of = |inside: bool| {
        let column = |name: &str| some_rows(table, name, |row| (pairs[row][0] == pairs[row][1]) == inside);
        points(&column("fitted"), &column("observed"))
    };
    let chart = Chart::against("Fitted (ties)", "Observed (ties)")
        .spaced(Spacing::Counts, Spacing::Counts)
        .add("between two places", Mark::Dots, BLUE, of(false))
        .add("inside one", Mark::Crosses, VERMILION, of(true));
    Figure::single(
        "fitted",
        "Observed against fitted",
        "Each mark is a pair of places, under the fit of q.",
        chart.draw(),
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_parabola_is_drawn_as_one_however_few_its_points() {
        let parabola = |x: f64| -3.0 * (x - 0.4).powi(2);
        let known = [0.0, 0.1, 0.5, 0.6, 1.0].map(|x| [x, parabola(x)]);
        for x in [0.0, 0.05, 0.4, 0.55, 0.9] {
            assert!((super::smoothed(&known, x) - parabola(x)).abs() < 1e-12);
        }
    }
}
