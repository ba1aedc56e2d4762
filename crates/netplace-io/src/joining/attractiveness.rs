//! Where each place's attractiveness comes from.

use netplace::Network;

use crate::formats::cell::{has_word, is_missing, is_number, plain, without_flags};
use crate::meaning::attributes::{Attributes, attractiveness_column, measures};
use crate::meaning::map::pick;
use crate::meaning::names;
use crate::message;
use crate::notices::Notices;
use crate::options::MapOptions;
use crate::origin::Origin;
use crate::wording::{in_words, percent, quoted, some};
use crate::{Error, Result};

/// A table that may hold it.
pub(super) struct Source<'a> {
    pub(super) table: &'a Attributes,
    /// The row of each place.
    pub(super) rows: Vec<Option<usize>>,
    /// It was given as the table of places, and is not the map's own.
    pub(super) is_given: bool,
    pub(super) origin: &'a mut Origin,
    pub(super) flag_prefix: &'static str,
}

pub(super) struct Attractiveness {
    pub(super) values: Vec<f64>,
    /// Where it came from, in words.
    pub(super) from: String,
    /// Its sum over the rows that are not on the map, where it is a column.
    left_out: Option<f64>,
}

impl Attractiveness {
    fn without_rows(values: Vec<f64>, from: &str) -> Self {
        Self { values, from: from.into(), left_out: None }
    }

    /// Ends a sentence about the places that were dropped.
    pub(super) fn size_of_dropped(&self) -> String {
        let Some(left_out) = self.left_out.filter(|&sum| sum > 0.0) else { return String::new() };
        let all = left_out + self.values.iter().sum::<f64>();
        format!(", with {} people, {} of all", in_words(left_out), percent(left_out / all))
    }
}

/// From the first of `sources` that has the column, else from the generator, else uniform.
pub(super) fn choose(
    borders: &Network,
    sources: &mut [Source],
    generated: Option<Vec<f64>>,
    options: &MapOptions,
) -> Result<Attractiveness> {
    let asked = options.attractiveness.as_deref();
    let uniform = || Attractiveness::without_rows(vec![1.0; borders.node_count()], "uniform");
    match asked {
        Some("uniform") => return Ok(uniform()),
        Some("degree") => {
            let degrees = borders.degrees().into_iter().map(f64::from).collect();
            return Ok(Attractiveness::without_rows(degrees, "the number of neighbours"));
        }
        _ => {}
    }
    for at in 0..sources.len() {
        if let Some(column) = attractiveness_column(&sources[at].table.frame, asked) {
            let found = sources[at].read(column)?;
            if at > 0 && asked.is_none() {
                sources[0].warn_of_own_population(&found.from);
            }
            return Ok(found);
        }
    }
    match (asked, generated) {
        (Some(asked), _) => Err(no_such_column(asked, sources.first())),
        (None, Some(values)) => Ok(Attractiveness::without_rows(values, "the generator's own")),
        (None, None) => {
            if let Some(source) = sources.first_mut().filter(|_| !options.has_strata) {
                source.say_that_numbers_go_unused();
            }
            Ok(uniform())
        }
    }
}

impl Source<'_> {
    fn read(&mut self, column: usize) -> Result<Attractiveness> {
        let (mut used, mut notices) = (vec![false; self.table.frame.len()], Notices::default());
        for &row in self.rows.iter().flatten() {
            used[row] = true;
        }
        let by_row = self.table.attractiveness(column, &used, &mut notices);
        let by_row = by_row.map_err(|error| error.in_file(&self.origin.name, self.flag_prefix))?;
        let name = self.table.frame.name(column);
        if Some(column) == self.table.key.column || names::find(std::slice::from_ref(&name), names::IDS).is_some() {
            notices.warn(message!(
                "the attractiveness is {}, which holds ids and measures nothing; give `--attractiveness` another \
                 column",
                name
            ));
        }
        let frame = &self.table.frame;
        let is_a_namesake = |&other: &usize| frame.name(other) == name && !frame.column(other).eq(frame.column(column));
        if let Some(other) = (column + 1..frame.width).find(is_a_namesake) {
            notices.warn(message!(
                "has two columns called {}, and the first was used; `--attractiveness {}` takes the other",
                name,
                other + 1
            ));
        }
        self.origin.notices.extend(notices.with_flags(self.flag_prefix));
        let left_out = by_row.iter().zip(&used).filter(|(_, used)| !**used).map(|(value, _)| value).sum();
        Ok(Attractiveness {
            values: pick(&by_row, &self.rows),
            from: format!("{name} in {}", self.origin.name),
            left_out: Some(left_out),
        })
    }

    /// For a table of places, where the attractiveness came `from` the map.
    fn warn_of_own_population(&mut self, from: &str) {
        let mut names =
            measures(&self.table.frame, &self.table.key).into_iter().map(|column| self.table.frame.name(column));
        if let Some(name) = names.find(|name| is_like_a_population(name)) {
            self.origin.notices.warn(message!(
                "has the column {}, but the attractiveness is {}; say which with `--attractiveness`",
                name,
                from
            ));
        }
    }

    fn say_that_numbers_go_unused(&mut self) {
        let frame = &self.table.frame;
        let numeric: Vec<String> =
            measures(frame, &self.table.key).into_iter().map(|column| frame.name(column)).collect();
        if numeric.is_empty() {
            return;
        }
        let text = message!(
            "has numbers, but attractiveness is uniform, so all places are alike; `--attractiveness` picks one of {}, \
             or uniform",
            some(&numeric)
        );
        // Most boundary files carry areas and lengths that nobody means as people.
        let is_of_shapes = |name: &str| {
            ["area", "aland", "awater", "leng", "perim", "elev", "level", "rank", "year"]
                .iter()
                .any(|part| plain(name).contains(part))
                || has_word(name, &["km", "sqkm"])
        };
        let has_one_more = numeric.iter().filter(|name| !is_of_shapes(name)).count() == 1;
        if self.is_given || has_one_more || numeric.iter().any(|name| is_like_a_population(name)) {
            self.origin.notices.warn(text);
        } else {
            self.origin.notices.note(text);
        }
    }
}

fn is_like_a_population(name: &str) -> bool {
    plain(name).contains("pop")
        || has_word(name, &["residents", "inhabitants", "people", "persons", "einwohner", "habitants"])
}

fn no_such_column(asked: &str, source: Option<&Source>) -> Error {
    let Some(Source { table, origin, .. }) = source else {
        let message = message!("has no column {}; give a table with `--places`, or uniform or degree", quoted(asked));
        return Error::new(message).in_file("the map", "");
    };
    let has_numbers =
        |&column: &usize| table.frame.column(column).all(|cell| is_number(without_flags(cell)) || is_missing(cell));
    let columns: Vec<String> =
        (0..table.frame.width).filter(has_numbers).map(|column| table.frame.name(column)).collect();
    let or_a_column = if columns.is_empty() { String::new() } else { format!(", or one of {}", some(columns)) };
    let message =
        message!("has no column {}; `--attractiveness` takes uniform or degree{}", quoted(asked), or_a_column);
    Error::new(message).in_file(&origin.name, "")
}
