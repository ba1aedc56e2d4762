use std::collections::BTreeMap;

use maud::html;
use netplace::{Network, Tie};
use netplace_io::outcome::{Outcome, PAPER_QS};
use netplace_io::table::Table;

use super::{at_q, course, pairs};
use crate::chart::{Chart, Mark, Points, points};
use crate::colour::{BLUE, GREEN, INK, ORANGE, PURPLE, VERMILION};
use crate::figure::{Figure, Panel, px};
use crate::map::layout;
use crate::scale::Spacing;

const PLACE_COLOURS: [&str; 4] = [BLUE, ORANGE, GREEN, PURPLE];

pub(super) fn figures(outcome: &Outcome) -> Option<Vec<Figure>> {
    let trajectory = outcome.table("trajectory")?;
    let (networks, theories, sizes) =
        (trajectory.texts("network"), trajectory.texts("theory"), trajectory.numbers("nodes"));
    let course = |kind: &str, name: &str| {
        let simulated = |chart: Chart, column: &str| {
            let marks = [(1000.0, Mark::Rings, BLUE), (2000.0, Mark::Crosses, GREEN), (3000.0, Mark::Pluses, PURPLE)];
            marks.into_iter().enumerate().fold(chart, |chart, (at, (size, mark, colour))| {
                let points = course::series(trajectory, column, |row| {
                    networks[row] == kind && sizes[row] == size && theories[row] == "simulated"
                });
                chart.add(&format!("N = {size}"), mark, colour, course::spaced_out(points, at))
            })
        };
        let caption = "Marks are simulations at three sizes. Lines are the theories at N = 3000.";
        let title = format!("The course of the assignment on {name} networks");
        course::figure(
            &format!("course_{kind}"),
            &title,
            caption,
            trajectory,
            |row| networks[row] == kind && sizes[row] == 3000.0,
            simulated,
        )
    };
    let (populations, ties) = (outcome.table("populations")?, outcome.table("ties")?);
    Some(vec![
        example(outcome)?,
        outcomes(populations, ties),
        errors(ties),
        course("er", "Erdős–Rényi"),
        course("ba", "Barabási–Albert"),
    ])
}

fn outcomes(populations: &Table, ties: &Table) -> Figure {
    let kinds = [
        (populations, "attractiveness", ["Attractiveness, f", "Population (people)"], Spacing::Linear),
        (ties, "attractiveness_product", ["Product of the two places' f", "Ties between two places"], Spacing::Log),
    ];
    let panel = |(at, letter): (usize, char)| {
        let ((table, across, [x, y], spacing), q) = (kinds[at % kinds.len()], PAPER_QS[at / kinds.len()]);
        let series = |column: &str| points(&at_q(table, across, q), &at_q(table, column, q));
        let chart = Chart::new(x, y).spaced(spacing, spacing).headed(format!("({letter}) q = {q}"));
        let chart = chart.add("simulated", Mark::Rings, BLUE, series("simulated"));
        chart.add("the paper's theory", Mark::Specks, INK, series("paper")).draw()
    };
    let panels = (0..kinds.len() * PAPER_QS.len()).zip('a'..).map(panel).collect();
    let caption = "Erdős–Rényi networks of 1,000 people with p = 0.01, on a Voronoi map of 50 places: \
            simulated means beside the paper's theory.";
    Figure::grid("populations_and_ties", "Populations and ties", caption, panels, 2)
}

/// The theories lie too close to be told apart on the paper's axes.
fn errors(ties: &Table) -> Figure {
    let panel = |(q, letter): (f64, char)| {
        let (simulated, exact) = (at_q(ties, "simulated", q), at_q(ties, "network", q));
        let chart =
            Chart::new("Expected ties of a pair", "Theory less simulation (%)").spaced(Spacing::Log, Spacing::Linear);
        let mut chart = chart.headed(format!("({letter}) q = {q}")).reaching(-5.0).reaching(5.0);
        for (name, mark, colour) in
            [("network", Mark::Line, INK), ("degree", Mark::Dotted, GREEN), ("paper", Mark::Dashed, VERMILION)]
        {
            chart = chart.add(name, mark, colour, errors_by_size(&exact, &at_q(ties, name, q), &simulated));
        }
        chart.draw()
    };
    let caption =
        "Not in the paper: the error of each theory, summed over pairs of like size that expect a tie or more.";
    Figure::grid(
        "errors",
        "Where the theories differ",
        caption,
        PAPER_QS.into_iter().zip('a'..).map(panel).collect(),
        2,
    )
}

/// Pairs are grouped by their exact expectation. By their simulated mean, the groups would pick up its noise.
fn errors_by_size(exact: &[f64], theory: &[f64], simulated: &[f64]) -> Points {
    let mut groups = BTreeMap::<u32, [f64; 2]>::new();
    for pair in (0..exact.len()).filter(|&pair| exact[pair] >= 1.0) {
        let [in_theory, in_runs] = groups.entry((exact[pair] as u32).ilog2()).or_default();
        *in_theory += theory[pair];
        *in_runs += simulated[pair];
    }
    let point = |(doublings, [in_theory, in_runs]): (u32, [f64; 2])| {
        [1.5 * f64::from(1 << doublings), 100.0 * (in_theory / in_runs - 1.0)]
    };
    groups.into_iter().map(point).collect()
}

/// A circle: its place, radius, colour and text.
type Disc = ([f64; 2], f64, &'static str, String);

fn drawing(heading: &str, discs: &[Disc], ties: impl Iterator<Item = (Tie, f64, String)>) -> Panel {
    let content = html! {
        text x="8" y="17" font-weight="bold" { (heading) }
        @for (tie, width, label) in ties {
            @let [[x, y], [far_x, far_y]] = tie.map(|end| discs[end as usize].0);
            // Ties that pass over other places arch over them.
            @let rise = if label.is_empty() { 0.0 } else { 0.9 * ((far_x - x).abs() - 110.0) };
            path d={ "M" (x) " " (y) "Q" (px(x.midpoint(far_x))) " " (px(y.midpoint(far_y) - rise)) " " (far_x) " " (far_y) } fill="none" stroke="#999" stroke-width=(px(width)) {}
            text x=(px(x.midpoint(far_x))) y=(px(y - rise / 2.0 - width / 2.0 - 5.0)) text-anchor="middle" { (label) }
        }
        @for ([x, y], radius, colour, label) in discs {
            circle cx=(x) cy=(y) r=(px(*radius)) fill=(colour) stroke=(INK) stroke-width=".6" {}
            @for (line, at) in label.lines().zip(0..) { text x=(x) y=(y + 56.0 + 16.0 * f64::from(at)) text-anchor="middle" { (line) } }
        }
    };
    Panel { size: [460.0, 330.0], label: heading.into(), content }
}

fn example(outcome: &Outcome) -> Option<Figure> {
    let table = |name: &str| outcome.table(&format!("example_{name}"));
    let edges = |table: &Table| {
        table.indices("source").iter().zip(&*table.indices("target")).map(|(&a, &b)| [a, b]).collect::<Vec<Tie>>()
    };
    let (friends, borders, assignment, places, ties) = (
        edges(table("network")?),
        edges(table("borders")?),
        table("assignment")?,
        table("populations")?,
        table("ties")?,
    );
    let spots = layout(&Network::from_ties(friends.iter().map(|&[a, b]| (i64::from(a), i64::from(b)))));
    let size = [0, 1].map(|axis| spots.iter().map(|spot| spot[axis].abs()).fold(1e-9, f64::max));
    let spot = |node: usize| [px(20.0 + 420.0 * spots[node][0] / size[0]), px(36.0 - 280.0 * spots[node][1] / size[1])];
    let (homes, sources) = (assignment.indices("place"), assignment.indices("source"));
    let people = |style: &dyn Fn(usize) -> (f64, &'static str)| {
        (0..spots.len()).map(|node| (spot(node), style(node).0, style(node).1, String::new())).collect::<Vec<Disc>>()
    };
    let plain = |ties: &[Tie]| ties.iter().map(|&tie| (tie, 1.0, String::new())).collect::<Vec<_>>().into_iter();

    let (shares, populations) = (places.numbers("attractiveness"), places.numbers("population"));
    let counts: Vec<(Tie, f64)> = pairs(ties).into_iter().zip(ties.numbers("ties").iter().copied()).collect();
    let inside = |place: usize| counts.iter().find(|entry| entry.0 == [place as u32; 2]).map_or(0.0, |entry| entry.1);
    let place = |place: usize, share: f64, label: String| {
        ([65.0 + 110.0 * place as f64, 190.0], 52.0 * share.sqrt(), PLACE_COLOURS[place], label)
    };
    let map: Vec<Disc> = (0..shares.len()).map(|at| place(at, shares[at], format!("f = {:.1}", shares[at]))).collect();
    let filled = |at: usize| {
        place(
            at,
            populations[at] / spots.len() as f64,
            format!("{} people\n{} ties inside", populations[at], inside(at)),
        )
    };
    let between = counts.iter().filter(|([a, b], _)| a != b).map(|&(pair, ties)| (pair, 0.6 * ties, ties.to_string()));
    let panels = vec![
        drawing("(a) The social network", &people(&|_| (4.0, "#cccccc")), plain(&friends)),
        drawing("(b) The map", &map, plain(&borders)),
        drawing(
            "(c) Each person's place",
            &people(&|node| {
                (if sources[node] as usize == node { 6.0 } else { 3.8 }, PLACE_COLOURS[homes[node] as usize])
            }),
            plain(&friends),
        ),
        drawing("(d) The embedded network", &(0..shares.len()).map(filled).collect::<Vec<_>>(), between),
    ];
    Some(Figure::grid(
        "example",
        "A small example",
        "100 people on 4 places at q = 0.5. In panel c the larger circles are sources. In panel d numbers count ties.",
        panels,
        2,
    ))
}
