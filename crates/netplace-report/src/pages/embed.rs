//! `embed` and `expect`.

use netplace::Tie;
use netplace_io::outcome::Outcome;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{count, plural, rounded};

use super::{Joined, course, distances, joined, keep_best, pairs, strata};
use crate::chart::{Chart, Mark, points};
use crate::colour::{BLUE, Ramp, VERMILION};
use crate::figure::Figure;
use crate::map::{Frame, Lines, Map};
use crate::scale::Spacing;

/// How many partners the page knows for all places together, and the bounds on that for each.
const ALL_PARTNERS: usize = 100_000;
const PARTNERS_EACH: [usize; 2] = [4, 60];

pub(super) fn figures(outcome: &Outcome, place_map: &PlaceMap) -> Option<Vec<Figure>> {
    let people = outcome.table("populations")?.numbers("population");
    let ties = outcome.table("ties").map(|table| (pairs(table), table.numbers("ties")));
    let ties = ties.as_ref().map(|(pairs, counts)| pairs.iter().copied().zip(counts.iter().copied()));
    let kind = match outcome.record.number("runs") {
        Some(1.0) => "Realised",
        Some(_) => "Mean",
        None => "Expected",
    };
    let partial = if outcome.record.number("min_ties").is_some() {
        " Pairs with too few ties to be in the table are not counted."
    } else {
        ""
    };
    let settled = distances::target_and_achieved(outcome);
    let (map, by_distance) = rayon::join(
        || map(outcome, place_map, &people, ties.clone(), kind, partial),
        || {
            ties.clone()
                .filter(|_| settled.is_none())
                .map(|ties| distances::against_random_mixing(place_map, &people, ties, partial))
        },
    );

    let total: f64 = people.iter().sum();
    let intended: Vec<f64> = place_map.places.attractiveness().iter().map(|share| share * total).collect();
    let chart = Chart::against("Intended population (people)", &format!("{kind} population (people)"));
    let chart = chart.add("place", Mark::Dots, BLUE, points(&intended, &people));
    let populations = Figure::single(
        "populations",
        "Populations",
        "Each dot is a place. Intended is its share of the attractiveness.",
        chart.draw(),
    );

    let mut figures = match settled {
        Some(settled) => vec![settled, populations, map],
        None => vec![map, populations],
    };
    figures.extend(strata::target_and_achieved(outcome));
    figures.extend(by_distance);
    figures.extend(against_theory(outcome, &people));
    figures.extend(outcome.table("trajectory").map(course::of_one_network));
    Some(figures)
}

fn map(
    outcome: &Outcome,
    place_map: &PlaceMap,
    people: &[f64],
    ties: Option<impl Iterator<Item = (Tie, f64)>>,
    kind: &str,
    partial: &str,
) -> Figure {
    let mut frame = Frame { values: people.to_vec(), facts: vec![("People", people.to_vec())], ..Frame::default() };
    let (mut partners, mut caption) = (Vec::new(), "Places are coloured by population.".to_owned());
    if let Some((ties, Joined { ties: drawn, caption: of_lines })) = ties.zip(joined(outcome)) {
        let (mut inside, mut outside) = (vec![0.0; people.len()], vec![0.0; people.len()]);
        let most_partners = (ALL_PARTNERS / people.len()).clamp(PARTNERS_EACH[0], PARTNERS_EACH[1]);
        partners.resize(people.len(), Vec::new());
        for ([a, b], ties) in ties {
            if a == b {
                inside[a as usize] = ties;
                continue;
            }
            for (place, other) in [(a as usize, b), (b as usize, a)] {
                outside[place] += ties;
                keep_best(&mut partners[place], most_partners, other, ties);
            }
        }
        frame.facts.extend([("Ties inside", inside), ("Ties to other places", outside)]);
        caption += &format!(
            " {of_lines} A click shows up to {most_partners} places that a place has most ties with.{partial}"
        );
        if let Some(most) = drawn.iter().map(|tie| tie.1).max_by(f64::total_cmp) {
            let name = format!("Ties beyond random mixing: up to {}", rounded(most));
            frame.lines.push(Lines { name, colour: VERMILION, dashed: false, ties: drawn });
        }
    }
    let quantity = format!("{kind} population (people)");
    let map = Map { partners, ..Map::new(place_map, &quantity, Ramp::Amount, Spacing::Fitting, vec![frame]) };
    map.figure("map", "Where people live", caption)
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
