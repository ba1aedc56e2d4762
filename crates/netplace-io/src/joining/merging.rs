//! Places merged into larger ones, by their value in a column.

use std::collections::BTreeMap;

use netplace::internal::Strings;
use netplace::{Places, Positions};

use crate::collect::in_memory;
use crate::geometry::Point;
use crate::meaning::map::positions;
use crate::message;
use crate::notices::{Level, Notice};
use crate::options::MapOptions;
use crate::place_map::PlaceMap;
use crate::wording::{count, plural, quoted};
use crate::{Error, Result};

/// A merged place has the sum of the attractiveness of its parts, their outlines, and their centre of population.
pub(super) fn merge(mut map: PlaceMap, column: &str, options: &MapOptions) -> Result<PlaceMap> {
    if options.border_weight.is_some() {
        return Err(Error::new(message!(
            "`--merge-by` cannot merge the weights of borders; leave out `--border-weight`"
        )));
    }
    let values = map.require_column(column, message!("`--merge-by`")).map_err(Error::new)?;
    if let Some(place) = values.iter().position(str::is_empty) {
        let cause = format!("{} has no value in {}", map.describe(place), quoted(column));
        return Err(Error::new(message!("{}; fill it in, or give `--merge-by` another column", cause)));
    }
    let doubt = map.doubt_of_groups(column, values);
    let (borders, _) = in_memory(|feeder| {
        values.iter().try_for_each(|value| feeder.node(value))?;
        map.borders().ties().iter().try_for_each(|&[a, b]| feeder.tie(values.get(a as usize), values.get(b as usize)))
    })?;
    let whole_of: Vec<usize> = values.iter().map(|value| borders.labels().find(value).expect("it was fed")).collect();
    let mut parts_of = vec![Vec::new(); borders.node_count()];
    for (part, &whole) in whole_of.iter().enumerate() {
        parts_of[whole].push(part);
    }

    let people = map.places.attractiveness();
    let attractiveness = match (options.attractiveness.as_deref(), &map.attractiveness_from[..]) {
        (Some("degree"), _) => borders.degrees().into_iter().map(f64::from).collect(),
        (_, "uniform") => vec![1.0; parts_of.len()],
        _ => parts_of.iter().map(|parts| parts.iter().map(|&part| people[part]).sum()).collect(),
    };
    let mut places = Places::new(borders, attractiveness).map_err(Error::new)?;
    if let Some(own) = map.places.positions() {
        let centres = parts_of.iter().map(|parts| centre(parts, own, people)).collect();
        places = places.with_positions(positions((centres, own.is_geographic()))?)?;
    }
    let outlines = map.outlines.take().map(|outlines| {
        parts_of.iter().map(|parts| parts.iter().flat_map(|&part| outlines[part].clone()).collect()).collect()
    });
    let columns = map.columns.iter().filter_map(|(name, cells)| Some((name.clone(), if_shared(cells, &parts_of)?)));
    let columns = columns.collect();
    for place in map.tables.iter_mut().flat_map(|table| &mut table.places).flatten() {
        *place = whole_of[*place as usize] as u32;
    }
    let merged = format!("merged {} into {} by {column}", plural(whole_of.len(), "place"), count(parts_of.len()));
    map.origins[0].notices.note(merged);
    map.origins[0].notices.extend(doubt.map(|message| Notice { level: Level::Warning, message }));
    let id_column = Some(column.into());
    Ok(PlaceMap {
        places,
        names: None,
        outlines,
        id_column,
        columns,
        row_numbers: Vec::new(),
        has_sure_ids: true,
        ..map
    })
}

/// The value of each merged place, if its parts always agree.
fn if_shared(cells: &Strings, parts_of: &[Vec<usize>]) -> Option<Strings> {
    let shared = |parts: &Vec<usize>| {
        Some(cells.get(parts[0])).filter(|&first| parts.iter().all(|&part| cells.get(part) == first))
    };
    parts_of.iter().map(shared).collect()
}

/// Where nobody lives, the parts count alike.
fn centre(parts: &[usize], positions: &Positions, people: &[f64]) -> Option<Point> {
    let located: Vec<(Point, f64)> =
        parts.iter().filter_map(|&part| Some((positions.points()[part]?, people[part]))).collect();
    let (first, is_empty) = (located.first()?.0, located.iter().all(|part| part.1 == 0.0));
    let (mut offset, mut total) = ([0.0; 2], 0.0);
    for ([x, y], people) in located {
        let weight = if is_empty { 1.0 } else { people };
        // The short way round the globe.
        let east =
            if positions.is_geographic() { (x - first[0] + 180.0).rem_euclid(360.0) - 180.0 } else { x - first[0] };
        offset = [offset[0] + weight * east, offset[1] + weight * (y - first[1])];
        total += weight;
    }
    Some([first[0] + offset[0] / total, first[1] + offset[1] / total])
}

/// The column that would merge the map into the most places, but no more than `most`. Its groups must hang together:
/// they hold over half of the borders that groups of their sizes would not hold by chance.
pub fn column_to_merge_by(map: &PlaceMap, most: usize) -> Option<(&str, usize)> {
    let (borders, places) = (map.borders().ties(), map.places.count() as f64);
    let groups = |cells: &Strings| {
        let mut sizes = BTreeMap::<&str, f64>::new();
        for cell in cells.iter() {
            *sizes.entry(cell).or_default() += 1.0;
        }
        let by_chance: f64 = sizes.values().map(|size| (size / places).powi(2)).sum();
        let inside = borders.iter().filter(|&&[a, b]| cells.get(a as usize) == cells.get(b as usize)).count();
        let hangs_together = inside as f64 > borders.len() as f64 * by_chance.midpoint(1.0);
        (hangs_together && !sizes.contains_key("") && sizes.len() <= most).then_some(sizes.len())
    };
    let candidates = map.columns.iter().filter_map(|(name, cells)| Some((&name[..], groups(cells)?)));
    candidates.rev().max_by_key(|candidate| candidate.1)
}
