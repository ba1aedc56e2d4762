//! Surveys of nominations: a row for each respondent (the ego), and a column for each friend whom they name (the alters).
//!
//! Numbered columns may as well hold ratings, or be the two ends of an edge list. Alters are told from those by their
//! cells: they are labels, a row seldom has one twice, and most of them are respondents too.

use std::collections::BTreeSet;

use super::ends::Sample;
use super::names::{self, Series};
use super::rows::RowRules;
use crate::formats::cell::{has_word, is_flag, is_missing, is_number, is_time, without_point_zero as label};
use crate::notices::Notices;
use crate::wording::some;
use crate::{Message, message};

/// A scale of ratings has at most so many points.
const MOST_RATINGS: usize = 15;

pub(super) struct Nominations {
    pub(super) ego: usize,
    pub(super) alters: Vec<usize>,
}

pub(super) enum Verdict {
    /// The columns are named as friends, beside what is plainly the respondent.
    Named(Nominations),
    /// Mostly their cells say so.
    Guessed(Nominations),
    /// There are just two, which are more likely the ends of a tie.
    Possible(Nominations),
}

/// The columns before `first` only number the rows.
pub(super) fn detect(sample: Sample, first: usize) -> Option<Verdict> {
    let mut all_series = names::series(sample.names);
    let are_named = all_series.iter().any(|series| series.is_of_friends);
    let is_numbered = |column: usize| all_series.iter().any(|series| series.columns.contains(&column));
    let may_be_ego = |&column: &usize| {
        let name = &sample.names[column];
        let is_otherwise = names::is_a_measure(name) || names::is_of_a_friend(name) || names::numbers_ties(name);
        !is_numbered(column) && !is_otherwise && (names::is_of_a_person(name) || are_labels(sample, &[column]))
    };
    let egos: Vec<usize> = (first..sample.names.len()).filter(may_be_ego).collect();

    all_series.retain(|series| series.is_of_friends == are_named && are_alters(sample, series));
    // Ratings of the friends, as in `close_friend1`, take few values again and again.
    let most_labels = all_series.iter().map(|series| labels(sample, &series.columns).len()).max().unwrap_or(0);
    let are_ratings = |columns: &[usize]| {
        let values = labels(sample, columns).len();
        values <= MOST_RATINGS
            && 2 * values < most_labels
            && 3 * values <= cells(sample, columns).count()
            && cells(sample, columns).all(is_number)
    };
    let mut is_rated = all_series.iter().any(|series| are_ratings(&series.columns));
    all_series.retain(|series| !are_ratings(&series.columns));
    let named = labels(sample, &all_series.iter().flat_map(|series| series.columns.clone()).collect::<Vec<_>>());
    let rank = |&ego: &usize| {
        let name = &sample.names[ego];
        let is_named = names::is_of_a_person(name) || names::is_like_a_code(name);
        (labels(sample, &[ego]).intersection(&named).count(), is_named, std::cmp::Reverse(ego))
    };
    let ego = egos.iter().copied().max_by_key(rank)?;
    let respondents = labels(sample, &[ego]);
    let share_named = |columns: &[usize]| {
        labels(sample, columns).intersection(&respondents).count() as f64 / respondents.len().max(1) as f64
    };
    let has_a_row_each = 10 * respondents.len() >= 9 * sample.rows.len();
    if !are_named {
        let are_respondents = |columns: &[usize]| {
            let people = || cells(sample, columns).filter(|cell| !is_a_code(cell));
            2 * people().filter(|cell| respondents.contains(cell)).count() > people().count()
        };
        all_series.retain(|Series { columns, .. }| {
            has_a_row_each && are_respondents(columns) && share_named(columns) >= 0.25
        });
    }
    let mut alters: Vec<usize> = all_series.into_iter().flat_map(|series| series.columns).collect();
    let last = *alters.last()?;
    // As `best_friend` does, beside `friend2` and `friend3`.
    let stands_alone = |&column: &usize| {
        let is_named = names::is_of_a_friend(&sample.names[column]) && !alters.contains(&column);
        is_named && !has_word(&sample.names[column], &["n", "num", "number", "count"]) && are_labels(sample, &[column])
    };
    let (ratings, alone): (Vec<usize>, Vec<usize>) =
        (first..sample.names.len()).filter(stands_alone).partition(|&column| are_ratings(&[column]));
    is_rated |= !ratings.is_empty();
    alters.extend(alone);
    alters.sort_unstable();

    // An edge list has both ends in every row, and its rows outnumber its people.
    let is_a_gap = |cell: &str| is_missing(cell) || is_a_code(label(cell)) && !respondents.contains(label(cell));
    let has_gaps = 7 * sample.rows.iter().filter(|row| is_a_gap(row.get(last))).count() > sample.rows.len();
    let is_sure = alters.len() > 2
        || has_gaps
        || names::is_of_a_person(&sample.names[ego])
        || are_named && has_a_row_each && share_named(&alters) >= 0.5;
    let is_plain = are_named && !is_rated && (rank(&ego).1 || has_a_row_each);
    let is_possible = respondents.len() == sample.rows.len() && (are_named || share_named(&alters) >= 0.75);
    let nominations = Nominations { ego, alters };
    match (is_sure, is_plain) {
        (true, true) => Some(Verdict::Named(nominations)),
        (true, false) => Some(Verdict::Guessed(nominations)),
        (false, _) => is_possible.then_some(Verdict::Possible(nominations)),
    }
}

impl Nominations {
    /// The ends of a row's first tie, and the rules for the others. `name` gives a column's name for messages.
    pub(super) fn into_rules(self, sample: Sample, name: impl Fn(usize) -> String) -> ([usize; 2], RowRules) {
        let respondents = labels(sample, &[self.ego]);
        let is_a_filler = |cell: &&str| {
            let is_beyond_ids =
                label(cell).parse().ok().is_none_or(|code: i64| code <= 0 || code > 2 * respondents.len() as i64);
            is_a_code(label(cell)) && is_beyond_ids && !respondents.contains(label(cell))
        };
        let written = sample.rows.iter().flat_map(|row| self.alters.iter().map(|&column| row.get(column)));
        let fillers: BTreeSet<String> = written.filter(is_a_filler).map(String::from).collect();
        let mut notices = Notices::default();
        if !fillers.is_empty() {
            notices.warn(format!(
                "took {} among {} for nobody; give anyone who is called so a row of their own",
                some(&fillers),
                some(self.alters.iter().map(|&column| name(column)))
            ));
        }
        let highest = respondents
            .iter()
            .map(|id| id.parse::<i64>().ok())
            .collect::<Option<BTreeSet<_>>>()
            .and_then(|mut ids| ids.pop_last());
        let is_beyond = |cell: &&str| highest.is_some_and(|id| cell.parse().ok().is_none_or(|code: i64| code > id));
        let strangers: Vec<&str> =
            cells(sample, &self.alters).filter(|cell| is_beyond(cell) && !is_a_filler(cell)).collect();
        let codes: BTreeSet<&str> = strangers.iter().copied().collect();
        if sample.is_whole && (1..=3).contains(&codes.len()) && strangers.len() >= 3 * codes.len() {
            notices.warn(format!(
                "took {} for a person who is often named and has no row; if that stands for nobody, leave it blank",
                some(codes)
            ));
        }
        let rules = RowRules { more_ends: self.alters[1..].into(), fillers, notices, ..RowRules::default() };
        ([self.ego, self.alters[0]], rules)
    }

    pub(super) fn in_words(&self, names: &[String]) -> Message {
        message!("each {} to all of {}", &names[self.ego], some(self.alters.iter().map(|&column| &names[column])))
    }
}

/// Whether the cells of `column` list several of those in the column `egos`, as `2;5;9` does.
pub(super) fn share_a_cell(sample: Sample, [egos, column]: [usize; 2]) -> bool {
    let respondents = labels(sample, &[egos]);
    let lists_people = |cell: &&str| {
        let pieces = cell.split([',', ';', '|']).map(|piece| piece.trim_matches([' ', '[', ']', '\'', '"']));
        let pieces: Vec<&str> =
            if cell.contains([',', ';', '|']) { pieces.collect() } else { cell.split([' ', '[', ']']).collect() };
        !respondents.contains(cell) && pieces.iter().filter(|piece| respondents.contains(*piece)).count() > 1
    };
    4 * cells(sample, &[column]).filter(lists_people).count() > sample.rows.len()
}

fn cells<'a>(sample: Sample<'a>, columns: &[usize]) -> impl Iterator<Item = &'a str> {
    let all = sample.rows.iter().flat_map(move |row| columns.iter().map(|&column| row.get(column)));
    all.filter(|cell| !is_missing(cell)).map(label)
}

fn labels<'a>(sample: Sample<'a>, columns: &[usize]) -> BTreeSet<&'a str> {
    cells(sample, columns).collect()
}

/// What surveys write for "nobody" or "refused": 0, −9, 99, 88888888.
fn is_a_code(cell: &str) -> bool {
    let repeats = |digit: char, fewest: usize| cell.len() >= fewest && cell.chars().all(|c| c == digit);
    cell.parse::<i64>().is_ok_and(|code| code <= 0)
        || repeats('9', 2)
        || repeats('8', 5)
        || repeats('7', 5)
        || ["nobody", "no one"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

fn are_labels(sample: Sample, columns: &[usize]) -> bool {
    let all = |holds: fn(&str) -> bool| cells(sample, columns).all(holds);
    let has_fractions = all(is_number) && cells(sample, columns).any(|cell| cell.contains('.'));
    !all(is_flag) && !all(is_time) && !has_fractions && !columns.iter().any(|column| sample.times.contains(column))
}

/// Ratings repeat within a row, and friends seldom do.
fn are_alters(sample: Sample, series: &Series) -> bool {
    let has_a_repeat = |at: &usize| {
        let row = Sample { rows: &sample.rows[*at..=*at], ..sample };
        let mut seen = BTreeSet::new();
        !cells(row, &series.columns).filter(|cell| !is_a_code(cell)).all(|cell| seen.insert(cell))
    };
    let repeats = (0..sample.rows.len()).filter(has_a_repeat).count();
    let most_repeats = sample.rows.len() / if series.is_of_friends { 3 } else { 8 };
    !names::is_a_measure(&sample.names[series.columns[0]])
        && are_labels(sample, &series.columns)
        && repeats <= most_repeats.max(1)
}
