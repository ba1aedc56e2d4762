//! A map's borders, from its own list, its polygons or its points.

mod borders;
mod features;

use std::collections::BTreeSet;

use netplace::internal::Dropped;
use netplace::{Labels, Network, Places, Positions};

use super::attributes::{self, Attributes, Points};
use super::keys::Key;
use super::{names, weights};
use crate::formats::{Features, Found};
use crate::geometry::contiguity::Nested;
use crate::geometry::{Crs, Outline};
use crate::message;
use crate::notices::Notices;
use crate::options::{MapOptions, ReadOptions};
use crate::origin::Origin;
use crate::wording::{plural, some};
use crate::{Error, Result};

/// A map as its own file or generator gives it, before any table of places.
pub struct Draft {
    pub borders: Network,
    pub dropped: Dropped,
    pub origin: Origin,
    pub(crate) weights: Option<Vec<f64>>,
    /// The attributes that came with the map, and the row of each place.
    pub(crate) own: Option<(Attributes, Vec<Option<usize>>)>,
    pub(crate) generated: Option<Vec<f64>>,
    pub(crate) points: Option<Points>,
    pub(crate) outlines: Option<Vec<Outline>>,
    pub(crate) crs: Crs,
    pub(crate) nested: Vec<Nested>,
    /// It was read as a list of borders, but is far more likely a table of places.
    pub is_table_of_places: bool,
    /// It was read as a list of borders that has further columns.
    pub has_more_columns: bool,
    /// What it was made from, in case a join shows that another column is the id.
    source: Option<Source>,
}

struct Source {
    features: Features,
    read: ReadOptions,
    /// As it was before the features were looked at.
    origin: Origin,
}

/// For each of `labels`, the position of its id.
pub(crate) fn rows_of(labels: &Labels, ids: &[String]) -> Vec<Option<usize>> {
    let mut rows = vec![None; labels.len()];
    for (row, id) in ids.iter().enumerate() {
        if let Some(place) = labels.find(id.as_str()) {
            rows[place] = Some(row);
        }
    }
    rows
}

pub(crate) fn pick<T: Clone + Default>(values: &[T], rows: &[Option<usize>]) -> Vec<T> {
    rows.iter().map(|row| row.map(|row| values[row].clone()).unwrap_or_default()).collect()
}

pub(crate) fn retained<T>(values: Vec<T>, keep: &[bool]) -> Vec<T> {
    values.into_iter().zip(keep).filter(|(_, keep)| **keep).map(|(value, _)| value).collect()
}

pub(crate) fn positions((points, geographic): Points) -> Result<Positions> {
    if geographic { Positions::geographic(points) } else { Positions::planar(points) }.map_err(Error::new)
}

impl Draft {
    /// Regions that are kept together with their own parts count their ground, and likely their people, twice.
    pub fn warn_of_levels(&mut self, kept: &Labels) {
        let labels = self.borders.labels();
        let is_kept = |place: u32| kept.find(labels.get(place as usize)).is_some();
        let nested = || self.nested.iter().filter(|pair| is_kept(pair.inner) && is_kept(pair.outer));
        let inner: BTreeSet<u32> = nested().map(|pair| pair.inner).collect();
        let outer: BTreeSet<u32> = nested().map(|pair| pair.outer).collect();
        if !inner.is_empty() {
            self.origin.notices.warn(message!(
                "has {} inside the polygons of others ({}), and each counts as their neighbour; if it holds several \
                 levels, keep one, or list its places in a table and give `--places` with `--unmatched drop`",
                plural(inner.len(), "place"),
                some(outer.iter().map(|&place| labels.get(place as usize)))
            ));
        }
    }

    /// Whether `--place-id` names a column other than the one that gave the map its labels.
    pub fn ignores_place_id(&self, options: &MapOptions) -> bool {
        let Some(asked) = &options.place_id else { return false };
        let Some((Attributes { frame, key }, _)) = &self.own else { return true };
        names::find_asked_or_numbered(&frame.header, frame.width, asked).is_none_or(|column| key.column != Some(column))
    }

    fn bare(borders: Network, dropped: Dropped, origin: Origin) -> Self {
        Self {
            borders,
            dropped,
            origin,
            weights: None,
            own: None,
            generated: None,
            points: None,
            outlines: None,
            crs: Crs::default(),
            nested: Vec::new(),
            is_table_of_places: false,
            has_more_columns: false,
            source: None,
        }
    }

    pub fn generated(places: &Places, outlines: Option<Vec<Outline>>, origin: Origin) -> Self {
        Self {
            generated: Some(places.attractiveness().to_vec()),
            points: places.positions().map(|positions| (positions.points().to_vec(), positions.is_geographic())),
            outlines,
            ..Self::bare(places.borders().clone(), Dropped::default(), origin)
        }
    }

    /// `borders` is what the file fed its collector, which is nothing if it has features.
    pub fn new(
        borders: (Network, Dropped),
        found: Found,
        origin: Origin,
        options: &MapOptions,
        read: &ReadOptions,
        flag_prefix: &str,
    ) -> Result<Self> {
        let (name, mut notices) = (origin.name.clone(), Notices::default());
        let mut draft = Self::bare(borders.0, borders.1, origin);
        draft.complete(found, options, read, &mut notices).map_err(|error| error.in_file(&name, flag_prefix))?;
        draft.origin.notices.extend(notices.with_flags(flag_prefix));
        draft.origin.note_dropped(draft.dropped);
        Ok(draft)
    }

    /// The same shapes with another column as their ids, unless that column cannot serve.
    pub(crate) fn with_ids(&self, column: usize, options: &MapOptions, flag_prefix: &str) -> Option<Self> {
        let Source { features, read, origin } = self.source.as_ref()?;
        let (mut draft, mut notices) =
            (Self::bare(self.borders.clone(), self.dropped, origin.clone()), Notices::default());
        draft.take_features(features, Some(column), options, read, &mut notices).ok()?;
        draft.origin.notices.extend(notices.with_flags(flag_prefix));
        Some(draft)
    }

    fn complete(
        &mut self,
        found: Found,
        options: &MapOptions,
        read: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<()> {
        if let Some(features) = found.features {
            self.take_features(&features, None, options, read, notices)?;
            self.source = Some(Source { features, read: read.clone(), origin: self.origin.clone() });
            return Ok(());
        }
        if self.borders.node_count() == 0 {
            return Err(Error::new("has no places in it; check that it was saved whole"));
        }
        self.has_more_columns = found.has_more_columns;
        // An id beside a name or a number makes pairs that touch no others.
        let is_in_pairs = || 3 * self.borders.component_sizes().len() > self.borders.node_count();
        self.is_table_of_places = found.has_unrelated_header && self.borders.ties().len() > 2 && is_in_pairs();
        if let Some(objection) = found.objection.filter(|_| !self.is_table_of_places) {
            return Err(Error::new(objection));
        }
        if options.contiguity.is_some() || options.nearest.is_some() || options.tolerance.is_some() {
            return Err(Error::new(message!(
                "lists its own borders, so `--contiguity`, `--tolerance` and `--nearest` do not apply; leave them out"
            )));
        }
        if let Some(sheet) = found.attributes.filter(|sheet| sheet.len() > 1) {
            let frame = attributes::frame(sheet, options, read, notices)?;
            // Labels in order are no row numbers: the borders use them too.
            let key = Key {
                counts_rows: false,
                ..Key::of_column(&frame, names::require(&frame.header, frame.width, "id", message!("`--place-id`"))?)
            };
            let own = Attributes::new(frame, key)?;
            let rows = rows_of(self.borders.labels(), &own.key.ids);
            // Coordinates in a network file are often only a drawing's, so bad ones are no reason to stop.
            self.points = own.points().ok().flatten().map(|(points, geographic)| (pick(&points, &rows), geographic));
            self.own = Some((own, rows));
        }
        if options.border_weight.is_some() {
            self.weights = Some(weights::of_borders(&self.borders, &found.weights, read)?);
        }
        Ok(())
    }
}
