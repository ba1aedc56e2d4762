//! The weights of borders and of ties, from the rows that list them.

use netplace::{Label, Network, Tie};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::numbers::measures;
use crate::collect::twins::usual_spelling;
use crate::formats::{Found, ListedWeights};
use crate::message;
use crate::notices::Notices;
use crate::options::ReadOptions;
use crate::wording::{count, plural, quoted};
use crate::{Error, Message, Result};

/// Asks for the number of rows that list a tie, unless a column has this name.
pub const COUNT: &str = "count";
/// Says that all ties are meant to be alike.
pub const UNIFORM: &str = "uniform";

/// Two weights are the same if they differ by less than this share.
const ROUNDING: f64 = 1e-6;

/// A weight for each tie of a network.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TieWeights {
    pub values: Vec<f64>,
    /// What they are, in words.
    pub from: String,
}

/// A row that is no self-loop.
#[derive(Clone, Copy)]
struct Mention {
    tie: Tie,
    weight: f64,
    is_reversed: bool,
    row: u32,
}

/// The rows in the order of their ties and then of their weights, so that the order of the file cannot show in a sum.
/// `ends` gives the labels of a row as they were fed to `network`.
fn mentions<'a>(network: &Network, weights: &[f64], ends: impl Fn(usize) -> [Label<'a>; 2] + Sync) -> Vec<Mention> {
    let labels = network.labels();
    let find = |label: Label| labels.find(label).or_else(|| labels.find(&usual_spelling(&label.to_string())?[..]));
    let mention = |(row, &weight): (usize, &f64)| {
        let [a, b] = ends(row).map(|label| find(label).expect("the network was made of these rows") as u32);
        (a != b).then_some(Mention { tie: [a.min(b), a.max(b)], weight, is_reversed: a > b, row: row as u32 })
    };
    let mut mentions: Vec<Mention> = weights.par_iter().enumerate().filter_map(mention).collect();
    mentions.par_sort_unstable_by(|a, b| a.tie.cmp(&b.tie).then(a.weight.total_cmp(&b.weight)));
    mentions
}

fn by_tie(mentions: &[Mention]) -> impl Iterator<Item = &[Mention]> {
    mentions.chunk_by(|a, b| a.tie == b.tie)
}

fn is_a_weight(value: &f64) -> bool {
    (0.0..1e50).contains(value)
}

/// Each row's number. Only a self-loop may lack one.
fn parse(listed: &ListedWeights, read: &ReadOptions, noun: &str, flag: Message) -> Result<Vec<f64>> {
    let values = measures(listed.cells(), read.decimal, "the weight")?;
    let check = |(row, (value, (line, _))): (usize, (Option<f64>, (u64, &str)))| {
        let [a, b] = listed.ends(row);
        value.filter(is_a_weight).or((a == b).then_some(0.0)).ok_or_else(|| {
            let between = format!("the {noun} between {} and {}", quoted(a), quoted(b));
            Error::at(
                line,
                message!("{} needs a weight of 0 or more; check it, and the name in {}", between, flag.clone()),
            )
        })
    };
    values.into_iter().zip(listed.cells()).enumerate().map(check).collect()
}

/// The weight of each border, which must be the same wherever the border is listed.
pub(super) fn of_borders(borders: &Network, listed: &ListedWeights, read: &ReadOptions) -> Result<Vec<f64>> {
    let values = parse(listed, read, "border", message!("`--border-weight`"))?;
    let the_one_weight = |same: &[Mention]| {
        let mut ends = [same[0], same[same.len() - 1]];
        ends.sort_by_key(|mention| mention.row);
        let ([earlier, later], row) = (ends.map(|mention| mention.weight), ends[1].row as usize);
        if earlier == later {
            return Ok(earlier);
        }
        let ([a, b], line) = (listed.ends(row).map(quoted), listed.cells().nth(row).map_or(0, |cell| cell.0));
        let cause = format!("the border between {a} and {b} has the weights {earlier} and {later}");
        Err(Error::at(line, format!("{cause}; give each border one weight, the same both ways")))
    };
    by_tie(&mentions(borders, &values, |row| listed.ends(row).map(Label::from))).map(the_one_weight).collect()
}

impl TieWeights {
    /// From a file that was read for the weights called `asked`.
    pub fn of_file(
        network: &Network,
        found: &Found,
        asked: &str,
        read: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<Self> {
        // Pajek names no values either, but lists ties as an edge list does.
        let (listed, is_a_matrix) = (&found.weights, !found.weights.are_named && found.format != "pajek");
        let is_blank = listed.cells().all(|(_, text)| text.is_empty());
        let counts_rows = asked == COUNT && (is_blank || !listed.are_named);
        if !counts_rows && !listed.are_named && (asked != "weight" || is_blank) {
            let way_out = match is_blank {
                true => message!("it has no weights, so leave out `--tie-weight`"),
                false => message!("give `--tie-weight weight` for the weights that it has"),
            };
            return Err(Error::new(message!("has no column {}; {}", quoted(asked), way_out)));
        }
        let values = match counts_rows {
            true => vec![1.0; listed.cells().count()],
            false => parse(listed, read, "tie", message!("`--tie-weight`"))?,
        };
        let ends = |row| listed.ends(row).map(Label::from);
        Self::summed(network, &values, ends, (!counts_rows).then_some(asked), is_a_matrix, notices)
    }

    /// `values` has a weight for each row, and `ends` gives its labels. They are from the `column`, or else all 1.
    /// Repeats are summed, but a matrix has two cells for one tie, which gets their mean.
    pub fn summed<'a>(
        network: &Network,
        values: &[f64],
        ends: impl Fn(usize) -> [Label<'a>; 2] + Sync,
        column: Option<&str>,
        is_a_matrix: bool,
        notices: &mut Notices,
    ) -> Result<Self> {
        if let Some(row) = values.iter().position(|value| !is_a_weight(value)) {
            let [a, b] = ends(row).map(|end| quoted(&end.to_string()));
            let cause = format!("the tie between {a} and {b} needs a weight of 0 or more");
            return Err(Error::new(message!("{}; check it, and the name in `--tie-weight`", cause)));
        }
        let mentions = mentions(network, values, ends);
        let one_way = |same: &[Mention], is_reversed: bool| {
            same.iter()
                .filter(|one| one.is_reversed == is_reversed)
                .map(|one| one.weight)
                .reduce(|sum, more| sum + more)
        };
        let (mut values, mut alike, mut unlike) = (Vec::new(), 0, 0);
        for same in by_tie(&mentions) {
            let both_ways = one_way(same, false).zip(one_way(same, true));
            match both_ways {
                Some((forth, back)) if (forth - back).abs() <= ROUNDING * forth => alike += 1,
                Some(_) => unlike += 1,
                None => {}
            }
            let sum: f64 = same.iter().map(|one| one.weight).sum();
            values.push(if is_a_matrix && both_ways.is_some() { sum / 2.0 } else { sum });
        }
        if is_a_matrix && unlike > 0 {
            notices.warn(format!(
                "gives {} different weights in the two directions, and each got their mean; for the sum, add the \
                 matrix to its transpose",
                plural(unlike, "tie")
            ));
        } else if !is_a_matrix && 2 * (alike + if column.is_some() { unlike } else { 0 }) > values.len() {
            notices.warn(message!(
                "lists {} of its {} in both directions, and the two were summed; if they are one contact, keep one \
                 direction, or the mean of the two",
                count(alike + unlike),
                plural(values.len(), "tie")
            ));
        }
        if !values.is_empty() && values.iter().all(|&weight| weight == 1.0) {
            notices.warn(message!(
                "gives every tie the weight 1; check the name in `--tie-weight`, or give `--tie-weight uniform`"
            ));
        }
        if !values.is_empty() && values.iter().all(|&weight| weight == 0.0) {
            return Err(Error::new(message!("gives every tie the weight 0; check the name in `--tie-weight`")));
        }
        let from = match column {
            None => "the number of rows that list it".into(),
            Some(name) if mentions.len() > values.len() && !is_a_matrix => {
                format!("the sum of {} over its rows", quoted(name))
            }
            Some(name) => format!("its value of {}", quoted(name)),
        };
        Ok(Self { values, from })
    }
}
