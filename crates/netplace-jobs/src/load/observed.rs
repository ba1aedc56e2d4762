//! What was observed: ties between places, and people's homes.

use std::path::Path;

use netplace::analysis::Observed;
use netplace::{Labels, Places, Tie};
use netplace_io::map::{Atlas, Unmatched};
use netplace_io::notices::Notices;
use netplace_io::tabular::ids::Matcher;
use netplace_io::tabular::lists::{self, Homes};
use netplace_io::wording::{plural, quoted, some};

use super::Loader;
use crate::Result;
use crate::error::usage;
use crate::options::{ASSIGNMENT, ReadFlags, TIES};

impl Loader<'_> {
    /// The table of `--ties`.
    pub(crate) fn observed_ties(
        &mut self,
        path: &Path,
        flags: &ReadFlags<TIES>,
        atlas: &Atlas,
        unmatched: Option<Unmatched>,
    ) -> Result<Observed> {
        let drop_unknown = unmatched == Some(Unmatched::Drop);
        let (observed, mut origin) = self.table("ties", path, flags)?.interpret(|sheet, read, notices| {
            let counts = lists::observed_ties(&sheet, &atlas.places, read, drop_unknown, notices)?;
            to_observed(&atlas.places, counts)
        })?;
        let mut notices = Notices::default();
        let has_none_inside = |place| observed.get([place; 2]).is_none_or(|ties| ties == 0.0);
        if !observed.has_diagonal() {
            notices.note("has no ties inside places, so those are left out, not taken as zero");
        } else if (0..atlas.places.count() as u32).all(has_none_inside) {
            notices.warn(
                "gives 0 ties inside every place, which was taken at its word; \
                 if they were not counted, leave those cells empty",
            );
        }
        origin.notices.extend(notices.into_iter().map(String::from));
        self.record("ties", &origin)?;
        Ok(observed)
    }

    /// The place of each of `nodes`, where the table of `--assignment` gives one.
    pub(crate) fn homes(
        &mut self,
        path: &Path,
        flags: &ReadFlags<ASSIGNMENT>,
        nodes: &Labels,
        atlas: &Atlas,
        unmatched: Option<Unmatched>,
    ) -> Result<Vec<Option<u32>>> {
        let drop_unknown = unmatched == Some(Unmatched::Drop);
        let (homes, mut origin) = self.table("assignment", path, flags)?.interpret(|sheet, read, notices| {
            Homes::read(sheet, atlas.borders().labels(), read, drop_unknown, notices)?.of(nodes, drop_unknown, notices)
        })?;
        let mut notices = Notices::default();
        let homeless = homes.iter().filter(|home| home.is_none()).count();
        if homeless > 0 {
            notices.warn(format!("has no home for {}, whose ties are left out", plural(homeless, "node")));
        }
        origin.notices.extend(notices.into_iter().map(String::from));
        self.record("assignment", &origin)?;
        Ok(homes)
    }

    /// The ties between each person of `--assignment` and their source, by place.
    pub(crate) fn followings(
        &mut self,
        path: &Path,
        flags: &ReadFlags<ASSIGNMENT>,
        atlas: &Atlas,
        unmatched: Option<Unmatched>,
    ) -> Result<Observed> {
        let drop_unknown = unmatched == Some(Unmatched::Drop);
        let (observed, mut origin) = self.table("assignment", path, flags)?.interpret(|sheet, read, notices| {
            let homes = Homes::read(sheet, atlas.borders().labels(), read, drop_unknown, notices)?;
            let advice =
                "homes alone say nothing of ties; give --network, or a column source with whom each person followed";
            let mut pairs = homes.followings().ok_or_else(|| netplace_io::Error::new(advice))?;
            // Ties inside places were counted, even if there are none.
            pairs.push(([0, 0], Some(0.0)));
            to_observed(&atlas.places, pairs)
        })?;
        let notice = "without a network, the ties fitted are those between each person and their source";
        origin.notices.extend([notice.to_owned()]);
        self.record("assignment", &origin)?;
        Ok(observed)
    }
}

fn to_observed(places: &Places, counts: Vec<(Tie, Option<f64>)>) -> netplace_io::Result<Observed> {
    Observed::new(places, counts).map_err(netplace_io::Error::new)
}

/// The index of a label that the user gave with `flag`.
pub(crate) fn find_label(labels: &Labels, label: &str, flag: &str) -> Result<usize> {
    match Matcher::new(labels).find(label) {
        Some(index) => Ok(index),
        None => usage(format!("{flag} {} is not among {}", quoted(label), some(labels.iter()))),
    }
}
