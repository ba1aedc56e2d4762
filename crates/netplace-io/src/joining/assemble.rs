//! From a [`Draft`] and a table of places to an [`Atlas`].

use std::collections::BTreeMap;

use netplace::{Network, Places, Tie};

use super::ids::Matcher;
use crate::atlas::{Atlas, DroppedPlace};
use crate::collect::in_memory;
use crate::meaning::attributes::Attributes;
use crate::meaning::map::{Draft, pick, positions, rows_of};
use crate::meaning::{Tabled, names};
use crate::notices::Notices;
use crate::options::{MapOptions, Unmatched};
use crate::origin::Origin;
use crate::wording::{plural, quoted, some};
use crate::{Error, Result};

/// A table of places, and for each of its rows the place of the draft that it matches.
struct Joined {
    table: Attributes,
    places: Vec<Option<usize>>,
    origin: Origin,
    flag_prefix: &'static str,
}

fn join(draft: &Draft, table: Tabled, options: &MapOptions) -> Result<Joined> {
    let (labels, flag_prefix) = (draft.borders.labels(), table.flag_prefix);
    let ((table, places), origin) = table.interpret(|sheet, read, notices| {
        let frame = Attributes::frame(sheet, options, read, notices)?;
        let in_map = |asked: &&str| {
            draft.own.as_ref().is_some_and(|own| names::find_asked(&own.0.frame.header, asked).is_some())
        };
        let asked = options
            .place_id
            .as_deref()
            .filter(|asked| names::find_asked(&frame.header, asked).is_some() || !in_map(asked));
        let score = |ids: &[String]| {
            let mut matcher = Matcher::new(labels);
            ids.iter().take(5000).filter_map(|id| matcher.find(id)).collect::<std::collections::BTreeSet<_>>().len()
        };
        let table = Attributes::new(frame, asked, Some(&score), options, notices)?;
        let mut matcher = Matcher::new(labels);
        let mut places: Vec<Option<usize>> = table.ids.iter().map(|id| matcher.find(id)).collect();
        // A match by value holds only if no other row has a claim to the place.
        let mut claims = vec![0; labels.len()];
        places.iter().flatten().for_each(|&place| claims[place] += 1);
        places
            .iter_mut()
            .zip(&table.ids)
            .for_each(|(place, id)| *place = place.filter(|&at| claims[at] == 1 || labels.find(id.as_str()).is_some()));
        notices.extend(matcher.notice());

        let mut listed = vec![false; labels.len()];
        places.iter().flatten().for_each(|&place| listed[place] = true);
        let only_map: Vec<_> =
            (0..labels.len()).filter(|&place| !listed[place]).map(|place| labels.get(place).to_string()).collect();
        let only_table: Vec<_> =
            table.ids.iter().zip(&places).filter(|entry| entry.1.is_none()).map(|entry| entry.0.clone()).collect();
        let side = |ids: &[String], whose: &str| {
            (!ids.is_empty()).then(|| format!("{} only in {whose} ({})", plural(ids.len(), "place"), some(ids)))
        };
        let sides = [side(&only_map, &draft.origin.name), side(&only_table, "this table")]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" and ");
        match options.unmatched {
            _ if sides.is_empty() => {}
            _ if only_table.len() == places.len() => {
                return Err(Error::new(format!("shares no id with the map: {sides}; pick the column with --place-id")));
            }
            None => {
                let way_out =
                    "--unmatched drop keeps the places that both have, and --unmatched keep those that either has";
                return Err(Error::new(format!("does not list the same places as the map: {sides}; {way_out}")));
            }
            Some(Unmatched::Drop) => notices.note(format!("dropped {sides}")),
            Some(Unmatched::Keep) => notices.note(format!(
                "kept {sides}; the map's have no attractiveness from the table, and the table's are islands"
            )),
        }
        Ok((table, places))
    })?;
    Ok(Joined { table, places, origin, flag_prefix })
}

/// The table's `--*columns` are another way to name its id, and then its attractiveness.
fn with_columns(options: &MapOptions, table: &Tabled) -> Result<MapOptions> {
    let mut options = options.clone();
    let mut asked = table.options.columns.iter().flat_map(|columns| columns.split(',')).map(String::from);
    let slots = [&mut options.place_id, &mut options.attractiveness];
    let clash = slots.into_iter().zip(&mut asked).any(|(slot, name)| slot.replace(name).is_some());
    if clash || asked.next().is_some() {
        let advice =
            "--*columns takes the id and perhaps the attractiveness, in place of --place-id and --attractiveness";
        return Err(Error::new(advice).in_file(&table.origin.name, table.flag_prefix));
    }
    Ok(options)
}

/// Joins a map to its table of places, and settles the attractiveness.
pub fn assemble(
    mut draft: Draft,
    table: Option<Tabled>,
    options: &MapOptions,
    flag_prefix: &'static str,
) -> Result<Atlas> {
    let options = &table.as_ref().map_or_else(|| Ok(options.clone()), |table| with_columns(options, table))?;
    let mut joined = table.map(|table| join(&draft, table, options)).transpose()?;
    if let (None, Some(asked)) = (&joined, &options.place_id) {
        let header = draft.own.as_ref().map_or(&[][..], |own| &own.0.frame.header);
        names::require(header, header.len(), asked, "--place-id")
            .map_err(|error| error.in_file(&draft.origin.name, flag_prefix))?;
    }
    let old = draft.borders.labels().clone();
    let mut kept = vec![joined.is_none() || options.unmatched != Some(Unmatched::Drop); old.len()];
    joined.iter().flat_map(|joined| joined.places.iter().flatten()).for_each(|&place| kept[place] = true);
    // The id of each row of the table, as the map spells it.
    let spell = |joined: &Joined| {
        joined
            .places
            .iter()
            .zip(&joined.table.ids)
            .map(|(place, id)| place.map_or(id.clone(), |at| old.get(at).to_string()))
            .collect()
    };
    let table_ids: Vec<String> = joined.as_ref().map(spell).unwrap_or_default();
    let kept_ties =
        || draft.borders.ties().iter().enumerate().filter(|(_, tie)| tie.iter().all(|&end| kept[end as usize]));
    let (borders, _) = in_memory(|feeder| {
        (0..old.len()).filter(|&place| kept[place]).try_for_each(|place| feeder.node(old.get(place)))?;
        table_ids
            .iter()
            .filter(|_| options.unmatched == Some(Unmatched::Keep))
            .try_for_each(|id| feeder.node(id.as_str()))?;
        kept_ties().try_for_each(|(_, &[a, b])| feeder.tie(old.get(a as usize), old.get(b as usize)))
    })?;
    let labels = borders.labels().clone();
    let from_draft: Vec<Option<usize>> = labels.iter().map(|label| old.find(label)).collect();
    let weights = draft.weights.as_ref().map(|weights| {
        let renumber = |tie: &Tie| tie.map(|end| labels.find(old.get(end as usize)));
        let by_tie: BTreeMap<_, f64> = kept_ties()
            .map(|(at, tie)| (renumber(tie), weights[at]))
            .map(|([a, b], weight)| ([a.min(b), a.max(b)], weight))
            .collect();
        by_tie.into_values().collect()
    });

    // The table first, and then what came with the map: each with its rows by place, and the file to blame.
    let mut sources: Vec<Source> = Vec::new();
    sources.extend(
        joined
            .as_mut()
            .map(|joined| (&joined.table, rows_of(&labels, &table_ids), &mut joined.origin, joined.flag_prefix)),
    );
    sources
        .extend(draft.own.as_ref().map(|(own, rows)| (own, pick(rows, &from_draft), &mut draft.origin, flag_prefix)));
    let generated = draft.generated.as_ref().map(|values| pick(values, &from_draft));
    let (attractiveness, attractiveness_from) = attractiveness(&borders, &mut sources, generated, options)?;
    let names = sources.iter().find_map(|(table, rows, ..)| Some(pick(&table.names()?, rows)));

    let listed = joined
        .as_ref()
        .map(|joined| joined.table.points().map_err(|error| error.in_file(&joined.origin.name, joined.flag_prefix)));
    let listed = listed
        .transpose()?
        .flatten()
        .map(|(points, geographic)| (pick(&points, &rows_of(&labels, &table_ids)), geographic));
    let points = draft.points.map(|(points, geographic)| (pick(&points, &from_draft), geographic));
    // Shapes outrank a table's coordinates, and those outrank the drawing in a network file.
    let points = if draft.outlines.is_some() { points } else { listed.or(points) }
        .filter(|points| points.0.iter().any(Option::is_some));

    let blame = |error: Error| error.in_file(&draft.origin.name, flag_prefix);
    let mut places = Places::new(borders, attractiveness).map_err(Error::new).map_err(blame)?;
    if let Some(weights) = weights {
        places = places.with_border_weights(weights).map_err(Error::new).map_err(blame)?;
    }
    if let Some(points) = points {
        places = places.with_positions(positions(points).map_err(blame)?)?;
    }
    Ok(Atlas {
        places,
        names,
        dropped: DroppedPlace::among(&old, draft.outlines.as_deref().unwrap_or_default(), &labels),
        outlines: draft.outlines.map(|outlines| pick(&outlines, &from_draft)),
        id_column: draft.own.map(|own| own.0.id_column),
        attractiveness_from,
        origins: [draft.origin].into_iter().chain(joined.map(|joined| joined.origin)).collect(),
    })
}

type Source<'a> = (&'a Attributes, Vec<Option<usize>>, &'a mut Origin, &'static str);

/// The attractiveness of each place, and in words where it came from.
fn attractiveness(
    borders: &Network,
    sources: &mut [Source],
    generated: Option<Vec<f64>>,
    options: &MapOptions,
) -> Result<(Vec<f64>, String)> {
    let asked = options.attractiveness.as_deref();
    let uniform = || (vec![1.0; borders.node_count()], "uniform".to_owned());
    match asked {
        Some("uniform") => return Ok(uniform()),
        Some("degree") => {
            return Ok((borders.degrees().into_iter().map(f64::from).collect(), "the number of neighbours".into()));
        }
        _ => {}
    }
    for (table, rows, origin, flag_prefix) in sources.iter_mut() {
        if let Some(column) = table.attractiveness_column(asked) {
            let (mut used, mut notices) = (vec![false; table.ids.len()], Notices::default());
            rows.iter().flatten().for_each(|&row| used[row] = true);
            let values = table
                .attractiveness(column, &used, &mut notices)
                .map_err(|error| error.in_file(&origin.name, flag_prefix))?;
            origin.notices.extend(notices.with_flags(flag_prefix));
            return Ok((pick(&values, rows), format!("{} in {}", table.frame.name(column), origin.name)));
        }
    }
    let columns = |table: &Attributes| some((0..table.frame.width).map(|at| table.frame.name(at)));
    match (asked, sources.first_mut()) {
        (Some(asked), Some((table, _, origin, _))) => Err(Error::new(format!(
            "has no column {}; --attractiveness takes uniform, degree or one of {}",
            quoted(asked),
            columns(table)
        ))
        .in_file(&origin.name, "")),
        (Some(asked), None) => Err(Error::new(format!(
            "has no column {}; give a table with --places, or uniform or degree",
            quoted(asked)
        ))
        .in_file("the map", "")),
        (None, first) => {
            if let Some((table, _, origin, _)) = first.filter(|source| {
                generated.is_none()
                    && source.0.frame.rows().take(1).any(|row| row.cells().skip(1).any(crate::formats::cell::is_number))
            }) {
                origin.notices.note(format!("no column is named attractiveness or population, so all places are alike; --attractiveness picks one of {}", columns(table)));
            }
            Ok(generated.map_or_else(uniform, |values| (values, "the generator's own".into())))
        }
    }
}
