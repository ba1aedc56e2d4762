//! A map from shapes or points: their ids, their centres and the borders between them.

use netplace::{Network, Tie};

use super::{Draft, pick, positions, rows_of};
use crate::collect::in_memory;
use crate::formats::Features;
use crate::geometry::{Outline, Shape, contiguous};
use crate::meaning::attributes::{Attributes, Points};
use crate::meaning::names;
use crate::notices::Notices;
use crate::options::{MapOptions, ReadOptions};
use crate::wording::{plural, some};
use crate::{Error, Result};

impl Draft {
    pub(super) fn take_features(
        &mut self,
        features: Features,
        options: &MapOptions,
        read: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<()> {
        if options.border_weight.is_some() {
            return Err(Error::new(
                "has shapes or points, which carry no weights; give --border-weight a map that lists its borders",
            ));
        }
        let Features { table, shapes, planar } = features;
        let frame = Attributes::frame(table, options, read, notices)?;
        // The column that was asked for may be the table's and not the map's; `assemble` checks that one of them has it.
        let asked =
            options.place_id.as_deref().filter(|asked| names::require(&frame.header, frame.width, asked, "").is_ok());
        let own = Attributes::new(frame, asked, None, options, notices)?;
        let labels = in_memory(|feeder| own.ids.iter().try_for_each(|id| feeder.node(id.as_str())))?.0.labels().clone();
        let rows = rows_of(&labels, &own.ids);

        let areas: Vec<Outline> = shapes
            .iter()
            .map(|shape| if let Shape::Area(outline) = shape { outline.clone() } else { Vec::new() })
            .collect();
        let centres: Vec<_> = shapes.iter().map(Shape::centre).collect();
        let corners = || areas.iter().flatten().flatten().flatten().chain(centres.iter().flatten());
        if corners().flatten().any(|value| value.is_nan() || value.abs() >= 1e30) {
            return Err(Error::new("has a coordinate that is not a finite number; export the map again"));
        }
        let geographic = !planar && corners().all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0);
        let points = if shapes.is_empty() { own.points()? } else { Some((centres, geographic)) };
        let (points, geographic) =
            points.ok_or_else(|| Error::new("has no coordinates; name two columns lat and lon, or x and y"))?;
        let points: Points = (pick(&points, &rows), geographic);
        let lost: Vec<_> =
            (0..labels.len()).filter(|&place| points.0[place].is_none()).map(|place| labels.get(place)).collect();
        notices.extend((!lost.is_empty()).then(|| {
            format!("left {} with no coordinates or shape as islands: {}", plural(lost.len(), "place"), some(&lost))
        }));
        self.outlines = areas.iter().any(|outline| !outline.is_empty()).then(|| pick(&areas, &rows));

        let borders: Vec<Tie> = match (options.nearest, &self.outlines) {
            (Some(count), _) => positions(points.clone())?.nearest_borders(count),
            (None, Some(outlines)) => {
                contiguous(&outlines.iter().collect::<Vec<_>>(), options.contiguity.unwrap_or_default()).ok_or_else(
                    || Error::new("has hundreds of polygons on top of each other; keep one for each place"),
                )?
            }
            (None, None) if options.contiguity.is_some() => {
                return Err(Error::new("has no polygons, so --contiguity does not apply; leave it out"));
            }
            (None, None) => {
                let mut sorted: Vec<[u64; 2]> =
                    points.0.iter().flatten().map(|point| point.map(f64::to_bits)).collect();
                sorted.sort_unstable();
                if sorted.chunk_by(|a, b| a == b).any(|same| same.len() > 1000) {
                    return Err(Error::new(
                        "has over 1,000 places at one point; leave the coordinates empty where they are not known",
                    ));
                }
                positions(points.clone())?.delaunay_borders()
            }
        };
        let ties =
            netplace::internal::simplify(vec![borders], &netplace::internal::Numbering::identity(labels.len())).0;
        (self.borders, self.points, self.own) = (Network::from_parts(labels, ties), Some(points), Some((own, rows)));
        Ok(())
    }
}
