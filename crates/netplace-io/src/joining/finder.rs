//! Finds the places or people that a file names, and accounts for those that are not there.

use std::collections::{BTreeMap, BTreeSet};

use netplace::Labels;

use super::spelling::{Matcher, folded};
use super::weigh::weigh;
use crate::meaning::keys::{Key, Standing};
use crate::message;
use crate::notices::Notices;
use crate::options::Unmatched;
use crate::place_map::PlaceMap;
use crate::wording::{percent, plural, some};
use crate::{Error, Result};

/// Columns of a map that are tried beside its labels.
const MOST_KEYS: usize = 40;

/// The labels of a finished map, and those of its columns that could name its places.
fn keys_of(map: &PlaceMap) -> Vec<Key> {
    let key = |name: &str, ids: Vec<String>| {
        let mut key = Key::new(name, ids);
        key.counts_rows = map.row_numbers.iter().any(|numbering| numbering == name);
        key
    };
    let mut labels = key(
        map.id_column.as_deref().unwrap_or(""),
        map.borders().labels().iter().map(|label| label.to_string()).collect(),
    );
    if map.has_sure_ids {
        (labels.standing, labels.counts_rows) = (Standing::Asked, false);
    }
    let is_words_or_codes = |key: &Key| {
        key.standing > Standing::Plain
            || key.ids.iter().any(|id| {
                id.parse::<f64>().is_err() && !id.is_empty() || id.starts_with('0') && !id.contains('.') && id.len() > 1
            })
    };
    let others = map.columns.iter().map(|(name, cells)| key(name, cells.iter().map(String::from).collect()));
    [labels].into_iter().chain(others.filter(is_words_or_codes).take(MOST_KEYS)).collect()
}

/// The place of each of the ids that a file names, each of which comes with its line. Unknown ones are left out.
/// `counted` has the ties that the file gives, if it is a table of those.
pub(super) fn find_places<'a>(
    named: impl Iterator<Item = (&'a str, u64)>,
    counted: &[([&str; 2], Option<f64>)],
    map: &PlaceMap,
    unmatched: Option<Unmatched>,
    notices: &mut Notices,
) -> Result<BTreeMap<&'a str, u32>> {
    let (mut first_lines, mut rows) = (BTreeMap::new(), BTreeMap::<&str, u64>::new());
    for (id, line) in named {
        first_lines.entry(id).or_insert(line);
        *rows.entry(id).or_default() += 1;
    }
    let ids = Key::new("", first_lines.keys().map(|&id| id.into()).collect());
    let join = weigh(&keys_of(map), &[ids], notices)?;

    let (mut found, mut unknown) = (BTreeMap::new(), Unknown::default());
    for ((id, line), place) in first_lines.into_iter().zip(join.places) {
        match place {
            Some(place) => _ = found.insert(id, place as u32),
            None => unknown.add(id, line, rows[id]),
        }
    }
    if unmatched.is_none() && unknown.first_lines.len() == 1 {
        let (labels, named) = (map.borders().labels(), found.values().collect::<BTreeSet<_>>());
        let unnamed = (0..labels.len() as u32).filter(|place| !named.contains(place));
        let only_map: Vec<String> = unnamed.map(|place| labels.get(place as usize).to_string()).collect();
        let only_here: Vec<String> = unknown.first_lines.keys().map(|&id| id.into()).collect();
        if is_off_by_one(labels, &only_map, &only_here) {
            let cause = format!("names the place {}, and never the map's {}", only_here[0], only_map[0]);
            return Err(Error::new(format!("{cause}; {COUNT_ALIKE}")));
        }
    }
    let is_lost = |(ends, _): &&([&str; 2], Option<f64>)| ends.iter().any(|end| !found.contains_key(end));
    let (lost, all) = (counted.iter().filter(is_lost), counted.iter().filter_map(|row| row.1).sum::<f64>());
    let loss = match counted {
        [] => (unknown.mentions as f64 / rows.values().sum::<u64>() as f64, "all that it names"),
        _ if lost.clone().count() == counted.len() => (1.0, "its ties"),
        _ => (lost.filter_map(|row| row.1).sum::<f64>() / all.max(f64::MIN_POSITIVE), "its ties"),
    };
    unknown.account(["place", "the map"], loss, unmatched, notices)?;
    Ok(found)
}

pub(super) const COUNT_ALIKE: &str =
    "one seems to count its places from 0 and the other from 1, so renumber one of them";

/// Whether the places that only one side has show that the two count from 0 and from 1. Dropping those would shift all
/// the others by one place.
pub(super) fn is_off_by_one(labels: &Labels, only_map: &[String], only_other: &[String]) -> bool {
    let ends = ["0".to_owned(), labels.len().to_string()];
    let counts_up = labels.integers().is_some_and(|ids| ids[ids.len() - 1] - ids[0] + 1 == ids.len() as i64);
    let ([ours], [theirs]) = (only_map, only_other) else { return false };
    counts_up && ends.contains(ours) && ends.contains(theirs)
}

/// The node of each id, which comes with its line.
pub(super) fn find_nodes<'a>(
    named: impl Iterator<Item = (&'a str, u64)>,
    nodes: &Labels,
    unmatched: Option<Unmatched>,
    notices: &mut Notices,
) -> Result<Vec<Option<usize>>> {
    let (mut matcher, mut found, mut unknown) = (Matcher::new(nodes), Vec::new(), Unknown::default());
    for (id, line) in named {
        let node = matcher.find(id);
        if node.is_none() {
            unknown.add(id, line, 1);
        }
        found.push(node);
    }
    notices.note_each(matcher.notice());
    let loss = (unknown.mentions as f64 / found.len() as f64, "all that it names");
    unknown.account(["node", "the network"], loss, unmatched, notices)?;
    Ok(found)
}

/// Ids that were not found.
#[derive(Default)]
struct Unknown<'a> {
    first_lines: BTreeMap<&'a str, u64>,
    mentions: u64,
}

impl<'a> Unknown<'a> {
    fn add(&mut self, id: &'a str, line: u64, mentions: u64) {
        self.first_lines.entry(id).or_insert(line);
        self.mentions += mentions;
    }

    /// Leaving them out would lose that share of that whole.
    fn account(
        self,
        [noun, whose]: [&str; 2],
        (share, whole): (f64, &str),
        unmatched: Option<Unmatched>,
        notices: &mut Notices,
    ) -> Result<()> {
        let Some(&line) = self.first_lines.values().min() else { return Ok(()) };
        let lacking =
            format!("{} that {whose} lacks ({})", plural(self.first_lines.len(), noun), some(self.first_lines.keys()));
        if share == 1.0 {
            return Err(Error::at(
                line,
                message!(
                    "names {}, and nothing is left without them; check that it belongs to {}, and that `--*columns` \
                     has the right columns",
                    lacking,
                    whose
                ),
            ));
        }
        if unmatched != Some(Unmatched::Drop) {
            return Err(Error::at(
                line,
                message!("names {}; correct them, or leave them out with `--unmatched drop`", lacking),
            ));
        }
        notices.warn(format!("left out {lacking}, {} of {whole}", percent(share)));
        Ok(())
    }
}

/// The one place that has this id or name. The error ends a sentence that begins with what was typed.
pub fn find_place(map: &PlaceMap, typed: &str) -> Result<usize, String> {
    if let Some(place) = Matcher::new(map.borders().labels()).find(typed) {
        return Ok(place);
    }
    let (wanted, count) = (folded(typed), map.places.count());
    let having = |fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..count).filter(|&place| map.names.as_ref().is_some_and(|names| fits(&folded(&names[place])))).collect()
    };
    let describe = |places: &[usize]| some(places.iter().map(|&place| map.describe(place)));
    let (named, alike) = (having(&|name| name == wanted), having(&|name| name.contains(&wanted)));
    // "Cook" will do for "Cook County".
    let opening = having(&|name| name.strip_prefix(&wanted).is_some_and(|rest| rest.starts_with([' ', ','])));
    match (&named[..], &opening[..]) {
        (&[place], _) | ([], &[place]) => Ok(place),
        ([], _) if alike.is_empty() => Err(format!("is not among {}", describe(&(0..count).collect::<Vec<_>>()))),
        ([], _) => Err(format!("is no place's whole name; give the id of one of {}", describe(&alike))),
        _ => {
            Err(format!("is the name of {}; give the id of one of {}", plural(named.len(), "place"), describe(&named)))
        }
    }
}
