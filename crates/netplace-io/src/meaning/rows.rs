//! Lists in which a row is not always one tie: it may have several, or a zero or a missing end that says there is none.

use std::collections::{BTreeMap, BTreeSet};

use super::ends::Sample;
use super::names;
use crate::formats::cell::{is_flag, is_like_a_weight, is_missing, is_no, is_number, parse, plain};
use crate::formats::sheet::Row;
use crate::notices::{Level, Notice, Notices};
use crate::origin::is_void;
use crate::wording::quoted;
use crate::{Message, message};

/// A list has every pair of its people if it has this share of them.
const NEARLY_ALL: f64 = 0.9;

/// The default takes each row for one tie.
#[derive(Clone, Debug, Default)]
pub struct RowRules {
    /// Further columns with somebody whom the first end is tied to.
    pub more_ends: Vec<usize>,
    /// What fills those where a row has fewer.
    pub fillers: BTreeSet<String>,
    /// A zero or a blank here means no tie.
    pub zero_column: Option<usize>,
    /// So does an end such as `NA`.
    pub has_void_ends: bool,
    pub notices: Notices,
}

impl RowRules {
    /// `name` gives a column's name for messages, and `confirmation` is the flag that turns all rules off.
    pub(super) fn detect(
        sample: Sample,
        ends: [usize; 2],
        others: &[usize],
        name: impl Fn(usize) -> String,
        confirmation: &Message,
    ) -> Self {
        let mut rules = Self::default();
        match zeros(sample, ends, others) {
            Some((column, Zeros::AreNoTies(level))) => {
                rules.zero_column = Some(column);
                let message = message!(
                    "took a 0, no or blank in column {} for no tie; {} makes every row a tie",
                    name(column),
                    *confirmation
                );
                rules.notices.push(Notice { level, message });
            }
            Some((column, Zeros::MayBeNoTies)) => rules.notices.warn(message!(
                "read every row as a tie, although column {} is often 0, no or blank; if those rows are no ties, take \
                 them out, and otherwise confirm it with {}",
                name(column),
                *confirmation
            )),
            None => {}
        }
        let cells = || sample.rows.iter().flat_map(|row| ends.map(|end| (row.get(end), row.line)));
        // Among codes in capitals, NA is Namibia or North America.
        let are_codes = || {
            cells()
                .all(|(cell, _)| cell.bytes().all(|byte| byte.is_ascii_uppercase()) && (cell == "NA" || !is_void(cell)))
        };
        if let Some((cell, line)) = cells().find(|cell| is_void(cell.0)).filter(|_| !are_codes()) {
            rules.has_void_ends = true;
            rules.notices.warn(message!(
                "took {} on {} for a missing value, so rows like it give a person and no tie; if it is a label, give \
                 {}",
                quoted(cell),
                Message::line(line),
                *confirmation
            ));
        }
        rules
    }

    pub fn are_none(&self) -> bool {
        self.more_ends.is_empty() && self.zero_column.is_none() && !self.has_void_ends
    }

    pub(super) fn says_no_tie(&self, row: Row) -> bool {
        self.zero_column.is_some_and(|column| is_zero(row.get(column)) || is_missing(row.get(column)))
    }
}

fn is_zero(cell: &str) -> bool {
    parse(cell, '.').or(parse(cell, ',')) == Some(0.0) || is_no(cell)
}

enum Zeros {
    AreNoTies(Level),
    MayBeNoTies,
}

/// The column whose zeros may mark the rows that are no ties. They surely do if it is named as the tie or its weight, in
/// a list of all pairs. Elsewhere a zero may be a short contact or a flag.
fn zeros(sample: Sample, ends: [usize; 2], others: &[usize]) -> Option<(usize, Zeros)> {
    let between = || sample.rows.iter().filter(|row| row.get(ends[0]) != row.get(ends[1]));
    let rows = between().count();
    let share_of_zeros = |column: usize| {
        let cells = || between().map(|row| row.get(column));
        // In a short list a blank is more likely a slip.
        let zeros = cells().filter(|cell| is_zero(cell) || is_missing(cell) && rows >= 20).count();
        let are_values = cells().all(|cell| is_number(cell) || is_flag(cell) || is_missing(cell));
        (are_values && zeros > 0 && (zeros < rows || !sample.is_whole && cells().any(is_zero)))
            .then(|| (column, zeros as f64 / rows as f64))
    };
    let name = |column: usize| sample.names.get(column).map_or(String::new(), |name| plain(name));
    // pandas calls the values of a stacked matrix 0.
    let words = [
        "tie",
        "edge",
        "link",
        "linked",
        "connected",
        "adjacent",
        "friend",
        "friends",
        "friendship",
        "knows",
        "freq",
        "0",
    ];
    let is_the_tie = |column: usize| words.iter().chain(names::WEIGHTS).any(|word| *word == name(column));
    let is_named =
        |column: usize| is_the_tie(column) || sample.names.get(column).is_some_and(|name| is_like_a_weight(name));
    let with_zeros: Vec<(usize, f64)> = others.iter().copied().filter_map(share_of_zeros).collect();
    let rank = |&&(column, share): &&(usize, f64)| (is_the_tie(column), is_named(column), share.to_bits());
    let (column, share) = *with_zeros.iter().max_by_key(rank)?;

    let pairs: BTreeSet<[&str; 2]> =
        between().map(|row| ends.map(|end| row.get(end))).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    let labels = |ends: &[usize]| {
        between().flat_map(|row| ends.iter().map(|&end| row.get(end))).collect::<BTreeSet<_>>().len() as f64
    };
    // The first rows of such a list are the whole of some people's.
    let possible = if sample.is_whole {
        labels(&ends) * (labels(&ends) - 1.0) / 2.0
    } else {
        (labels(&ends[..1]) * labels(&ends[1..]) / 2.0).max(labels(&ends))
    };
    let density = pairs.len() as f64 / possible;
    let has_many_zeros = share >= 0.25 && pairs.len() >= 10;
    let is_complete = density >= NEARLY_ALL && has_many_zeros;
    // All pairs within each class, or of each person and each event.
    let is_crossed = pairs.len() as f64 >= NEARLY_ALL * labels(&ends[..1]) * labels(&ends[1..]);
    let is_complete_in_parts = has_many_zeros && (is_crossed || share_in_cliques(&pairs) >= NEARLY_ALL);
    let verdict = match () {
        _ if is_the_tie(column) && density >= NEARLY_ALL => Zeros::AreNoTies(Level::Note),
        _ if is_named(column) && (density >= NEARLY_ALL || density >= 0.5 && share >= 0.5) => {
            Zeros::AreNoTies(Level::Warning)
        }
        _ if is_the_tie(column) && is_complete_in_parts => Zeros::AreNoTies(Level::Warning),
        _ if is_complete && sample.names.is_empty() && with_zeros.len() == 1 => Zeros::AreNoTies(Level::Warning),
        _ if is_complete || is_complete_in_parts || is_named(column) && share >= 0.5 => Zeros::MayBeNoTies,
        _ if is_the_tie(column) && has_many_zeros => Zeros::MayBeNoTies,
        _ => return None,
    };
    Some((column, verdict))
}

/// The share of pairs that lie in a group of five or more, whose members are paired with each other and nobody else.
fn share_in_cliques(pairs: &BTreeSet<[&str; 2]>) -> f64 {
    let mut circles = BTreeMap::<&str, BTreeSet<&str>>::new();
    for &pair in pairs {
        for end in pair {
            circles.entry(end).or_default().extend(pair);
        }
    }
    let inside = pairs.iter().filter(|[a, b]| circles[a].len() >= 5 && circles[a] == circles[b]);
    inside.count() as f64 / pairs.len() as f64
}
