//! A map in separate pieces, between which no walker can go.

use std::collections::BTreeMap;

use netplace::internal::{Numbering, simplify};
use netplace::{Network, Tie};

use crate::geometry::links;
use crate::message;
use crate::notices::{Level, Notice};
use crate::place_map::PlaceMap;
use crate::wording::{percent, plural, some};
use crate::{Error, Result};

/// Islands with a smaller share of the people change too little for a warning.
const WEIGHTY: f64 = 0.001;

/// Says which inhabited places are cut off from the most populous piece, if any are.
pub fn describe(map: &PlaceMap) -> Option<Notice> {
    let (pieces, people) = (map.borders().components(), map.places.attractiveness());
    let mut shares = BTreeMap::<u32, f64>::new();
    for (&piece, &share) in pieces.iter().zip(people).filter(|(_, share)| **share > 0.0) {
        *shares.entry(piece).or_default() += share;
    }
    let (&main, _) = shares.iter().rev().max_by(|a, b| a.1.total_cmp(b.1)).filter(|_| shares.len() > 1)?;
    let mut apart: Vec<usize> =
        (0..pieces.len()).filter(|&place| pieces[place] != main && people[place] > 0.0).collect();
    apart.sort_by(|&a, &b| people[b].total_cmp(&people[a]));
    let way_out = if map.places.positions().is_some() {
        message!("`--link-islands` joins each to its nearest place")
    } else {
        "add borders that join them".into()
    };
    let share: f64 = apart.iter().map(|&place| people[place]).sum();
    let message = message!(
        "the map is in {} separate pieces, and no walk leaves its piece: {} with {} of people are islands or cut off \
         ({}); {}",
        shares.len(),
        plural(apart.len(), "place"),
        percent(share),
        some(apart.iter().map(|&place| map.describe(place))),
        way_out
    );
    Some(Notice {
        level: if share >= WEIGHTY { Level::Warning } else { Level::Note },
        message: message.about(&map.origins[0].name, None),
    })
}

/// Adds the shortest links that make the map whole.
pub(super) fn link(map: &mut PlaceMap) -> Result<()> {
    let Some(positions) = map.places.positions() else {
        return Err(Error::new(message!(
            "has no coordinates, so `--link-islands` cannot tell what is nearest; add them with `--places`"
        )));
    };
    let added = links::shortest(map.borders(), positions, map.outlines.as_deref().unwrap_or_default())?;
    if added.is_empty() {
        return Ok(());
    }
    let describe = |link: &Tie| format!("{} to {}", map.describe(link[0] as usize), map.describe(link[1] as usize));
    let notice =
        format!("added {} between its pieces: {}", plural(added.len(), "link"), some(added.iter().map(describe)));
    let (ties, _) = simplify(vec![map.borders().ties().to_vec(), added], &Numbering::identity(map.places.count()));
    map.places = map.places.with_more_borders(Network::from_parts(map.borders().labels().clone(), ties));
    map.origins[0].notices.note(notice);
    Ok(())
}
