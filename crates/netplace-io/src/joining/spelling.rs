//! Finds an id however it is spelled, allowing for what spreadsheets, R and operating systems do to text.

use std::collections::BTreeMap;

use netplace::Labels;
use unicode_normalization::UnicodeNormalization;

use crate::formats::cell;
use crate::wording::plural;

/// What all spellings of an id share. `01001`, `1001.0` and `1.001e3` are all 1001; text has one case and Unicode form.
pub(super) fn folded(id: &str) -> String {
    let is_whole = |value: &f64| value.fract() == 0.0 && value.abs() < 1e15;
    let written = || cell::parse(id, '.').or_else(|| cell::parse(id, ',')).filter(is_whole).map(|value| value as i64);
    let may_be_a_number = id.starts_with(|c: char| c.is_ascii_digit() || "+-−".contains(c));
    match may_be_a_number.then(|| id.parse::<i64>().ok().or_else(written)).flatten() {
        Some(value) => value.to_string(),
        None if id.is_ascii() => id.to_ascii_lowercase(),
        None => id.to_lowercase().nfc().collect(),
    }
}

/// For each spelling, the one position that has it, or `None` if several do.
fn index(spellings: impl Iterator<Item = String>) -> BTreeMap<String, Option<usize>> {
    let mut index = BTreeMap::new();
    for (position, spelling) in spellings.enumerate().filter(|(_, spelling)| !spelling.is_empty()) {
        index.entry(spelling).and_modify(|found| *found = None).or_insert(Some(position));
    }
    index
}

#[derive(Clone, Copy)]
enum Among<'a> {
    Labels(&'a Labels),
    /// These may repeat, and an id that does is never found.
    Ids(&'a [String]),
}

/// Finds ids by any spelling that can mean only one of them.
pub struct Matcher<'a> {
    among: Among<'a>,
    exact: BTreeMap<String, Option<usize>>,
    /// Built on the first miss.
    by_fold: Option<BTreeMap<String, Option<usize>>>,
    respelled: BTreeMap<String, usize>,
}

impl<'a> Matcher<'a> {
    pub fn new(labels: &'a Labels) -> Self {
        Self { among: Among::Labels(labels), exact: BTreeMap::new(), by_fold: None, respelled: BTreeMap::new() }
    }

    pub(super) fn of_ids(ids: &'a [String]) -> Self {
        Self { among: Among::Ids(ids), exact: index(ids.iter().cloned()), by_fold: None, respelled: BTreeMap::new() }
    }

    pub(super) fn find_exactly(&self, id: &str) -> Option<usize> {
        match self.among {
            Among::Labels(labels) => labels.find(id),
            Among::Ids(_) => *self.exact.get(id)?,
        }
    }

    pub fn find(&mut self, id: &str) -> Option<usize> {
        self.find_exactly(id).or_else(|| {
            let found = self.find_folded(&folded(id))?;
            self.respelled.insert(id.into(), found);
            Some(found)
        })
    }

    fn find_folded(&mut self, fold: &str) -> Option<usize> {
        let by_fold = match self.among {
            Among::Labels(labels) => match labels.texts() {
                None => return labels.find(fold),
                Some(texts) => self.by_fold.get_or_insert_with(|| index(texts.iter().map(folded))),
            },
            Among::Ids(ids) => self.by_fold.get_or_insert_with(|| index(ids.iter().map(|id| folded(id)))),
        };
        *by_fold.get(fold)?
    }

    /// Says what was joined under another spelling.
    pub fn notice(&self) -> Option<String> {
        let (id, &position) = self.respelled.first_key_value()?;
        let found = match self.among {
            Among::Labels(labels) => labels.get(position).to_string(),
            Among::Ids(ids) => ids[position].clone(),
        };
        let by = if folded(id).parse::<i64>().is_ok() { "by value" } else { "whatever their case or Unicode form" };
        Some(format!("joined {} {by}, such as {id} to {found}", plural(self.respelled.len(), "id")))
    }
}
