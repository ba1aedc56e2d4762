//! `embed` and `expect`.

use netplace::Tie;
use netplace::internal::{Profile, Ruler};
use netplace_io::atlas::Atlas;
use netplace_io::outcome::Outcome;
use netplace_io::wording::{count, plural, rounded};

use super::{course, keep_best, pairs, percents, strongest};
use crate::chart::{Chart, Mark, points};
use crate::colour::{BLUE, GREY, Ramp, VERMILION};
use crate::figure::Figure;
use crate::map::{Frame, Lines, Map};
use crate::scale::Spacing;

pub(super) fn figures(outcome: &Outcome, atlas: &Atlas) -> Option<Vec<Figure>> {
    let people = outcome.table("populations")?.numbers("population");
    let ties = outcome.table("ties").map(|table| (pairs(table), table.numbers("ties")));
    let ties = ties.as_ref().map(|(pairs, counts)| pairs.iter().copied().zip(counts.iter().copied()));
    let kind = match outcome.record.number("runs") {
        Some(1.0) => "Realised",
        Some(_) => "Mean",
        None => "Expected",
    };
    let partial = if outcome.record.number("min_ties").is_some() {
        " Pairs with fewer ties than --min-ties are not counted."
    } else {
        ""
    };
    let (map, distances) = rayon::join(
        || map(atlas, &people, ties.clone(), kind, partial),
        || ties.clone().map(|ties| distances(atlas, &people, ties, partial)),
    );

    let total: f64 = people.iter().sum();
    let intended: Vec<f64> = atlas.places.attractiveness().iter().map(|share| share * total).collect();
    let chart = Chart::against("Intended population (people)", &format!("{kind} population (people)"));
    let caption = "Each dot is a place. Intended is its share of the attractiveness. Walks move people from that; calibration corrects it.";
    let populations = Figure::single(
        "populations",
        "Populations",
        caption,
        chart.add("place", Mark::Dots, BLUE, points(&intended, &people)).draw(),
    );

    let mut figures = vec![map, populations];
    figures.extend(distances);
    figures.extend(against_theory(outcome, &people));
    figures.extend(outcome.table("trajectory").map(course::of_one_network));
    Some(figures)
}

fn map(
    atlas: &Atlas,
    people: &[f64],
    ties: Option<impl Iterator<Item = (Tie, f64)> + Clone>,
    kind: &str,
    partial: &str,
) -> Figure {
    let mut frame = Frame { values: people.to_vec(), facts: vec![("People", people.to_vec())], ..Frame::default() };
    let (mut partners, mut caption) = (vec![Vec::new(); people.len()], "Places are coloured by population.".to_owned());
    if let Some(ties) = ties {
        let (mut inside, mut outside, mut linked) = (vec![0.0; people.len()], vec![0.0; people.len()], 0usize);
        for ([a, b], ties) in ties.clone() {
            linked += usize::from(a != b);
            if a == b {
                inside[a as usize] = ties;
                continue;
            }
            for (place, other) in [(a as usize, b), (b as usize, a)] {
                outside[place] += ties;
                keep_best(&mut partners[place], 3, other, ties);
            }
        }
        frame.facts.extend([("Ties inside", inside), ("Ties to other places", outside)]);
        let ties = strongest(ties, (2 * people.len()).min(120));
        if let (Some(first), Some(last)) = (ties.first(), ties.last()) {
            caption += &format!(
                " Lines join the {} strongest of {} with ties, wider for more.{partial}",
                count(ties.len()),
                plural(linked, "pair")
            );
            let name = format!("{} strongest pairs: {} to {} ties", ties.len(), rounded(last.1), rounded(first.1));
            frame.lines.push(Lines { name, colour: VERMILION, dashed: false, ties });
        }
    }
    let quantity = format!("{kind} population (people)");
    Map { partners, ..Map::new(atlas, &quantity, Ramp::Amount, Spacing::Fitting, vec![frame]) }.figure(
        "map",
        "Where people live",
        caption,
    )
}

fn distances(atlas: &Atlas, people: &[f64], ties: impl Iterator<Item = (Tie, f64)>, partial: &str) -> Figure {
    let (ruler, mut profile) = (Ruler::new(&atlas.places), Profile::default());
    ties.for_each(|(pair, ties)| ruler.add(&mut profile, pair, ties));
    let profiles = [profile, ruler.random_mixing(people)];
    let (chart, [model, random]) = match ruler.length_bounds() {
        Some(bounds) => {
            let unit = atlas.distance_unit();
            let used = profiles[1].shares_by_length().iter().rposition(|&share| share > 0.0).map_or(1, |last| last + 1);
            let chart = Chart::new(&format!("Distance, up to ({unit}); 0 is the same place"), "Share of ties (%)");
            (
                chart.with_classes(bounds[..used].iter().map(|&bound| rounded(bound)).collect()),
                profiles.map(|profile| profile.shares_by_length()[..used].to_vec()),
            )
        }
        None => (
            Chart::new("Distance (borders crossed)", "Share of ties (%)"),
            profiles.map(|profile| profile.shares_by_hops()),
        ),
    };
    let series =
        |shares: &[f64]| percents(shares).into_iter().zip(0..).map(|(share, at)| [f64::from(at), share]).collect();
    let chart = chart.reaching(0.0).add("random mixing", Mark::Dashed, GREY, series(&random));
    let chart = chart.add("model", Mark::Line, BLUE, series(&model)).add("", Mark::Dots, BLUE, series(&model));
    let sampled = match ruler.origins().len() {
        origins if origins < people.len() => {
            format!(" The map is large, so this is from a weighted sample of {}.", plural(origins, "place"))
        }
        _ => String::new(),
    };
    let caption = format!(
        "Random mixing ties people without regard to where they live, with the same populations.{sampled}{partial}"
    );
    Figure::single("distances", "Ties by distance", caption, chart.draw())
}

fn against_theory(outcome: &Outcome, people: &[f64]) -> Option<Figure> {
    let (theory, ties) = (outcome.table("theory_populations")?.numbers("theory"), outcome.table("theory_ties")?);
    let populations = Chart::against("Theory (people)", "Simulated mean (people)").headed("(a) Populations").add(
        "place",
        Mark::Dots,
        BLUE,
        points(&theory, people),
    );
    let pairs = Chart::against("Theory (ties)", "Simulated mean (ties)").headed("(b) Ties");
    let pairs =
        pairs.add("pair of places", Mark::Dots, BLUE, points(&ties.numbers("theory"), &ties.numbers("simulated")));
    let (shown, all) = (ties.rows(), outcome.table("ties")?.rows());
    let sample = if shown < all {
        format!(
            " Panel b has {} of the {} with ties: those of evenly spaced places.",
            count(shown),
            plural(all, "pair")
        )
    } else {
        String::new()
    };
    let caption =
        format!("The network theory is exact, so the scatter is sampling noise, which shrinks with more runs.{sample}");
    Some(Figure::grid("theory", "Simulation against theory", caption, vec![populations.draw(), pairs.draw()], 2))
}
