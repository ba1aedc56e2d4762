//! The borders between shapes or points.

use netplace::{Labels, Tie};

use super::positions;
use crate::geometry::contiguity::{self, NEAR_MISS, Nested};
use crate::geometry::{Crs, Outline, Surface};
use crate::meaning::attributes::Points;
use crate::message;
use crate::notices::Notices;
use crate::options::MapOptions;
use crate::wording::{count, plural, rounded, size};
use crate::{Error, Result};

/// For each place and each of its nearest: the border as it is found, sorted, and in the lists of a walk.
const BYTES_PER_NEAREST: u64 = 64;
const MOST_AT_ONE_POINT: usize = 1000;

pub(super) struct Borders {
    pub(super) borders: Vec<Tie>,
    pub(super) nested: Vec<Nested>,
}

pub(super) fn find(
    points: &Points,
    outlines: Option<&[Outline]>,
    labels: &Labels,
    crs: &Crs,
    options: &MapOptions,
    notices: &mut Notices,
) -> Result<Borders> {
    let borders = match (options.nearest, outlines) {
        (None, Some(outlines)) => return between_polygons(outlines, points.1, labels, crs, options, notices),
        (Some(_), _) if options.tolerance.is_some() => {
            return Err(Error::new(message!(
                "`--tolerance` is for polygons that adjoin, and `--nearest` goes by distance; give one"
            )));
        }
        (Some(nearest), _) => {
            check_nearest(nearest, labels.len(), options.memory)?;
            positions(points.clone())?.nearest_borders(nearest)
        }
        (None, None) if options.contiguity.is_some() || options.tolerance.is_some() => {
            return Err(Error::new(message!(
                "has no polygons, so `--contiguity` and `--tolerance` do not apply; leave them out"
            )));
        }
        (None, None) => {
            check_spread_out(points)?;
            positions(points.clone())?.delaunay_borders()
        }
    };
    Ok(Borders { borders, nested: Vec::new() })
}

fn between_polygons(
    outlines: &[Outline],
    in_degrees: bool,
    labels: &Labels,
    crs: &Crs,
    options: &MapOptions,
    notices: &mut Notices,
) -> Result<Borders> {
    let surface = if in_degrees { Surface::Globe } else { Surface::Plane };
    let tolerance = options.tolerance.unwrap_or_else(|| contiguity::default_tolerance(outlines, surface));
    let Some(found) = contiguity::adjoining(outlines, surface, options.contiguity.unwrap_or_default(), tolerance)
    else {
        return Err(Error::new(message!(
            "has hundreds of polygons on top of each other; keep one for each place, or lower `--tolerance`"
        )));
    };
    let unit = if in_degrees { "m" } else { crs.unit.as_deref().unwrap_or("map units") };
    if found.inexact > 0 {
        notices.note(message!(
            "{} of {} have no vertex in common, and were found within {} {}; `--tolerance` sets that",
            count(found.inexact),
            plural(found.borders.len(), "border"),
            rounded(tolerance),
            unit
        ));
    }
    if let Some(&[a, b]) = found.near_misses.first() {
        let text = message!(
            "has {} of places, such as {} and {}, that nearly adjoin but lie over {} {} apart; `--tolerance {}` would \
             join them",
            plural(found.near_misses.len(), "pair"),
            labels.get(a as usize),
            labels.get(b as usize),
            rounded(tolerance),
            unit,
            rounded(NEAR_MISS * tolerance).replace(',', "")
        );
        // A few are corners that nearly meet. Many are a map that was drawn with gaps.
        if 20 * found.near_misses.len() > found.borders.len() {
            notices.warn(text);
        } else {
            notices.note(text);
        }
    }
    Ok(Borders { borders: found.borders, nested: found.nested })
}

fn check_nearest(nearest: usize, places: usize, memory: Option<u64>) -> Result<()> {
    let needed = (nearest.min(places) as u64 * places as u64).saturating_mul(BYTES_PER_NEAREST);
    match memory {
        Some(memory) if needed > memory => Err(Error::Memory(message!(
            "joining each of {} to its {} nearest needs {} of memory, and the limit is {}; give a smaller \
             `--nearest`, or raise `--max-memory`",
            plural(places, "place"),
            count(nearest),
            size(needed),
            size(memory)
        ))),
        _ => Ok(()),
    }
}

fn check_spread_out(points: &Points) -> Result<()> {
    let mut sorted: Vec<[u64; 2]> = points.0.iter().flatten().map(|point| point.map(f64::to_bits)).collect();
    sorted.sort_unstable();
    if sorted.chunk_by(|a, b| a == b).any(|same| same.len() > MOST_AT_ONE_POINT) {
        return Err(Error::new(
            "has over 1,000 places at one point; leave the coordinates empty where they are not known",
        ));
    }
    Ok(())
}
