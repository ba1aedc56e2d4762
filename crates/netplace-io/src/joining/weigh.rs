//! Which column of a map and which of another input name the same places.
//!
//! A reading pairs a key of each, with or without a prefix. Of the readings that match at least half as many places as
//! the best, those with the most [`Trust`] count. If two of them match about as many and disagree, the user is asked.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use rayon::prelude::*;

use super::spelling::{Matcher, folded};
use crate::formats::cell::plain;
use crate::meaning::keys::{Key, Standing};
use crate::message;
use crate::notices::Notices;
use crate::{Error, Result};

/// Why a match would be no accident, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Trust {
    /// A side only numbers its rows.
    Position,
    /// Both sides are small numbers, as any two rankings are.
    SmallNumbers,
    /// They are codes or names, or both columns are called so.
    Distinctive,
    /// The columns have one name, or the other input's is called an id.
    Named,
    /// The map's key is settled.
    Asked,
}

/// A key as it may be read.
struct Variant<'a> {
    /// Among the keys of its side.
    position: usize,
    key: Cow<'a, Key>,
    prefix: Option<String>,
    folds: BTreeSet<String>,
    is_small_numbers: bool,
}

impl<'a> Variant<'a> {
    fn all(keys: &'a [Key]) -> Vec<Self> {
        let of_key = |(position, key): (usize, &'a Key)| {
            let unprefixed = key.unprefixed().map(|(prefix, key)| Self::new(position, Cow::Owned(key), Some(prefix)));
            [Self::new(position, Cow::Borrowed(key), None)].into_iter().chain(unprefixed)
        };
        keys.par_iter().enumerate().flat_map_iter(of_key).collect()
    }

    fn new(position: usize, key: Cow<'a, Key>, prefix: Option<String>) -> Self {
        let is_small = |id: &String| id.parse::<usize>().is_ok_and(|number| number <= 2 * key.ids.len() + 10);
        // Padding with zeros makes a code of a number.
        let is_padded = key.ids.iter().any(|id| id.len() > 1 && id.starts_with('0'));
        let is_small_numbers = !is_padded && 2 * key.ids.iter().filter(|id| is_small(id)).count() > key.ids.len();
        let folds = key.ids.iter().filter(|id| !id.is_empty()).map(|id| folded(id)).collect();
        Self { position, key, prefix, folds, is_small_numbers }
    }

    fn describe(&self, whose: &str) -> String {
        let name = if self.key.name.is_empty() { "ids" } else { &self.key.name };
        let prefix = self.prefix.as_ref().map(|prefix| format!(" without the prefix {prefix}"));
        format!("{whose} {name}{}", prefix.unwrap_or_default())
    }
}

struct Reading<'a> {
    map: &'a Variant<'a>,
    other: &'a Variant<'a>,
    matched: usize,
    trust: Trust,
}

impl<'a> Reading<'a> {
    fn new(map: &'a Variant, other: &'a Variant) -> Self {
        Self { map, other, matched: map.folds.intersection(&other.folds).count(), trust: trust(map, other) }
    }

    fn describe(&self) -> String {
        format!("{} to {}", self.other.describe("its"), self.map.describe("the map's"))
    }

    /// The place of each id. A match under another spelling holds only if no other id has a claim to the place.
    fn places(&self, notices: &mut Notices) -> Vec<Option<usize>> {
        let (mut matcher, ids) = (Matcher::of_ids(&self.map.key.ids), &self.other.key.ids);
        let mut places: Vec<Option<usize>> = ids.iter().map(|id| matcher.find(id)).collect();
        if self.other.key.column.is_some() {
            let mut claims = vec![BTreeSet::new(); self.map.key.ids.len()];
            for (place, id) in places.iter().zip(ids).filter_map(|(place, id)| Some(((*place)?, id))) {
                claims[place].insert(id);
            }
            for (place, id) in places.iter_mut().zip(ids) {
                *place = place.filter(|&place| claims[place].len() == 1 || matcher.find_exactly(id).is_some());
            }
        }
        notices.note_each(matcher.notice());
        places
    }
}

fn trust(map: &Variant, other: &Variant) -> Trust {
    let (ours, theirs) = (&*map.key, &*other.key);
    let same_name = !ours.name.is_empty() && plain(&ours.name) == plain(&theirs.name);
    // A column `id` that runs from 1 may as well be a real key in a sorted file.
    let is_sorted_id = |key: &Key| key.standing >= Standing::Named && !key.counts_from(0);
    let is_mere_position = |key: &Key| key.counts_rows && !is_sorted_id(key);
    let is_map_id = map.position == 0 || ours.standing >= Standing::Hinted;
    let is_distinctive = !map.is_small_numbers && !other.is_small_numbers;
    let trust = match () {
        _ if ours.standing == Standing::Asked && !is_mere_position(theirs) && theirs.standing >= Standing::Named => {
            Trust::Asked
        }
        _ if same_name && !(ours.counts_rows && theirs.counts_rows) => Trust::Named,
        _ if is_mere_position(ours) || is_mere_position(theirs) => Trust::Position,
        _ if ours.counts_rows || theirs.counts_rows => Trust::SmallNumbers,
        _ if theirs.standing >= Standing::Named && (is_map_id || is_distinctive) => Trust::Named,
        _ if is_distinctive || is_map_id && theirs.standing == Standing::Hinted => Trust::Distinctive,
        _ => Trust::SmallNumbers,
    };
    if map.prefix.is_some() || other.prefix.is_some() { trust.min(Trust::Distinctive) } else { trust }
}

pub(super) struct Join {
    /// Among the keys that were given.
    pub(super) map_key: usize,
    pub(super) other_key: usize,
    /// The other input's ids as they were read, without any prefix.
    pub(super) ids: Vec<String>,
    /// The place of each of them.
    pub(super) places: Vec<Option<usize>>,
}

/// Each of `map_keys` has an id for each place, and the first is the labels. Both lists have the likeliest first.
pub(super) fn weigh(map_keys: &[Key], other_keys: &[Key], notices: &mut Notices) -> Result<Join> {
    let (ours, theirs) = rayon::join(|| Variant::all(map_keys), || Variant::all(other_keys));
    // Without their prefixes, the codes of two countries would match.
    let pairs = ours.iter().flat_map(|map| theirs.iter().map(move |other| (map, other)));
    let pairs: Vec<_> = pairs.filter(|(map, other)| map.prefix.is_none() || other.prefix.is_none()).collect();
    let mut readings: Vec<Reading> = pairs.into_par_iter().map(|(map, other)| Reading::new(map, other)).collect();
    let most = readings.iter().map(|reading| reading.matched).max().unwrap_or(0);
    readings.retain(|reading| 2 * reading.matched >= most);
    if most > 0 {
        // The sort is stable, so the likelier of equals stays first.
        readings.sort_by_key(|reading| Reverse((reading.trust, reading.matched)));
    }
    let (chosen, rivals) = readings.split_first().expect("each side has a key");

    let places = chosen.places(notices);
    for rival in rivals.iter().filter(|rival| rival.trust == chosen.trust && 10 * rival.matched >= 9 * chosen.matched) {
        let theirs = rival.places(&mut Notices::default());
        let differing =
            places.iter().zip(&theirs).filter(|(one, other)| one.is_some() && other.is_some() && one != other).count();
        if 10 * differing > chosen.matched {
            return Err(Error::new(message!(
                "can be joined in two ways that disagree: {}, or {}; say which column is the id with `--place-id`",
                chosen.describe(),
                rival.describe()
            )));
        }
    }
    say_what_was_chosen(chosen, other_keys.len(), notices);
    Ok(Join {
        map_key: chosen.map.position,
        other_key: chosen.other.position,
        ids: chosen.other.key.ids.clone(),
        places,
    })
}

fn say_what_was_chosen(chosen: &Reading, other_keys: usize, notices: &mut Notices) {
    let (ours, theirs) = (&chosen.map.key, &chosen.other.key);
    let has_prefix = chosen.map.prefix.is_some() || chosen.other.prefix.is_some();
    let is_obvious = plain(&theirs.name) == "id" || plain(&theirs.name) == plain(&ours.name);
    let had_a_choice = other_keys > 1 && !is_obvious && theirs.standing < Standing::Asked;
    // Ids that are not in a column, and are the map's labels, were copied from it or from a result.
    let is_copied = theirs.column.is_none() && chosen.map.position == 0;
    let is_a_guess = chosen.trust == Trust::Position && !is_copied && plain(&ours.name) != plain(&theirs.name);
    if chosen.matched > 0 && is_a_guess {
        notices.warn(message!(
            "joined {}, which goes by row number, so it is right only if both have the places in the same order; give \
             both a column of real ids, or confirm it with `--place-id`",
            chosen.describe()
        ));
    } else if chosen.matched > 0 && (has_prefix || had_a_choice || chosen.map.position > 0) {
        notices.note(message!("joined {}; `--place-id` picks another column", chosen.describe()));
    }
}
