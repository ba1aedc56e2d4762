//! Meta's Social Connectedness Index, which is the ties between two places divided by the people of both.

use std::collections::BTreeSet;

use netplace::{Places, Tie};

use crate::formats::cell::plain;
use crate::meaning::edge_list::List;
use crate::meaning::names;
use crate::message;
use crate::notices::Notices;

/// The index is published on a scale of its own. It is a census of billions of friendships, and no small sample.
const TOTAL_TIES: f64 = 1e9;

pub(super) fn is_index(column: &str) -> bool {
    matches!(&plain(column)[..], "scaledsci" | "sci")
}

/// The columns of the places and of the index. Some releases name each place's country before the place.
pub(super) fn columns(list: &List) -> Option<([usize; 2], usize)> {
    let index = list.header.iter().position(|name| is_index(name))?;
    let regions = names::find(&list.header, &["userregion"]).zip(names::find(&list.header, &["friendregion"]));
    Some((regions.map_or(list.ends, Into::into), index))
}

/// Turns each value of the index into ties, so that the rows of a pair sum to its ties.
pub(super) fn into_ties(counts: &mut [(Tie, Option<f64>)], places: &Places, notices: &mut Notices) {
    let people = places.attractiveness();
    let listed: BTreeSet<Tie> = counts.iter().map(|&(pair, _)| pair).collect();
    let mut all = Vec::new();
    for ([a, b], value) in counts.iter_mut() {
        let Some(value) = value else { continue };
        // A tie inside a place is counted from both its ends, and so is one whose pair is listed both ways.
        let times = if listed.contains(&[*b, *a]) { 2.0 } else { 1.0 };
        *value *= people[*a as usize] * people[*b as usize] / times;
        all.push(*value);
    }
    // The order of the rows must not show in the sum.
    all.sort_unstable_by(f64::total_cmp);
    let total: f64 = all.iter().sum();
    if total > 0.0 {
        for value in counts.iter_mut().filter_map(|(_, value)| value.as_mut()) {
            *value *= TOTAL_TIES / total;
        }
    }
    notices.note(
        "read the Social Connectedness Index as ties: multiplied by both places' attractiveness, halved inside a \
         place, and scaled to a billion in all",
    );
    if people.iter().all(|&share| share == people[0]) {
        notices.warn(message!(
            "the index needs each place's population, but attractiveness is uniform; give `--attractiveness`"
        ));
    }
}
