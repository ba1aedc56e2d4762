//! Joins ids to labels, allowing for what spreadsheets and R do to numbers.

use std::collections::BTreeMap;

use netplace::Labels;

use crate::formats::cell;
use crate::notices::Notices;
use crate::wording::{plural, some};
use crate::{Error, Result};

/// Finds labels by any spelling that can mean only one of them.
pub struct Matcher<'a> {
    labels: &'a Labels,
    /// Built on the first miss. `None` where two labels have one value.
    by_value: Option<BTreeMap<i64, Option<usize>>>,
    respelled: BTreeMap<String, usize>,
}

/// `01001`, `1001.0` and `1.001e3` are all 1001.
fn value(id: &str) -> Option<i64> {
    let written = || cell::parse(id, '.').or_else(|| cell::parse(id, ','));
    id.parse()
        .ok()
        .or_else(|| written().filter(|value| value.fract() == 0.0 && value.abs() < 1e15).map(|value| value as i64))
}

impl<'a> Matcher<'a> {
    pub fn new(labels: &'a Labels) -> Self {
        Self { labels, by_value: None, respelled: BTreeMap::new() }
    }

    pub fn find(&mut self, id: &str) -> Option<usize> {
        self.labels.find(id).or_else(|| {
            let (labels, wanted) = (self.labels, value(id)?);
            let found = match labels.texts() {
                None => labels.find(wanted),
                Some(texts) => *(self.by_value.get_or_insert_with(|| {
                    let mut by_value = BTreeMap::new();
                    for (index, value) in
                        texts.iter().enumerate().filter_map(|(index, text)| Some((index, value(text)?)))
                    {
                        by_value.entry(value).and_modify(|found| *found = None).or_insert(Some(index));
                    }
                    by_value
                }))
                .get(&wanted)?,
            }?;
            self.respelled.insert(id.into(), found);
            Some(found)
        })
    }

    /// Says what was joined under another spelling.
    pub fn notice(&self) -> Option<String> {
        let (id, &index) = self.respelled.first_key_value()?;
        Some(format!(
            "joined {} by value, such as {id} to {}",
            plural(self.respelled.len(), "id"),
            self.labels.get(index)
        ))
    }
}

/// Finds the places that a file names, and keeps count of those that the map lacks.
pub(super) struct Finder<'a> {
    matcher: Matcher<'a>,
    unknown: BTreeMap<String, u64>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(labels: &'a Labels) -> Self {
        Self { matcher: Matcher::new(labels), unknown: Default::default() }
    }

    pub(super) fn find(&mut self, id: &str, line: u64) -> Option<u32> {
        let found = self.matcher.find(id);
        if found.is_none() {
            self.unknown.entry(id.into()).or_insert(line);
        }
        found.map(|index| index as u32)
    }

    pub(super) fn finish(self, noun: &str, whose: &str, drop_unknown: bool, notices: &mut Notices) -> Result<()> {
        notices.extend(self.matcher.notice());
        let Some(&line) = self.unknown.values().min() else { return Ok(()) };
        let lacking =
            format!("{} that {whose} lacks ({})", plural(self.unknown.len(), noun), some(self.unknown.keys()));
        if !drop_unknown {
            return Err(Error::at(
                line,
                format!("names {lacking}; correct them, or leave them out with --unmatched drop"),
            ));
        }
        notices.note(format!("left out {lacking}"));
        Ok(())
    }
}
