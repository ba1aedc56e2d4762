//! A table of places, row by row against a map.

use super::finder::{COUNT_ALIKE, is_off_by_one};
use super::weigh::{Join, weigh};
use crate::formats::cell::{is_missing, is_number, is_withheld, without_flags};
use crate::formats::shapes::PRIMARY_KEY;
use crate::meaning::attributes::{self, Attributes};
use crate::meaning::frame::Frame;
use crate::meaning::keys::{self, Key, Standing};
use crate::meaning::map::{Draft, pick, retained};
use crate::meaning::{Tabled, names};
use crate::notices::Notices;
use crate::options::{MapOptions, Unmatched};
use crate::origin::Origin;
use crate::wording::{plural, quoted, some};
use crate::{Error, Result};
use crate::{Message, message};

pub(super) struct Joined {
    pub(super) table: Attributes,
    /// For each row, the place of the draft that it matches.
    pub(super) places: Vec<Option<usize>>,
    /// The places that only one side has, in words. Empty if there are none.
    pub(super) unmatched: String,
    pub(super) origin: Origin,
    pub(super) flag_prefix: &'static str,
}

/// If the table goes by another column of the map than its labels, the draft takes that column as its labels.
pub(super) fn join(draft: &mut Draft, table: Tabled, options: &MapOptions, map_flags: &str) -> Result<Joined> {
    let flag_prefix = table.flag_prefix;
    let ((table, places, unmatched), origin) = table.interpret(|sheet, read, notices| {
        let mut frame = attributes::frame(sheet, options, read, notices)?;
        let id_flag = if read.columns.is_some() { message!("`--*columns`") } else { message!("`--place-id`") };
        let map_keys = map_keys(draft, options);
        let mut table_keys = table_keys(&frame, draft, &map_keys, options, id_flag)?;
        let mut choice = Notices::default();
        let mut join = weigh(&map_keys, &table_keys, &mut choice)?;
        // A column of regions, say, fits some small numbers by accident.
        let key = &table_keys[join.other_key];
        let is_no_join =
            join.places.iter().all(Option::is_none) || !key.is_distinct() && key.standing == Standing::Plain;
        if let Some(rows) = row_numbers(draft, &frame).filter(|_| options.place_id.is_none() && is_no_join) {
            notices.warn(
                "shares no id with the map, whose places are only numbered, so it was joined by row number; that is \
                 right only if both have the places in the same order",
            );
            table_keys = vec![rows];
            join = weigh(&map_keys[..1], &table_keys, &mut Notices::default())?;
        } else {
            notices.extend(choice);
        }
        if table_keys[join.other_key].name.is_empty() && join.ids.iter().all(String::is_empty) {
            return Err(Error::new("has no column that could be the id of a place; add one with the map's ids"));
        }
        let column = map_keys[join.map_key].column.filter(|_| join.map_key > 0);
        if let Some(relabelled) = column.and_then(|column| draft.with_ids(column, options, map_flags)) {
            *draft = relabelled;
            let labels = Key { standing: Standing::Asked, counts_rows: false, ..labels_key(draft) };
            join.places = weigh(&[labels], &table_keys[join.other_key..][..1], &mut Notices::default())?.places;
        }

        let is_place = rows_of_places(&frame, &join, options, notices);
        check_heading(&frame, &is_place, options)?;
        let unmatched = describe_unmatched(draft, &join, &is_place, options)?;
        let is_kept = without_faulty_strays(&join, is_place, options);
        frame.retain(&is_kept);
        let key = Key { ids: retained(join.ids, &is_kept), ..table_keys[join.other_key].clone() };
        Ok((Attributes::new(frame, key)?, retained(join.places, &is_kept), unmatched))
    })?;
    Ok(Joined { table, places, unmatched, origin, flag_prefix })
}

fn labels_key(draft: &Draft) -> Key {
    let ids = draft.borders.labels().iter().map(|label| label.to_string()).collect();
    match &draft.own {
        Some((own, _)) => Key { ids, ..own.key.clone() },
        None => Key::new("", ids),
    }
}

/// The table's rows under the map's labels, if those count from 0 or 1 to just as many.
fn row_numbers(draft: &Draft, frame: &Frame) -> Option<Key> {
    let labels = draft.borders.labels().integers().filter(|labels| labels.len() == frame.len())?;
    let first = usize::try_from(labels[0])
        .ok()
        .filter(|&first| first < 2 && labels[labels.len() - 1] - labels[0] + 1 == labels.len() as i64)?;
    Some(Key::numbering(first..first + labels.len()))
}

/// The labels, and unless those were asked for, the map's other columns. Each has its ids by place.
fn map_keys(draft: &Draft, options: &MapOptions) -> Vec<Key> {
    let mut keys = vec![labels_key(draft)];
    if let Some((own, rows)) = draft.own.as_ref().filter(|(own, _)| own.key.standing != Standing::Asked) {
        let others = keys::candidates(&own.frame, options).into_iter().filter(|key| key.name != own.key.name);
        keys.extend(others.filter(|key| !is_a_measure(key)).map(|key| Key { ids: pick(&key.ids, rows), ..key }));
    }
    keys
}

fn table_keys(
    frame: &Frame,
    draft: &Draft,
    map_keys: &[Key],
    options: &MapOptions,
    id_flag: Message,
) -> Result<Vec<Key>> {
    let is_the_maps = |asked: &&str| {
        let in_map = draft.own.as_ref().is_some_and(|(own, _)| names::find_asked(&own.frame.header, asked).is_some());
        in_map && names::find_asked(&frame.header, asked).is_none()
    };
    let is_a_key = |column| {
        let key = Key::asked(frame, column);
        let matches_most = |join: Join| 2 * join.places.iter().flatten().count() > join.places.len();
        key.is_distinct() && weigh(map_keys, &[key], &mut Notices::default()).is_ok_and(matches_most)
    };
    if let Some(asked) = options.place_id.as_deref().filter(|asked| !is_the_maps(asked)) {
        return Ok(vec![Key::asked(frame, names::require_one(&frame.header, frame.width, asked, id_flag, is_a_key)?)]);
    }
    let mut keys = keys::candidates(frame, options);
    keys.retain(|key| key.name != PRIMARY_KEY || !key.counts_rows);
    keys.extend(keys::split_codes(frame));
    if keys.is_empty() {
        // It matches nothing, which leaves the join by row number.
        keys.push(Key::new("", vec![String::new(); frame.len()]));
    }
    // A table with a column for each year comes from a statistics office, whose codes outlast its names.
    if frame.header.iter().any(|name| names::is_year(name)) {
        for key in keys.iter_mut().filter(|key| key.standing == Standing::Hinted) {
            key.standing = Standing::Named;
        }
    }
    let first = keys.remove(0);
    Ok([first].into_iter().chain(keys.into_iter().filter(|key| !is_a_measure(key))).collect())
}

/// Whether a column is, by its name, a ranking or a count.
fn is_a_measure(key: &Key) -> bool {
    let name = key.name.to_lowercase();
    key.standing == Standing::Plain
        && (names::is_year(&name) || ["rank", "order", "pop", "area"].iter().any(|word| name.contains(word)))
        && key.ids.iter().all(|id| id.is_empty() || is_number(id))
}

/// False for each row that is no place: a total, or a second header with words where the others have numbers.
fn rows_of_places(frame: &Frame, join: &Join, options: &MapOptions, notices: &mut Notices) -> Vec<bool> {
    let mut is_place = vec![true; frame.len()];
    let is_words = |cell: &str| !is_number(without_flags(cell)) && !is_missing(cell) && !is_withheld(cell);
    if let Some(values) = attributes::attractiveness_column(frame, options.attractiveness.as_deref()) {
        let is_heading = |&row: &usize| join.places[row].is_none() && is_words(frame.row(row).get(values));
        for row in (0..frame.len().saturating_sub(1).min(3)).take_while(is_heading) {
            is_place[row] = false;
            notices.note(format!("took {} as a part of the header", quoted(&frame.row(row).text())));
        }
    }
    let is_total = |&row: &usize| join.places[row].is_none() && frame.row(row).cells().take(3).any(names::is_total);
    let totals: Vec<usize> = (0..frame.len()).filter(is_total).collect();
    // A column that says "Total" in every row is a category, such as both sexes.
    let heads_a_place = |row: usize| join.places[row].is_some() && frame.row(row).cells().take(3).any(names::is_total);
    if !totals.is_empty() && !(0..frame.len()).any(heads_a_place) {
        notices.note(message!(
            "left out {}, the first on {}",
            plural(totals.len(), "total"),
            Message::line(frame.row(totals[0]).line)
        ));
        for row in totals {
            is_place[row] = false;
        }
    }
    is_place
}

/// Refuses a heading of the attractiveness that spans several columns, which a second row of the header tells apart.
fn check_heading(frame: &Frame, is_place: &[bool], options: &MapOptions) -> Result<()> {
    let asked = options.attractiveness.as_deref();
    let is_by_name = asked.is_none_or(|asked| names::find_asked(&frame.header, asked).is_some());
    let Some(first) = attributes::attractiveness_column(frame, asked).filter(|_| is_by_name && !is_place[0]) else {
        return Ok(());
    };
    let is_below_it = |&column: &usize| column == first || ["", &frame.name(first)].contains(&&frame.name(column)[..]);
    let parts = (first..frame.width).take_while(is_below_it).filter(|&column| !frame.row(0).get(column).is_empty());
    let offers: Vec<String> = parts.map(|column| format!("{} for {}", column + 1, frame.row(0).get(column))).collect();
    if offers.len() < 2 || is_number(frame.row(0).get(first)) {
        return Ok(());
    }
    Err(Error::new(message!(
        "has several columns under the heading {}; give `--attractiveness` the position of one: {}",
        frame.name(first),
        some(&offers)
    )))
}

/// Rows that are dropped anyway need no sound id.
fn without_faulty_strays(join: &Join, mut is_kept: Vec<bool>, options: &MapOptions) -> Vec<bool> {
    let mut seen = std::collections::BTreeSet::new();
    for (row, id) in join.ids.iter().enumerate() {
        let is_dropped = options.unmatched == Some(Unmatched::Drop) && join.places[row].is_none();
        is_kept[row] &= !is_dropped || !id.is_empty() && seen.insert(id);
    }
    is_kept
}

/// Refuses unmatched places, unless the user has said what to do with them.
fn describe_unmatched(draft: &Draft, join: &Join, is_place: &[bool], options: &MapOptions) -> Result<String> {
    let labels = draft.borders.labels();
    let mut is_listed = vec![false; labels.len()];
    for &place in join.places.iter().flatten() {
        is_listed[place] = true;
    }
    let only_map: Vec<String> =
        labels.iter().zip(is_listed).filter(|(_, is_listed)| !is_listed).map(|(label, _)| label.to_string()).collect();
    let is_stray = |&row: &usize| is_place[row] && join.places[row].is_none();
    let only_table: Vec<String> = (0..is_place.len()).filter(is_stray).map(|row| join.ids[row].clone()).collect();
    let side = |ids: &[String], whose: &str| {
        (!ids.is_empty()).then(|| format!("{} only in {whose} ({})", plural(ids.len(), "place"), some(ids)))
    };
    let sides: Vec<String> =
        [side(&only_map, &draft.origin.name), side(&only_table, "this table")].into_iter().flatten().collect();
    let sides = sides.join(" and ");
    if only_map.len() == labels.len() {
        let way_out = match options.place_id {
            Some(_) => message!("leave out `--place-id`, so that every column is tried"),
            None => "no other column does either, so give it a column with the map's ids".into(),
        };
        return Err(Error::new(message!("shares no id with the map: {}; {}", sides, way_out)));
    }
    if options.unmatched.is_none() && is_off_by_one(labels, &only_map, &only_table) {
        return Err(Error::new(format!("does not list the same places as the map: {sides}; {COUNT_ALIKE}")));
    }
    // An empty id is refused with its line.
    if !sides.is_empty() && options.unmatched.is_none() && !only_table.contains(&String::new()) {
        let way_out = message!(
            "`--unmatched drop` keeps the places that both have, and `--unmatched keep` those that either has"
        );
        return Err(Error::new(message!("does not list the same places as the map: {}; {}", sides, way_out)));
    }
    Ok(sides)
}
