//! A table with a row for each tie: its header, and the columns of the two ends.

use std::collections::BTreeSet;

use super::ends::{self, Choice, Sample};
use super::frame::{SAMPLE_ROWS, header_notices, header_of};
use super::list_header::find_header;
use super::names;
use super::nominations::{self, Nominations, Verdict};
use super::rows::RowRules;
use crate::formats::cell::{is_like_a_weight, is_number, is_row_number, is_time, mode, parse, plain};
use crate::formats::sheet::{Row, Sheet};
use crate::notices::{Level, Notice, Notices};
use crate::options::ReadOptions;
use crate::wording::{plural, quoted, some};
use crate::{Error, Result};
use crate::{Message, message};

/// The rows from which the columns of a list are told.
pub const EVIDENCE_ROWS: usize = 5000;
/// So many rows between just two labels are no network.
const MANY_ROWS: usize = 20;

/// An edge list.
#[derive(Clone, Debug, Default)]
pub struct List {
    /// The rows before the data.
    pub skip: usize,
    pub header: Vec<String>,
    pub ends: [usize; 2],
    /// Another pair that the ends could well be.
    pub rival: Option<[usize; 2]>,
    /// A third column that the user named.
    pub third: Option<usize>,
    /// A column besides the ends that seems to hold weights.
    pub likely_weight: Option<usize>,
    pub width: usize,
    /// Whether a row of another width is a sign of trouble.
    pub strict: bool,
    /// Its first row names no ends, but is a header, or has a word such as "code" that heads a table of places.
    pub is_headed_otherwise: bool,
    /// There are two columns with tabs between.
    pub(super) tabbed: bool,
    pub notices: Notices,
    /// For a network. Observed ties have their own meaning for a zero.
    pub rules: RowRules,
    /// Why it is no network, with the way to insist.
    pub objection: Option<Message>,
}

impl List {
    /// `is_whole` says that `sheet` has all the rows, and `open` that the user has not said what it is.
    pub(super) fn detect(sheet: &Sheet, is_whole: bool, open: bool, options: &ReadOptions) -> Result<Self> {
        let asked: Vec<&str> = options.columns.iter().flat_map(|columns| columns.split(',')).collect();
        let mut list = Self::with_header(sheet, &asked, options);
        let header = list.header.clone();
        let rows: Vec<Row> = sheet.rows_from(list.skip).take(EVIDENCE_ROWS).collect();
        let names = if names::are_default(&header) { &[] } else { &header[..] };
        let is_whole = is_whole && sheet.len() - list.skip <= EVIDENCE_ROWS;
        let sample = Sample { names, rows: &rows, is_whole, times: &sheet.times };
        if asked.is_empty() {
            list.choose_ends(sample);
        } else {
            list.take_ends(sample, &asked)?;
        }
        if open && list.width > 12 && names::ends(&header).is_none() && list.rules.more_ends.is_empty() {
            return Err(Error::new(message!(
                "has {} columns, none named as the ends of a tie, and is not a square matrix; if it is an edge list, \
                 give `--*columns`",
                list.width
            )));
        }
        list.likely_weight = list.other_columns().into_iter().find(|&column| list.holds_weights(sample, column));
        if list.skip == 0 && options.header.is_none() {
            list.doubt_first_row(&rows);
        }
        if let Some(row) = rows.first().filter(|row| sheet.has_header && names_ends(**row)) {
            list.notices.warn(format!("read {} as a tie; if that row is a header, take it out", quoted(&row.text())));
        }
        Ok(list)
    }

    /// With its header and its width, and as yet no ends.
    fn with_header(sheet: &Sheet, asked: &[&str], options: &ReadOptions) -> Self {
        let rows = || sheet.rows_from(usize::from(sheet.len() > 1)).take(SAMPLE_ROWS);
        let usual = mode(rows().map(Row::width)).0;
        let header_row = match (sheet.has_header, options.header) {
            (true, _) => Some(0),
            (_, Some(false)) => None,
            (_, said) => find_header(sheet, usual, asked).or(said.map(|_| 0)),
        };
        let commented = sheet.comment_above.len() == usual
            && options.header.is_none()
            && names::ends(&sheet.comment_above).is_some();
        let header = match header_row {
            Some(at) => header_of(sheet, at, usual),
            None if commented => sheet.comment_above.clone(),
            None => Vec::new(),
        };
        let named = names::ends(&header);
        // The last columns may be blank in most rows.
        let fields = mode(rows().map(Row::fields)).0;
        let widest = rows().map(Row::width).filter(|&width| width <= fields).max().unwrap_or(usual);
        let width = if header_row.is_some() && (named.is_some() || names::lists_friends(&header)) {
            header.len()
        } else {
            widest
        };

        let mut notices = Notices::default();
        notices.note_each(header_row.into_iter().flat_map(|at| header_notices(sheet, at, usual)));
        let is_plain = named.is_some_and(|ends| !ends.doubtful || sheet.row(sheet.len() - 1).cells().any(is_number))
            || names::lists_friends(&header);
        let is_a_guess = !sheet.has_header && options.header.is_none() && !is_plain;
        if let Some(at) = header_row.filter(|_| is_a_guess) {
            let row = quoted(&sheet.row(at).text());
            notices.note(message!("took {} as a header; if that row is data, give `--*header no`", row));
        }
        let first_row: Vec<String> = sheet.row(0).cells().map(String::from).collect();
        let heads_places = names::find(&first_row, &[names::IDS, names::PLACE_NAMES].concat()).is_some();
        Self {
            skip: header_row.map_or(0, |at| at + 1),
            is_headed_otherwise: named.is_none() && (!header.is_empty() || heads_places),
            header,
            width,
            strict: asked.is_empty(),
            tabbed: width == 2 && sheet.delimiter == Some(b'\t'),
            notices,
            ..Self::default()
        }
    }

    /// The columns that the user `asked` for. The second may be several, as in `id,friend1+friend2`.
    fn take_ends(&mut self, sample: Sample, asked: &[&str]) -> Result<()> {
        let width = self.width.max(self.header.len());
        let find = |name: &&str| names::require(&self.header, width, name, message!("`--*columns`"));
        if let [ego, alters] = asked
            && alters.contains('+')
            && find(alters).is_err()
        {
            let alters = alters.split('+').map(|name| find(&name)).collect::<Result<Vec<usize>>>()?;
            let last = alters.iter().copied().max().unwrap_or(0);
            (self.ends, self.rules) = Nominations { ego: find(ego)?, alters }.into_rules(sample, |at| self.name(at));
            self.width = self.width.max(last + 1);
            return Ok(());
        }
        (self.ends, self.third) = match asked.iter().map(find).collect::<Result<Vec<usize>>>()?[..] {
            [a, b] if a != b => ([a, b], None),
            [a, b, third] if a != b => ([a, b], Some(third)),
            _ => {
                return Err(Error::new(message!(
                    "`--*columns` takes the two ends of a tie, and perhaps its count, as in from,to or 1,2,3; or a \
                     person and their friends, as in id,friend1+friend2"
                )));
            }
        };
        Ok(())
    }

    fn choose_ends(&mut self, sample: Sample) {
        let first = usize::from(self.width > 2 && self.header.first().is_some_and(|name| is_row_number(name)));
        let flag = |found: &Nominations| {
            let alters: Vec<String> = found.alters.iter().map(|&column| self.to_type(column)).collect();
            message!("`--*columns {},{}`", self.to_type(found.ego), alters.join("+"))
        };
        let (notice, found) = match nominations::detect(sample, first) {
            Some(Verdict::Named(found)) => {
                let message = message!("tied {}; `--*columns` picks others", found.in_words(sample.names));
                (Notice { level: Level::Note, message }, found)
            }
            Some(Verdict::Guessed(found)) => {
                let (words, two) = (found.in_words(sample.names), self.flag_for([found.alters[0], found.alters[1]]));
                let message =
                    message!("tied {}; confirm it with {}, or give two ends, as in {}", words, flag(&found), two);
                (Notice { level: Level::Warning, message }, found)
            }
            Some(Verdict::Possible(found)) => {
                let doubt = message!(
                    "took each row for one tie; to tie {}, give {}",
                    found.in_words(sample.names),
                    flag(&found)
                );
                self.notices.warn(doubt);
                self.ends = [found.alters[0], found.alters[1]];
                return;
            }
            None => return self.choose_two_ends(sample, first),
        };
        (self.ends, self.rules) = found.into_rules(sample, |at| self.name(at));
        self.rules.notices.push(notice);
    }

    fn choose_two_ends(&mut self, sample: Sample, first: usize) {
        let Choice { ends, rival, objection, may_list_people } = ends::choose(sample, first..self.width.max(2));
        (self.ends, self.rival) = (ends, rival);
        let (confirmation, [a, b]) = (self.flag_for(ends), ends.map(|end| self.name(end)));
        self.rules = RowRules::detect(sample, ends, &self.other_columns(), |column| self.name(column), &confirmation);
        if let Some(rival) = rival {
            self.rules.notices.warn(self.close_call(rival));
        } else if may_list_people {
            self.rules.notices.warn(message!(
                "looks like a table of people, with a row for each, and no list of ties; if columns {} and {} are the \
                 ends of ties, confirm it with {}",
                a,
                b,
                confirmation
            ));
        }
        let labels: BTreeSet<&str> = sample.rows.iter().flat_map(|row| ends.map(|end| row.get(end))).collect();
        let is_named =
            names::ends(sample.names).is_some_and(|named| named.columns == ends && (!named.doubtful || self.width < 6));
        let is_a_guess = self.width > 2 && !is_named;
        let are_many =
            if is_a_guess { sample.rows.len() > 2 } else { sample.is_whole && sample.rows.len() >= MANY_ROWS };
        if labels.len() <= 2 && are_many {
            let finding = message!("hold only {} in {}", some(labels), plural(sample.rows.len(), "row"));
            if is_a_guess {
                self.objection = Some(message!("{}, as the flags of a survey or the cells of a matrix do", finding));
            } else {
                self.rules.notices.warn(message!(
                    "its columns {} and {} {}; confirm them with {}",
                    a,
                    b,
                    finding,
                    confirmation
                ));
            }
        }
        self.objection = objection.or(self.objection.take()).map(|objection| {
            message!(
                "has no two columns that can be the ends of ties: {} and {} {}; if they are, give {}",
                a,
                b,
                objection,
                confirmation
            )
        });
        if nominations::share_a_cell(sample, ends) {
            self.objection = Some(message!(
                "has several people in a cell of column {}; give each tie a row of its own, or if those cells are \
                 labels, give {}",
                b,
                confirmation
            ));
        }
    }

    pub fn close_call(&self, rival: [usize; 2]) -> Message {
        let [ours, theirs] = [self.ends, rival].map(|[a, b]| format!("{} and {}", self.name(a), self.name(b)));
        message!(
            "its ties were read from columns {}, but could be in {}; say which with {} or {}",
            ours,
            theirs,
            self.flag_for(self.ends),
            self.flag_for(rival)
        )
    }

    /// For a list that was taken to have no header.
    fn doubt_first_row(&mut self, rows: &[Row]) {
        let Some(first) = rows.first() else { return };
        let message = message!(
            "found no header, so {} is a tie; if that row is a header, give `--*header yes`",
            quoted(&first.text())
        );
        // That is how pandas names columns.
        let counts_up = first.width() > 2 && first.cells().zip(0..).all(|(cell, number)| cell == number.to_string());
        let below: BTreeSet<&str> = rows[1..].iter().flat_map(|row| self.ends.map(|end| row.get(end))).collect();
        let [is_first_new, is_second_new] = self.ends.map(|end| !below.contains(first.get(end)));
        // Where the others recur, two words that never do are odd.
        let are_odd_words = is_second_new && 2 * below.len() < rows.len() && !is_number(first.get(self.ends[0]));
        if is_first_new && rows.len() > MANY_ROWS && (counts_up || are_odd_words) {
            self.notices.warn(message);
        } else if self.ends.iter().any(|&end| !is_number(first.get(end))) {
            self.notices.note(message);
        }
    }

    /// The flag that picks these columns.
    pub fn flag_for(&self, columns: [usize; 2]) -> Message {
        message!("`--*columns {},{}`", self.to_type(columns[0]), self.to_type(columns[1]))
    }

    /// The flag that picks its ends, and the counts in `column`.
    pub fn flag_with_counts(&self, column: usize) -> Message {
        message!("`--*columns {},{},{}`", self.to_type(self.ends[0]), self.to_type(self.ends[1]), self.to_type(column))
    }

    /// The column's name where a shell takes that as it is, and otherwise its position.
    fn to_type(&self, column: usize) -> String {
        let name = self.name(column);
        let is_simple = name.chars().all(|c| c.is_alphanumeric() || c == '_')
            && names::find_asked(&self.header, &name) == Some(column);
        if is_simple { name } else { (column + 1).to_string() }
    }

    /// By its name, or without a header by numbers that vary and are no times.
    fn holds_weights(&self, sample: Sample, column: usize) -> bool {
        let cells = || sample.rows.iter().map(|row| row.get(column));
        if self.rules.zero_column == Some(column) && cells().all(|cell| matches!(cell, "0" | "1")) {
            return false;
        }
        if let Some(name) = sample.names.get(column) {
            let may_differ = !sample.is_whole || cells().any(|cell| parse(cell, '.') != Some(1.0));
            // A length of time, such as 9:30, is no number but still a weight that would be lost.
            let is_a_length = |cell: &str| {
                cell.starts_with(|c: char| c.is_ascii_digit()) && !(is_time(cell) && cell.contains(['-', '/']))
            };
            let has_digits = cells().any(|cell| is_number(cell) || is_a_length(cell));
            return is_like_a_weight(name) && has_digits && may_differ;
        }
        let weight = |cell| parse(cell, '.').or(parse(cell, ',')).filter(|value| (0.0..1e8).contains(value));
        let is_no_clock = |values: Vec<f64>| !values.is_sorted() || values.iter().any(|value| value.fract() != 0.0);
        column > self.ends[1] && cells().map(weight).collect::<Option<Vec<f64>>>().is_some_and(is_no_clock)
    }

    /// Whether it lists each place with its neighbours, so that a row without one is an island.
    pub fn lists_neighbours(&self) -> bool {
        self.header.get(self.ends[1]).is_some_and(|name| plain(name).contains("neighbor"))
    }

    pub fn name(&self, column: usize) -> String {
        self.header.get(column).filter(|name| !name.is_empty()).map_or_else(|| (column + 1).to_string(), String::clone)
    }

    /// The columns that hold something besides the ends.
    pub fn other_columns(&self) -> Vec<usize> {
        let is_other = |column: &usize| {
            !self.ends.contains(column)
                && !self.rules.more_ends.contains(column)
                && !self.header.get(*column).is_some_and(|name| is_row_number(name))
        };
        (0..self.width).filter(is_other).collect()
    }

    /// The column of the weights that the user `asked` for.
    pub fn weight_column(&self, asked: &str) -> Option<usize> {
        match self.other_columns()[..] {
            [only] if asked == "weight" && self.header.is_empty() => Some(only),
            _ => names::find_asked_or_numbered(&self.header, self.width, asked),
        }
    }

    /// Says which columns were used, unless their names leave no doubt and no weights are lost.
    pub fn ignoring(&self, used: Option<usize>) -> Option<Message> {
        let is_obvious = !self.strict
            || !self.rules.more_ends.is_empty()
            || names::ends(&self.header).is_some_and(|named| named.columns == self.ends && !named.is_partial);
        if is_obvious && (used.is_some() || self.likely_weight.is_none()) {
            return None;
        }
        let used = used.or(self.rules.zero_column);
        let others: Vec<String> =
            self.other_columns().into_iter().filter(|&at| Some(at) != used).map(|at| self.name(at)).collect();
        let [a, b] = self.ends.map(|end| self.name(end));
        (!others.is_empty()).then(|| {
            message!(
                "read ties from columns {} and {}, ignoring {} (and so any weights); `--*columns` picks others",
                a,
                b,
                some(others)
            )
        })
    }
}

fn names_ends(row: Row) -> bool {
    names::ends(&row.cells().map(String::from).collect::<Vec<_>>()).is_some_and(|ends| !ends.doubtful)
}
