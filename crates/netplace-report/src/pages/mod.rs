//! The figures of each command.

mod calibrate;
mod compare;
mod course;
mod curves;
mod distances;
mod embed;
mod fit;
mod joined;
mod reproduce;
mod spread;
mod strata;
mod sweep;

pub use joined::{Joined, joined};
use netplace::Tie;
use netplace_io::outcome::Outcome;
use netplace_io::table::Table;

use crate::figure::Figure;

pub(crate) fn figures(outcome: &Outcome) -> Vec<Figure> {
    let Some(place_map) = outcome.map.as_deref() else { return reproduce::figures(outcome).unwrap_or_default() };
    match &outcome.record.command[..] {
        "embed" | "expect" => embed::figures(outcome, place_map),
        "sweep" => sweep::figures(outcome, place_map),
        "calibrate" => calibrate::figures(outcome, place_map),
        "fit" => fit::figures(outcome),
        "compare" => compare::figures(outcome, place_map),
        "spread" => spread::figures(outcome, place_map),
        _ => None,
    }
    .unwrap_or_default()
}

fn pairs(table: &Table) -> Vec<Tie> {
    table.indices("place_a").iter().zip(&*table.indices("place_b")).map(|(&a, &b)| [a, b]).collect()
}

/// The `count` strongest ties between two different places.
fn strongest(ties: impl Iterator<Item = (Tie, f64)>, count: usize) -> Vec<(Tie, f64)> {
    let mut kept = Vec::new();
    for (tie, strength) in ties.filter(|([a, b], strength)| a != b && *strength > 0.0) {
        keep_best(&mut kept, count, tie, strength);
    }
    kept
}

/// Adds an item to a list of the best `count`, which runs from the best down.
fn keep_best<T>(kept: &mut Vec<(T, f64)>, count: usize, item: T, value: f64) {
    if kept.len() < count || value > kept[count - 1].1 {
        kept.truncate(count - 1);
        kept.insert(kept.partition_point(|other| other.1 >= value), (item, value));
    }
}

/// The values of `column` in the rows that are `wanted`.
fn some_rows(table: &Table, column: &str, wanted: impl Fn(usize) -> bool) -> Vec<f64> {
    table.numbers(column).iter().enumerate().filter(|entry| wanted(entry.0)).map(|entry| *entry.1).collect()
}

/// The values of `column` at one `q`.
fn at_q(table: &Table, column: &str, q: f64) -> Vec<f64> {
    let values = table.numbers("q");
    some_rows(table, column, |row| values[row] == q)
}

fn percents(shares: &[f64]) -> Vec<f64> {
    shares.iter().map(|share| 100.0 * share).collect()
}
