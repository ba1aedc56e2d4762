//! From a [`Draft`] and a table of places to a [`PlaceMap`].

use std::collections::BTreeMap;

use netplace::internal::Strings;
use netplace::{Labels, Network, Places, Tie};

use super::attractiveness::{self, Source};
use super::table::{Joined, join};
use super::{merging, pieces};
use crate::collect::in_memory;
use crate::meaning::attributes::{Attributes, Points};
use crate::meaning::keys::{Key, Standing};
use crate::meaning::map::{Draft, pick, positions, rows_of};
use crate::meaning::{Tabled, names};
use crate::message;
use crate::options::{MapOptions, Unmatched};
use crate::place_map::{DroppedPlace, PlaceMap, PlaceTable};
use crate::{Error, Result};

/// Joins a map to its table of places, and settles the attractiveness.
pub fn assemble(
    mut draft: Draft,
    table: Option<Tabled>,
    options: &MapOptions,
    flag_prefix: &'static str,
) -> Result<PlaceMap> {
    let map_name = draft.origin.name.clone();
    let blame = |error: Error| error.in_file(&map_name, flag_prefix);
    let options = &with_columns(options, table.as_ref())?;
    check_map(&draft, table.is_some(), options).map_err(blame)?;
    let mut joined = table.map(|table| join(&mut draft, table, options, flag_prefix)).transpose()?;

    let old = draft.borders.labels().clone();
    let table_ids = joined.as_ref().map(|joined| ids_as_on_the_map(joined, &old)).unwrap_or_default();
    let (borders, weights) = final_borders(&draft, joined.as_ref(), &table_ids, options.unmatched)?;
    let labels = borders.labels().clone();
    let from_draft: Vec<Option<usize>> = labels.iter().map(|label| old.find(label)).collect();
    let table_rows = rows_of(&labels, &table_ids);
    draft.warn_of_levels(&labels);
    let points = final_points(&draft, &from_draft, joined.as_ref(), &table_rows)?;

    // The table first, and then what came with the map.
    let mut sources = Vec::new();
    if let Some(Joined { table, origin, flag_prefix, .. }) = &mut joined {
        sources.push(Source { table, rows: table_rows, is_given: true, origin, flag_prefix });
    }
    if let Some((table, rows)) = &draft.own {
        sources.push(Source {
            table,
            rows: pick(rows, &from_draft),
            is_given: false,
            origin: &mut draft.origin,
            flag_prefix,
        });
    }
    let generated = draft.generated.as_ref().map(|values| pick(values, &from_draft));
    let attractiveness = attractiveness::choose(&borders, &mut sources, generated, options)?;
    let names = sources.iter().find_map(|source| Some(pick(&source.table.names()?, &source.rows)));
    let (columns, row_numbers) = columns_by_place(&sources);
    let tables = sources.iter().map(as_place_table).collect();
    if let Some(joined) = joined.as_mut().filter(|joined| !joined.unmatched.is_empty()) {
        joined.origin.notices.warn(match options.unmatched {
            Some(Unmatched::Drop) => format!("dropped {}{}", joined.unmatched, attractiveness.size_of_dropped()),
            _ => format!(
                "kept {}; the map's have no attractiveness from the table, and the table's are islands",
                joined.unmatched
            ),
        });
    }

    let mut places = Places::new(borders, attractiveness.values).map_err(Error::new).map_err(blame)?;
    if let Some(weights) = weights {
        places = places.with_border_weights(weights).map_err(Error::new).map_err(blame)?;
    }
    if let Some(points) = points {
        places = places.with_positions(positions(points).map_err(blame)?)?;
    }
    let own_key = draft.own.as_ref().map(|(own, _)| &own.key);
    let mut map = PlaceMap {
        places,
        names,
        dropped: DroppedPlace::among(&old, draft.outlines.as_deref().unwrap_or_default(), &labels),
        outlines: draft.outlines.as_ref().map(|outlines| pick(outlines, &from_draft)),
        crs: draft.crs,
        columns,
        row_numbers,
        tables,
        has_sure_ids: own_key.is_none_or(|key| key.standing == Standing::Asked || joined.is_some() && !key.counts_rows),
        id_column: own_key.map(|key| key.name.clone()),
        attractiveness_from: attractiveness.from,
        origins: [draft.origin].into_iter().chain(joined.map(|joined| joined.origin)).collect(),
    };
    if let Some(column) = &options.merge_by {
        map = merging::merge(map, column, options).map_err(blame)?;
    }
    if options.link_islands {
        pieces::link(&mut map).map_err(blame)?;
    }
    if let Some(positions) =
        map.places.positions().filter(|_| map.projection().is_some() && map.crs.is_mercator()).cloned()
    {
        map.places = map.places.with_positions(positions.in_web_mercator())?;
        map.origins[0]
            .notices
            .note("is in Mercator's projection, which stretches distances, so those are measured on the ground");
    } else if map.projection().is_some() && map.crs.is_like_mercator() {
        map.origins[0].notices.warn(
            "is in a form of Mercator's projection that netplace does not know, so distances are stretched away from \
             its standard parallel; convert it to degrees",
        );
    }
    Ok(map)
}

/// The table's `--*columns` are another way to name its id, and then its attractiveness.
fn with_columns(options: &MapOptions, table: Option<&Tabled>) -> Result<MapOptions> {
    let mut options = options.clone();
    let Some(table) = table else { return Ok(options) };
    let mut asked = table.options.columns.iter().flat_map(|columns| columns.split(',')).map(String::from);
    let mut clash = false;
    for (slot, name) in [&mut options.place_id, &mut options.attractiveness].into_iter().zip(&mut asked) {
        clash |= slot.replace(name).is_some();
    }
    if clash || asked.next().is_some() {
        let advice = message!(
            "`--*columns` takes the id and perhaps the attractiveness, in place of `--place-id` and `--attractiveness`"
        );
        return Err(Error::new(advice).in_file(&table.origin.name, table.flag_prefix));
    }
    Ok(options)
}

fn check_map(draft: &Draft, has_table: bool, options: &MapOptions) -> Result<()> {
    if draft.is_table_of_places {
        return Err(Error::new(message!(
            "is not a map but a table of places, with no borders or coordinates; give it with `--places` beside a \
             map, or if its rows are borders, give `--*format edgelist`"
        )));
    }
    if let (false, Some(asked)) = (has_table, &options.place_id) {
        let header = draft.own.as_ref().map_or(&[][..], |own| &own.0.frame.header);
        names::require(header, header.len(), asked, message!("`--place-id`"))?;
    }
    Ok(())
}

/// The id of each row of the table, as the map spells it.
fn ids_as_on_the_map(joined: &Joined, labels: &Labels) -> Vec<String> {
    let spell =
        |(place, id): (&Option<usize>, &String)| place.map_or(id.clone(), |place| labels.get(place).to_string());
    joined.places.iter().zip(&joined.table.key.ids).map(spell).collect()
}

/// The borders and their weights, among the places that `unmatched` leaves.
fn final_borders(
    draft: &Draft,
    joined: Option<&Joined>,
    table_ids: &[String],
    unmatched: Option<Unmatched>,
) -> Result<(Network, Option<Vec<f64>>)> {
    let old = draft.borders.labels();
    let mut is_kept = vec![joined.is_none() || unmatched != Some(Unmatched::Drop); old.len()];
    for &place in joined.iter().flat_map(|joined| joined.places.iter().flatten()) {
        is_kept[place] = true;
    }
    let kept_borders =
        || draft.borders.ties().iter().enumerate().filter(|(_, tie)| tie.iter().all(|&end| is_kept[end as usize]));
    let (borders, _) = in_memory(|feeder| {
        for place in (0..old.len()).filter(|&place| is_kept[place]) {
            feeder.node(old.get(place))?;
        }
        if unmatched == Some(Unmatched::Keep) {
            for id in table_ids {
                feeder.node(id.as_str())?;
            }
        }
        for (_, &[a, b]) in kept_borders() {
            feeder.tie(old.get(a as usize), old.get(b as usize))?;
        }
        Ok(())
    })?;
    let renumbered = |tie: &Tie| {
        let [a, b] = tie.map(|end| borders.labels().find(old.get(end as usize)));
        [a.min(b), a.max(b)]
    };
    let in_new_order = |weights: &Vec<f64>| {
        let by_border: BTreeMap<_, f64> = kept_borders().map(|(at, tie)| (renumbered(tie), weights[at])).collect();
        by_border.into_values().collect()
    };
    let weights = draft.weights.as_ref().map(in_new_order);
    Ok((borders, weights))
}

/// Shapes outrank a table's coordinates, and those outrank the drawing in a network file.
fn final_points(
    draft: &Draft,
    from_draft: &[Option<usize>],
    joined: Option<&Joined>,
    table_rows: &[Option<usize>],
) -> Result<Option<Points>> {
    let own = draft.points.as_ref().map(|(points, geographic)| (pick(points, from_draft), *geographic));
    let listed = match joined.filter(|_| draft.outlines.is_none()) {
        Some(joined) => {
            joined.table.points().map_err(|error| error.in_file(&joined.origin.name, joined.flag_prefix))?
        }
        None => None,
    };
    let listed = listed.map(|(points, geographic)| (pick(&points, table_rows), geographic));
    Ok(listed.or(own).filter(|(points, _)| points.iter().any(Option::is_some)))
}

fn as_place_table(Source { table, rows, origin, flag_prefix, .. }: &Source) -> PlaceTable {
    let mut places = vec![None; table.frame.len()];
    for (place, row) in (0..).zip(rows).filter_map(|(place, &row)| Some((place, row?))) {
        places[row] = Some(place);
    }
    PlaceTable { frame: table.frame.clone(), places, file: origin.name.clone(), flag_prefix: flag_prefix.to_string() }
}

/// Each column once, and the names of those that only number their rows.
fn columns_by_place(sources: &[Source]) -> (Vec<(String, Strings)>, Vec<String>) {
    let (mut columns, mut row_numbers) = (Vec::<(String, Strings)>::new(), Vec::new());
    for Source { table: Attributes { frame, key }, rows, .. } in sources {
        if key.counts_rows {
            row_numbers.push(key.name.clone());
        }
        for column in 0..frame.width {
            let name = frame.name(column);
            if columns.iter().any(|earlier| earlier.0 == name) {
                continue;
            }
            if Key::of_column(frame, column).counts_rows {
                row_numbers.push(name.clone());
            }
            columns.push((name, rows.iter().map(|row| row.map_or("", |row| frame.row(row).get(column))).collect()));
        }
    }
    (columns, row_numbers)
}
