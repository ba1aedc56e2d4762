//! Lists in which a row is not always one tie: it may have several, or a zero or a missing end that says there is none.

use std::collections::BTreeSet;

use super::ends::Sample;
use super::names;
use crate::formats::cell::{is_like_a_weight, is_number, is_void, parse};
use crate::formats::sheet::Row;
use crate::notices::{Level, Notice, Notices};
use crate::wording::{quoted, some};
use crate::{Message, message};

/// A list has every pair of its people if it has this share of them.
const NEARLY_ALL: f64 = 0.9;

/// The default takes each row for one tie.
#[derive(Clone, Debug, Default)]
pub struct RowRules {
    /// Further columns with somebody whom the first end is tied to.
    pub more_ends: Vec<usize>,
    /// A zero here means no tie.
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
        let mut rules = Self { more_ends: nominations(sample, ends), ..Self::default() };
        if !rules.more_ends.is_empty() {
            let columns = some([ends[1]].iter().chain(&rules.more_ends).map(|&column| name(column)));
            rules.notices.note(message!(
                "tied each {} to all of {}; {} takes only the first",
                name(ends[0]),
                columns,
                *confirmation
            ));
        } else if let Some((column, level)) = zero_column(sample, ends, others) {
            rules.zero_column = Some(column);
            let message =
                message!("took a 0 in column {} for no tie; {} makes every row a tie", name(column), *confirmation);
            rules.notices.push(Notice { level, message });
        }
        let cells = || sample.rows.iter().flat_map(|row| ends.map(|end| (row.get(end), row.line)));
        // NA is Namibia too.
        let are_codes =
            || cells().all(|(cell, _)| cell.len() == 2 && cell.bytes().all(|byte| byte.is_ascii_uppercase()));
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
        self.zero_column.is_some_and(|column| is_zero(row.get(column)))
    }
}

fn is_zero(cell: &str) -> bool {
    parse(cell, '.').or(parse(cell, ',')) == Some(0.0) || cell.eq_ignore_ascii_case("false")
}

/// The columns after the first of `ego,alter1,alter2,…`.
fn nominations(sample: Sample, ends: [usize; 2]) -> Vec<usize> {
    let stem = |column: usize| names::stem(&sample.names[column]);
    let Some(first) = sample.names.get(ends[1]).and_then(|name| names::stem(name)) else { return Vec::new() };
    let more: Vec<usize> =
        (ends[1] + 1..sample.names.len()).filter(|&column| stem(column).as_ref() == Some(&first)).collect();
    let egos: BTreeSet<&str> = sample.rows.iter().map(|row| row.get(ends[0])).collect();
    let alters = || {
        sample.rows.iter().flat_map(|row| more.iter().map(|&column| row.get(column))).filter(|cell| !cell.is_empty())
    };
    let are_people = more.len() > 1 && 2 * alters().filter(|alter| egos.contains(alter)).count() > alters().count();
    let is_named = ["alter", "friend", "nomin", "neighbor", "contact", "choice", "peer"]
        .iter()
        .any(|word| first.starts_with(word));
    if (is_named || are_people) && stem(ends[0]) != Some(first) { more } else { Vec::new() }
}

/// A column of weights with zeros, or a lone column of values with many, in a list of all pairs. Elsewhere a zero may
/// be a short contact or a flag, unless most weights are zero.
fn zero_column(sample: Sample, ends: [usize; 2], others: &[usize]) -> Option<(usize, Level)> {
    let named = others.iter().find(|&&column| sample.names.get(column).is_some_and(|name| is_like_a_weight(name)));
    let column = *named.or(others.first().filter(|_| others.len() == 1))?;
    let between = || sample.rows.iter().filter(|row| row.get(ends[0]) != row.get(ends[1]));
    let zeros = between().filter(|row| is_zero(row.get(column))).count() as f64 / between().count().max(1) as f64;
    let is_a_value =
        |row: &Row| is_number(row.get(column)) || ["true", "false"].contains(&&row.get(column).to_lowercase()[..]);
    if zeros == 0.0 || zeros == 1.0 && sample.is_whole || !between().all(is_a_value) {
        return None;
    }
    let pairs: BTreeSet<[&str; 2]> =
        between().map(|row| ends.map(|end| row.get(end))).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    let labels = |ends: &[usize]| {
        between().flat_map(|row| ends.iter().map(|&end| row.get(end))).collect::<BTreeSet<_>>().len() as f64
    };
    // The first rows of such a list are the whole of some people's.
    let possible = if sample.is_whole {
        labels(&ends) * (labels(&ends) - 1.0) / 2.0
    } else {
        labels(&ends[..1]) * labels(&ends[1..]) / 2.0
    };
    let has_all_pairs = pairs.len() as f64 >= NEARLY_ALL * possible;
    match (named, has_all_pairs) {
        (Some(_), true) => Some((column, Level::Note)),
        (Some(_), false) => (zeros >= 0.5).then_some((column, Level::Warning)),
        (None, true) => (zeros >= 0.25 && pairs.len() > 3).then_some((column, Level::Warning)),
        (None, false) => None,
    }
}
