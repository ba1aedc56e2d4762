//! The pairs of places that the main map joins, and the words that say how they were chosen.

use netplace::Tie;
use netplace_io::outcome::Outcome;
use netplace_io::wording::{count, percent, plural};

use crate::excess::{LEAST_RATIO, LEVEL, Pair, RandomMixing};

const MOST_DRAWN_TIES: usize = 600;

pub struct Joined {
    /// Each pair with its ties beyond those of random mixing.
    pub ties: Vec<(Tie, f64)>,
    pub caption: String,
}

/// `None` for a result without a map or a table of ties.
pub fn joined(outcome: &Outcome) -> Option<Joined> {
    outcome.map.as_ref()?;
    let (table, people) = (outcome.table("ties")?, outcome.table("populations")?.numbers("population"));
    let ([a, b], [means, sds]) =
        (["place_a", "place_b"].map(|end| table.indices(end)), ["ties", "sd"].map(|name| table.numbers(name)));
    let pair = |row: usize| Pair { places: [a[row], b[row]], mean: means[row], sd: *sds.get(row).unwrap_or(&0.0) };
    let (pairs, number) = ((0..table.rows()).map(pair), |key| outcome.record.number(key));
    let mean_degree = || Some(2.0 * number("edges")? / number("nodes")?);
    let least_degree = number("min_ties").filter(|&least| least > 0.0).and_then(|_| mean_degree()).unwrap_or(0.0);

    let mixing = RandomMixing::new(pairs.clone(), &people, least_degree);
    let mut ties = mixing.exceeded_by(pairs, number("runs"));
    let found = ties.len();
    ties.truncate((2 * people.len()).min(MOST_DRAWN_TIES));
    Some(Joined { caption: caption(ties.len(), found, mixing.possible_pairs(), number("runs")), ties })
}

fn caption(drawn: usize, found: usize, possible: usize, runs: Option<f64>) -> String {
    let claim = format!(
        "{}over {LEAST_RATIO} times the ties of random mixing, given each place's tie ends and residents",
        if runs.is_some() { "a significant excess and " } else { "" }
    );
    let basis = match runs {
        None => "expected ties have no noise, and need no test".into(),
        Some(runs) => format!(
            "{}, with Holm's correction at {} for {}",
            if runs > 1.0 { "one-sided quasi-Poisson tests of the sums over runs" } else { "one-sided Poisson tests" },
            percent(LEVEL),
            plural(possible, "possible pair")
        ),
    };
    let clearest = if drawn < found { format!("{} clearest of the ", count(drawn)) } else { String::new() };
    match found {
        0 => format!("No pair of places has {claim} ({basis})."),
        _ => format!(
            "Lines join the {clearest}{} with {claim} ({basis}). A wider line is a larger excess.",
            plural(found, "pair")
        ),
    }
}
