use netplace_io::outcome::Outcome;
use netplace_io::table::Table;

use super::{distances, pairs, some_rows};
use crate::chart::{Chart, Mark, Points, points};
use crate::colour::{BLUE, INK, OBSERVED, VERMILION};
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
        let chart =
            distances::of_table(outcome, profile, &[["observed", "observed", OBSERVED], [name, "fitted", BLUE]]);
        chart.headed(format!("{name}: overlaps {:.1}% pair by pair", 100.0 * overlap)).draw()
    };
    let caption = format!("The best first: {}.", laws.texts("law").join("; "));
    let panels = laws.texts("name").into_iter().zip(overlaps.iter()).map(panel).collect();
    Some(Figure::grid("laws", "Each law by distance", caption, panels, 2))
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

/// A cubic between the points around `x`. Its slopes are a parabola's, held back where it would overshoot (Hyman, 1983).
fn smoothed(known: &[[f64; 2]], x: f64) -> f64 {
    if known.len() < 2 {
        return known[0][1];
    }
    let width = |left: usize| known[left + 1][0] - known[left][0];
    let secant = |left: usize| (known[left + 1][1] - known[left][1]) / width(left);
    let slope = |at: usize| {
        let (before, after) = (at.saturating_sub(1), at.min(known.len() - 2));
        let weighted = (secant(before) * width(after) + secant(after) * width(before)) / (width(before) + width(after));
        let most = 3.0 * secant(before).abs().min(secant(after).abs());
        weighted.min(most).max(-most)
    };
    let left = known.partition_point(|point| point[0] < x).clamp(1, known.len() - 1) - 1;
    let along = (x - known[left][0]) / width(left);
    let bend = (1.0 - along) * (slope(left) - secant(left)) - along * (slope(left + 1) - secant(left));
    known[left][1] + width(left) * along * (secant(left) + (1.0 - along) * bend)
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
    use super::smoothed;

    #[test]
    fn a_parabola_is_drawn_as_one_and_a_plunge_makes_no_bump() {
        let parabola = |x: f64| -3.0 * (x - 0.4).powi(2);
        let known = [0.0, 0.1, 0.4, 0.6, 0.7, 1.0].map(|x| [x, parabola(x)]);
        for x in [0.15, 0.3, 0.55, 0.65] {
            assert!((smoothed(&known, x) - parabola(x)).abs() < 1e-12);
        }
        let plunging = [[0.7, -5.0], [0.8, -12.0], [0.9, -20.0], [1.0, -9000.0]];
        let heights: Vec<f64> = (70..=100).map(|step| smoothed(&plunging, f64::from(step) / 100.0)).collect();
        assert!(heights.is_sorted_by(|earlier, later| earlier >= later));
    }
}
