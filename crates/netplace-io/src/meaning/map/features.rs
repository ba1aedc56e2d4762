//! A map from shapes or points: their ids and their centres.

use std::collections::BTreeMap;

use netplace::Network;
use netplace::internal::{Numbering, simplify};

use super::{Draft, borders, pick, rows_of};
use crate::collect::labels_of;
use crate::formats::Features;
use crate::geometry::{self, Outline, Shape, antimeridian};
use crate::meaning::attributes::{self, Attributes, attractiveness_column};
use crate::meaning::frame::Frame;
use crate::meaning::keys::{self, Key, Standing};
use crate::meaning::names::{self, PLACE_NAMES};
use crate::message;
use crate::notices::{Level, Notice, Notices};
use crate::options::{MapOptions, ReadOptions};
use crate::wording::{plural, some};
use crate::{Error, Result};

/// Degrees may pass their bounds by this much.
const ROUNDING: f64 = 1e-6;

impl Draft {
    /// `id_column` is the one that a join went by. Without it, the one that was asked for or the likeliest is taken.
    pub(super) fn take_features(
        &mut self,
        features: &Features,
        id_column: Option<usize>,
        options: &MapOptions,
        read: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<()> {
        if options.border_weight.is_some() {
            return Err(Error::new(message!(
                "has shapes or points, which carry no weights; give `--border-weight` a map that lists its borders"
            )));
        }
        let mut frame = attributes::frame(features.table.clone(), options, read, notices)?;
        let mut key = match id_column {
            Some(column) => Key::of_column(&frame, column),
            None => choose_key(&frame, !features.shapes.is_empty(), options, notices)?,
        };
        let mut shapes = features.shapes.clone();
        if let Some(firsts) = parts_of_places(&frame, &key, options).filter(|_| !shapes.is_empty()) {
            merge_parts(&firsts, &mut frame, &mut key, &mut shapes, notices);
        }
        let own = Attributes::new(frame, key)?;
        let labels = labels_of(own.key.ids.iter().map(String::as_str))?;
        let rows = rows_of(&labels, &own.key.ids);

        let vertices = || shapes.iter().flat_map(Shape::vertices);
        if vertices().flatten().any(|value| value.is_nan() || value.abs() >= 1e30) {
            return Err(Error::new("has a coordinate that is not a finite number; export the map again"));
        }
        let in_degrees = !features.crs.projected
            && vertices().all(|[x, y]| x.abs() <= 360.0 + ROUNDING && y.abs() <= 90.0 + ROUNDING);
        let points =
            if shapes.is_empty() { own.points()? } else { Some((centres(&mut shapes, in_degrees), in_degrees)) };
        let (points, geographic) =
            points.ok_or_else(|| Error::new("has no coordinates; name two columns lat and lon, or x and y"))?;
        let points = (pick(&points, &rows), geographic);
        let lost: Vec<_> =
            labels.iter().zip(&points.0).filter(|(_, point)| point.is_none()).map(|(label, _)| label).collect();
        if !lost.is_empty() {
            notices.note(format!(
                "left {} with no coordinates or shape as islands: {}",
                plural(lost.len(), "place"),
                some(&lost)
            ));
        }

        let mut take_outline = |row: &Option<usize>| match row.and_then(|row| shapes.get_mut(row)).map(std::mem::take) {
            Some(Shape::Area(outline)) => outline,
            _ => Outline::new(),
        };
        let outlines: Vec<Outline> = rows.iter().map(&mut take_outline).collect();
        self.outlines = outlines.iter().any(|outline| !outline.is_empty()).then_some(outlines);
        self.crs = features.crs.clone();
        let found = borders::find(&points, self.outlines.as_deref(), &labels, &self.crs, options, notices)?;
        let (ties, _) = simplify(vec![found.borders], &Numbering::identity(labels.len()));
        (self.borders, self.nested) = (Network::from_parts(labels, ties), found.nested);
        (self.points, self.own) = (Some(points), Some((own, rows)));
        Ok(())
    }
}

/// The centre of each shape. Outlines in degrees are made whole across the antimeridian first.
fn centres(shapes: &mut [Shape], in_degrees: bool) -> Vec<Option<geometry::Point>> {
    let mut centres = Vec::new();
    for shape in shapes {
        centres.push(match shape {
            Shape::None => None,
            Shape::Point(point) => Some(*point),
            Shape::Area(outline) => {
                if in_degrees {
                    antimeridian::unwrap(outline);
                }
                geometry::centre(outline)
            }
        });
    }
    let on_the_globe = |[x, y]: geometry::Point| [x.clamp(-360.0, 360.0), y.clamp(-90.0, 90.0)];
    if in_degrees { centres.into_iter().map(|centre| centre.map(on_the_globe)).collect() } else { centres }
}

/// The column that was asked for, or else the likeliest that gives each place its own id.
fn choose_key(frame: &Frame, has_shapes: bool, options: &MapOptions, notices: &mut Notices) -> Result<Key> {
    // What was asked for may be a column of the table and not of the map; the join checks that one of them has it.
    if let Some(column) =
        options.place_id.as_ref().and_then(|asked| names::find_asked_or_numbered(&frame.header, frame.width, asked))
    {
        return Ok(Key::asked(frame, column));
    }
    let mut keys = keys::candidates(frame, options);
    if keys.is_empty() {
        notices.note("no column can be an id, so the places are numbered from 1");
        return Ok(Key::numbering(1..frame.len() + 1));
    }
    // Without names to vouch for them, repeats are as likely a placeholder such as -99.
    let has_names = names::find(&frame.header, PLACE_NAMES).is_some();
    let is_in_parts = |key: &Key| has_shapes && has_names && parts_of_places(frame, key, options).is_some();
    let is_sound = |key: &Key| key.is_distinct() || key.standing == Standing::Named && is_in_parts(key);
    let chosen = keys
        .iter()
        .position(is_sound)
        .or_else(|| keys.iter().position(|key| key.standing == Standing::Named || is_in_parts(key)));
    let Some(chosen) = chosen else {
        if !has_shapes {
            return Err(Error::new(
                "has no column with an id of its own for each row; add one, or keep one row for each place",
            ));
        }
        notices.warn(message!(
            "has no column with an id of its own for each feature, so each is a place, numbered by position from 1; \
             if features that share a value are parts of one place, name that column with `--place-id`"
        ));
        return Ok(Key::numbering(1..frame.len() + 1));
    };
    let key = keys.swap_remove(chosen);
    if !key.name.eq_ignore_ascii_case("id") {
        let name = if key.name.is_empty() { "the unnamed column" } else { &key.name };
        notices.note(message!("took the ids from {}; `--place-id` picks another column", name));
    }
    Ok(key)
}

/// For each row, the first with its id; if some ids repeat, and their rows agree on name and attractiveness.
fn parts_of_places(frame: &Frame, key: &Key, options: &MapOptions) -> Option<Vec<usize>> {
    let telling =
        [names::find(&frame.header, PLACE_NAMES), attractiveness_column(frame, options.attractiveness.as_deref())];
    let (mut seen, mut firsts) = (BTreeMap::new(), Vec::new());
    for (row, id) in key.ids.iter().enumerate() {
        let first = *seen.entry(id).or_insert(row);
        let agrees = telling.iter().flatten().all(|&column| frame.row(row).get(column) == frame.row(first).get(column));
        if id.is_empty() || id.starts_with('-') && first != row || !agrees {
            return None;
        }
        firsts.push(first);
    }
    (seen.len() < firsts.len()).then_some(firsts)
}

/// Leaves one row for each place, with all its polygons. Several points stay apart, and are refused as repeats.
fn merge_parts(firsts: &[usize], frame: &mut Frame, key: &mut Key, shapes: &mut Vec<Shape>, notices: &mut Notices) {
    let mut is_kept = vec![true; firsts.len()];
    for (row, &first) in firsts.iter().enumerate().filter(|&(row, &first)| row != first) {
        if let Some(whole) = Shape::of_parts([shapes[first].clone(), shapes[row].clone()]) {
            (shapes[first], is_kept[row]) = (whole, false);
        }
    }
    let merged = || key.ids.iter().zip(&is_kept).filter(|(_, is_kept)| !**is_kept).map(|(id, _)| id);
    let places: std::collections::BTreeSet<&String> = merged().collect();
    let message =
        message!("joined the features that share an id into {}: {}", plural(places.len(), "place"), some(&places));
    // With nothing else that they agree on, so many are more likely different places.
    let is_doubtful = names::find(&frame.header, PLACE_NAMES).is_none() && 2 * merged().count() > firsts.len();
    notices.push(Notice { level: if is_doubtful { Level::Warning } else { Level::Note }, message });
    frame.retain(&is_kept);
    key.ids = super::retained(std::mem::take(&mut key.ids), &is_kept);
    *shapes = super::retained(std::mem::take(shapes), &is_kept);
}
