//! Which two columns of a table are the ends of its ties, where the user has not said.
//!
//! A column is ruled out if its type or its cells make it a time, a flag or a measure. Among the rest, names decide, and
//! without names the first two. That reading is then set against every other pair, by a score from the first rows:
//!
//! - The ends of ties draw on one set of labels. The score is the Jaccard index of the two columns' values.
//! - They do not meet by chance. A list of ties has fewer repeats and self-loops than two independent columns would, and
//!   a log of contacts has more. Either doubles the score, and as many as chance gives halve it.
//!
//! A pair that scores far better takes over, unless it has the self-loops of two attributes, such as two ratings. One that
//! scores about as well is named in a warning.

mod column;
mod pair;

use std::collections::BTreeMap;

use super::names;
use crate::formats::cell::{is_flag, is_like_a_weight, is_number};
use crate::formats::sheet::Row;
use crate::{Message, message};
use column::{Column, Kind};
use pair::Pair;

/// Pairs are tried among so many columns.
const MOST_COLUMNS: usize = 16;
/// Fewer rows than this say too little of a column.
const FEWEST_ROWS: usize = 8;
/// Two columns share their labels from this Jaccard index on.
const SHARED: f64 = 0.125;
/// Another pair takes over at this many times the score, and is a rival at this share of it.
const FAR_BETTER: f64 = 1.5;
const ABOUT_AS_GOOD: f64 = 0.4;
/// A rival needs so many labels in each column, unless the chosen pair has fewer too.
const FEWEST_LABELS: usize = 5;

/// The first rows of a table, below its header.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    /// Empty if there is none, or if it only numbers the columns.
    pub(super) names: &'a [String],
    pub(super) rows: &'a [Row<'a>],
    /// There are no other rows.
    pub(super) is_whole: bool,
    /// The columns that the format declares to be times.
    pub(super) times: &'a [usize],
}

#[derive(Default)]
pub(super) struct Choice {
    pub(super) ends: [usize; 2],
    /// Another pair that they could well be.
    pub(super) rival: Option<[usize; 2]>,
    /// Why even these cannot be the ends. It follows the names of the columns.
    pub(super) objection: Option<Message>,
    /// The rows may be people with their attributes: each has a new first end, and the second is of another set.
    pub(super) may_list_people: bool,
}

/// `span` has the columns that may be ends, and at least two.
pub(super) fn choose(sample: Sample, span: std::ops::Range<usize>) -> Choice {
    let (named, mut numbering) = (by_name(sample), BTreeMap::new());
    let tried =
        span.clone().filter(|at| at - span.start < MOST_COLUMNS || named.is_some_and(|ends| ends.columns.contains(at)));
    if let Some(choice) = named.and_then(|named| finer_than(named.columns, sample)) {
        return choice;
    }
    // Plain names can be doubted only for two columns that stand before them.
    let leads = |ends: &names::Ends| !ends.is_partial && ends.columns.iter().any(|&at| at < span.start + 2);
    if let Some(ends) = named.filter(|ends| leads(ends) || ends.columns.iter().any(|at| !span.contains(at))) {
        return Choice { ends: ends.columns, ..Choice::default() };
    }
    let mut columns: Vec<Column> = tried.map(|index| Column::new(sample, index, &mut numbering)).collect();
    take_long_ids_for_labels(sample, &mut columns);
    let pair = |a, b| Pair::new(a, b, sample.is_whole);

    // The best kind of which there are two, or else all columns.
    let up_to = |worst: Kind| columns.iter().filter(|column| column.kind <= worst).collect::<Vec<_>>();
    let kinds = [Kind::Labels, Kind::Measure, Kind::Epochs];
    let possible = kinds.map(up_to).into_iter().find(|found| found.len() > 1).unwrap_or_else(|| up_to(Kind::Times));
    // Labels can look like a measure, but then they share their values.
    let leading = Some(pair(&columns[0], &columns[1]))
        .filter(|leading| leading.shared >= SHARED && leading.columns.iter().all(|column| column.kind <= Kind::Epochs));
    let by_kind = pair(possible[0], possible[1]);
    let is_weak = by_kind.shared < SHARED || by_kind.fewest_labels() <= 2 || by_kind.meets_by_chance();
    let first =
        leading.filter(|leading| is_weak && leading.fewest_labels() > by_kind.fewest_labels()).unwrap_or(by_kind);
    if let Some(named) = named {
        let [a, b] = named.columns.map(|at| columns.iter().find(|column| column.index == at).expect("it was tried"));
        let is_elsewhere = first.ends().iter().all(|at| !named.columns.contains(at));
        let is_a_rival = match named.is_partial {
            true => first.shared >= SHARED && first.score >= ABOUT_AS_GOOD * pair(a, b).score,
            // As `member,partner` is before the years `from,to`, but not names before their codes.
            false => {
                first.shared >= 0.5
                    && first.fewest_labels() >= FEWEST_LABELS
                    && !first.columns[0].is_twin_of(a)
                    && !first.is_derived(&possible)
            }
        };
        return Choice {
            ends: named.columns,
            rival: (is_elsewhere && is_a_rival).then(|| first.ends()),
            ..Choice::default()
        };
    }

    let whole: Vec<&Column> = possible.iter().copied().filter(|column| !column.has_blanks).collect();
    let mut others: Vec<Pair> = (0..whole.len())
        .flat_map(|a| (a + 1..whole.len()).map(move |b| (a, b)))
        .map(|(a, b)| pair(whole[a], whole[b]))
        .collect();
    others.extend(leading);
    others.retain(|other| other.ends() != first.ends());
    others.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut others = others.into_iter().filter(|other| !other.is_derived(&possible));

    let best = others.clone().next().filter(|best| best.beats(&first));
    let chosen = best.unwrap_or(first);
    let is_a_rival = |other: &Pair| {
        let is_as_good = other.score >= ABOUT_AS_GOOD * chosen.score && (sample.is_whole || other.score > SHARED);
        // A list of distinct pairs has no rival in a pair that meets by chance, such as an end and a weight.
        let is_outdone = chosen.ends() == [span.start, span.start + 1]
            && (chosen.has_distinct_pairs() && other.meets_by_chance()
                || (chosen.has_distinct_pairs() || chosen.is_egocentric()) && other.has_loops);
        other.ends() != chosen.ends()
            && is_as_good
            && other.score > 0.0
            && !is_outdone
            && other.fewest_labels() >= FEWEST_LABELS.min(chosen.fewest_labels())
    };
    // Position is given up in silence only for a name beside its code, or for a clock before a clear pair.
    let [a, b] = first.columns;
    let is_a_clock = a.is_sorted && a.counts.len() > 2 && chosen.ends()[0] == b.index;
    let is_clear = chosen.is_patterned || first.shared == 0.0 && chosen.shared >= 0.5;
    let was_given_up = best.is_some() && !(is_a_clock && is_clear) && !first.is_one_thing();
    let is_twin = |other: &Pair| (0..2).all(|end| chosen.columns[end].determines(other.columns[end]));
    let rival = others.find(|other| is_a_rival(other) && !is_twin(other)).or(was_given_up.then_some(first));
    Choice {
        ends: chosen.ends(),
        rival: rival.map(|rival| rival.ends()),
        objection: objection(&chosen, span.len()),
        may_list_people: may_list_people(&chosen, sample, &span),
    }
}

fn may_list_people(pair: &Pair, sample: Sample, span: &std::ops::Range<usize>) -> bool {
    let [one, other] = pair.columns;
    let has_a_row_each = sample.is_whole && one.is_distinct() && one.values.len() >= FEWEST_ROWS;
    let may_weigh =
        sample.names.get(span.end - 1).is_none_or(|name| is_like_a_weight(name) || names::is_like_a_count(name));
    let is_weighted = span.len() == 3 && may_weigh && sample.rows.iter().all(|row| is_number(row.get(span.end - 1)));
    let has_attributes = span.len() > 2 && (!is_weighted || names::find(sample.names, names::NODES).is_some());
    has_a_row_each && has_attributes && (pair.contained < 0.25 || other.kind == Kind::Measure)
}

/// Phone numbers and the ids of social media have the size of times since 1970. Two such columns side by side are taken
/// for labels, unless they are named as times, or could be the start and the end of a contact. Of three, the two must
/// share their labels.
fn take_long_ids_for_labels(sample: Sample, columns: &mut [Column]) {
    let is_long = |column: &Column| {
        column.kind == Kind::Epochs && !sample.names.get(column.index).is_some_and(|name| names::is_a_measure(name))
    };
    let are_only_two = columns.iter().filter(|column| is_long(column)).count() == 2;
    let are_ids = |&second: &usize| {
        let [a, b] = [&columns[second - 1], &columns[second]];
        if !is_long(a) || !is_long(b) {
            return false;
        }
        let times = |column: &Column| -> Vec<f64> {
            sample.rows.iter().map(|row| row.get(column.index).parse().unwrap_or(f64::NAN)).collect()
        };
        let (starts, ends) = (times(a), times(b));
        let lengths = || starts.iter().zip(&ends).map(|(start, end)| end - start);
        let span = ends.iter().copied().fold(0.0, f64::max) - starts.iter().copied().fold(f64::INFINITY, f64::min);
        let is_forward = lengths().all(|length| length >= 0.0);
        let is_brief = lengths().all(|length| length < span / 4.0);
        match Pair::new(a, b, sample.is_whole).shared >= SHARED {
            true => !(is_forward && is_brief),
            false => !is_forward && are_only_two,
        }
    };
    for second in (1..columns.len()).filter(are_ids).collect::<Vec<_>>() {
        (columns[second - 1].kind, columns[second].kind) = (Kind::Labels, Kind::Labels);
    }
}

/// The first pair that is named as the ends, and holds no times or flags. A part of a name does not outrank a measure.
fn by_name(sample: Sample) -> Option<names::Ends> {
    let mut names = sample.names.to_vec();
    loop {
        let ends = names::ends(&names)?;
        let is_a_choice =
            |at: &usize| !ends.columns.contains(at) && !names[*at].is_empty() && !names::is_a_measure(&names[*at]);
        let has_choice = (0..names.len()).filter(is_a_choice).count() > 1;
        let worst = if ends.is_partial {
            Kind::Labels
        } else if has_choice {
            Kind::Fractions
        } else {
            Kind::Flags
        };
        let is_ruled_out = |&at: &usize| {
            let column = Column::new(sample, at, &mut BTreeMap::new());
            let is_one_flag =
                ends.is_partial && column.counts.len() == 1 && sample.rows.iter().all(|row| is_flag(row.get(at)));
            column.kind > worst && (has_choice || !ends.is_partial) || is_one_flag
        };
        if !ends.columns.iter().all(is_ruled_out) {
            return Some(ends);
        }
        for at in ends.columns {
            names[at].clear();
        }
    }
}

/// Another pair that is named as the ends, and that these only group: people beside their households or schools.
fn finer_than(ends: [usize; 2], sample: Sample) -> Option<Choice> {
    let mut names = sample.names.to_vec();
    for end in ends {
        names[end].clear();
    }
    let others = names::ends(&names)?.columns;
    let is_finer = |side: usize| {
        let [group, member] = [ends, others].map(|pair| Column::new(sample, pair[side], &mut BTreeMap::new()));
        member.kind == Kind::Labels && member.determines(&group) && 2 * member.counts.len() >= 3 * group.counts.len()
    };
    // Plain names, such as `source` before `source_id`, are only doubted.
    let [ours, rival] = if names::is_like_a_code(&sample.names[ends[0]]) { [others, ends] } else { [ends, others] };
    (0..2).all(is_finer).then_some(Choice { ends: ours, rival: Some(rival), ..Choice::default() })
}

fn objection(pair: &Pair, width: usize) -> Option<Message> {
    let has = |kind: Kind| pair.columns.iter().any(|column| column.kind == kind);
    if has(Kind::Times) {
        Some(message!("hold dates or times"))
    } else if has(Kind::Fractions) && pair.shared == 0.0 && pair.columns[0].values.len() >= FEWEST_ROWS {
        Some(message!("hold fractions, and share no label"))
    } else if has(Kind::Flags) && width > 2 && pair.contained == 0.0 {
        Some(message!("are labels and flags, as in a table of who belongs to what"))
    } else {
        None
    }
}
