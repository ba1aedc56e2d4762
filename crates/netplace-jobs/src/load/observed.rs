//! What was observed: ties between places, and people's homes.

use std::collections::BTreeMap;
use std::path::Path;

use netplace::analysis::Observed;
use netplace::internal::overlap;
use netplace::{Labels, Law, Tie};
use netplace_io::joining::{self, Homes};
use netplace_io::message;
use netplace_io::notices::Notices;
use netplace_io::options::Unmatched;
use netplace_io::origin::Origin;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{percent, plural, rounded};

use super::Loader;
use crate::Result;
use crate::options::{ASSIGNMENT, ReadFlags, TIES};

type Counts = Vec<(Tie, Option<f64>)>;

/// A table that sums to more, as the Social Connectedness Index does, has next to no sampling noise either way.
const MOST_DOUBTED_TOTAL: f64 = 1e8;
/// A copy may have been rounded. Two independent tables of few pairs can overlap as much, but not in every cell.
const MOST_ROUNDING: f64 = 6e-5;
const LEAST_OVERLAP_OF_A_COPY: f64 = 0.995;

impl Loader<'_> {
    /// The table of `--ties`, scaled to the `total` of `--ties-total`.
    pub(crate) fn observed_ties(
        &mut self,
        path: &Path,
        flags: &ReadFlags<TIES>,
        total: Option<f64>,
        map: &PlaceMap,
        unmatched: Option<Unmatched>,
    ) -> Result<Observed> {
        let observed = self.counts(path, flags, map, unmatched, |counts, notices| {
            let observed = Observed::new(&map.places, counts)?;
            if !observed.has_diagonal() {
                notices.note("has no ties inside places, so those are left out, not taken as zero");
            }
            Ok(observed)
        })?;
        Ok(match total {
            Some(total) => observed.with_total(total)?,
            None => observed,
        })
    }

    /// For work that depends on how many ties `--ties` holds.
    pub(crate) fn warn_of_unknown_total(&mut self, observed: &Observed) -> Result<()> {
        let is_doubtful = !observed.has_sample_size() && observed.total() < MOST_DOUBTED_TOTAL;
        let Some(table) = self.loaded.origin("ties").filter(|_| is_doubtful) else { return Ok(()) };
        self.warn(message!(
            "{}: has values that are not whole, so its sum of {} may not be a number of ties, on which tests and \
             intervals depend; say how many ties it was counted from with `--ties-total N`",
            table.name,
            rounded(observed.total())
        ))
    }

    /// The law that `--like` names, and its name for the summary.
    pub(crate) fn law<const INPUT: usize>(
        &mut self,
        like: &Path,
        flags: &ReadFlags<INPUT>,
        map: &PlaceMap,
        unmatched: Option<Unmatched>,
    ) -> Result<(Law, String)> {
        let text = like.to_string_lossy();
        if Law::is_named_by(&text) {
            let law: Law = text.parse()?;
            return Ok((law.clone(), law.to_string()));
        }
        let law = self.counts(like, flags, map, unmatched, |counts, notices| {
            let law = Law::observed(&map.places, counts)?;
            note_gaps(&law, notices);
            Ok(law)
        });
        match law {
            Err(crate::Error::Io(netplace_io::Error::Missing(message))) => {
                let laws = Law::examples().join(" or ");
                let way_out = message!("`--like` takes a file of observed ties, or a law such as {}", laws);
                Err(netplace_io::Error::Missing(message!("{}; {}", message, way_out)).into())
            }
            other => Ok((other?, text.into())),
        }
    }

    /// What `make` makes of a table of ties between places.
    fn counts<const INPUT: usize, T>(
        &mut self,
        path: &Path,
        flags: &ReadFlags<INPUT>,
        map: &PlaceMap,
        unmatched: Option<Unmatched>,
        make: impl FnOnce(Counts, &mut Notices) -> netplace::Result<T>,
    ) -> Result<T> {
        let mut is_circular = false;
        let (made, origin) = self.table(path, flags)?.interpret(|sheet, read, notices| {
            let counts = joining::observed_ties(&sheet, map, read, unmatched, notices)?;
            let mut inside = counts.iter().filter(|([a, b], _)| a == b).filter_map(|(_, ties)| *ties).peekable();
            if inside.peek().is_some() && inside.all(|ties| ties == 0.0) {
                notices.warn(
                    "gives 0 ties inside every place, which was taken at its word; if they were not counted, leave \
                     those cells empty",
                );
            }
            // Only `compare` reads two such tables: the data, and then what its runs are settled like.
            match &self.shares_of_data {
                Some(data) => is_circular = is_a_copy(data, &shares_of(&counts)),
                None if INPUT == TIES => self.shares_of_data = Some(shares_of(&counts)),
                None => {}
            }
            make(counts, notices).map_err(netplace_io::Error::new)
        })?;
        self.record(ReadFlags::<INPUT>::role(), &origin)?;
        self.warn_if_drawn_anew(&["b"], &origin)?;
        if is_circular {
            self.warn(
                "the runs are settled like the very ties that they are tested against, so agreement shows nothing; \
                 test against other data, or settle like a law",
            )?;
        }
        Ok(made)
    }

    /// The place of each of `nodes`, where a table of homes gives one.
    pub(crate) fn homes<const INPUT: usize>(
        &mut self,
        path: &Path,
        flags: &ReadFlags<INPUT>,
        nodes: &Labels,
        map: &PlaceMap,
        unmatched: Option<Unmatched>,
    ) -> Result<Vec<Option<u32>>> {
        let (homes, origin) = self.table(path, flags)?.interpret(|sheet, read, notices| {
            Homes::read(sheet, map, read, unmatched, notices)?.of(nodes, unmatched, notices)
        })?;
        self.record(ReadFlags::<INPUT>::role(), &origin)?;
        self.warn_if_drawn_anew(&["a", "b"], &origin)?;
        self.has_given_home.resize(map.places.count(), false);
        for &place in homes.iter().flatten() {
            self.has_given_home[place as usize] = true;
        }
        Ok(homes)
    }

    /// For each place, whether anybody can live there. A home that was given needs no attractiveness.
    pub(crate) fn inhabited(&self, map: &PlaceMap) -> Vec<bool> {
        let shares = map.places.attractiveness().iter().enumerate();
        shares.map(|(place, &share)| share > 0.0 || self.has_given_home.get(place) == Some(&true)).collect()
    }

    /// `data` cannot be about the inputs of these options if they were only just drawn, from a seed that nobody chose.
    fn warn_if_drawn_anew(&mut self, roles: &[&str], data: &Origin) -> Result<()> {
        let mut inputs = roles.iter().filter_map(|role| self.loaded.origin(role));
        let Some(input) = inputs.find(|input| self.drawn_anew.contains(&input.name)) else { return Ok(()) };
        self.warn(format!(
            "{0} was drawn from a new seed, so {1} cannot describe it; give the seed that it had then, as in \
             {0},seed=1",
            input.name, data.name
        ))
    }

    /// The ties between each person of `--assignment` and their source, by place.
    pub(crate) fn followings(
        &mut self,
        path: &Path,
        flags: &ReadFlags<ASSIGNMENT>,
        map: &PlaceMap,
        unmatched: Option<Unmatched>,
    ) -> Result<Observed> {
        let (observed, origin) = self.table(path, flags)?.interpret(|sheet, read, notices| {
            let homes = Homes::read(sheet, map, read, unmatched, notices)?;
            let advice = message!(
                "homes alone say nothing of ties; give `--network`, or a column source with whom each person followed"
            );
            let mut pairs = homes.followings().ok_or_else(|| netplace_io::Error::new(advice))?;
            // Ties inside places were counted, even if there are none.
            pairs.push(([0, 0], Some(0.0)));
            notices.note("without a network, the ties fitted are those between each person and their source");
            Observed::new(&map.places, pairs).map_err(netplace_io::Error::new)
        })?;
        self.record("assignment", &origin)?;
        Ok(observed)
    }
}

/// Each pair's share of the ties, so that neither the order of the rows nor the scale shows.
fn shares_of(counts: &Counts) -> BTreeMap<Tie, f64> {
    let total: f64 = counts.iter().filter_map(|row| row.1).sum();
    let mut shares = BTreeMap::new();
    for &([a, b], ties) in counts {
        *shares.entry([a.min(b), a.max(b)]).or_default() += ties.unwrap_or(0.0) / total;
    }
    shares
}

fn is_a_copy(one: &BTreeMap<Tie, f64>, other: &BTreeMap<Tie, f64>) -> bool {
    let both = || one.iter().map(|(pair, &share)| (share, other.get(pair).copied().unwrap_or(0.0)));
    overlap(both()) > LEAST_OVERLAP_OF_A_COPY && both().all(|(a, b)| (a - b).abs() < MOST_ROUNDING)
}

/// Says what an observed law lacks.
fn note_gaps(law: &Law, notices: &mut Notices) {
    let Law::Observed(counts) = law else { return };
    if !counts.missing().is_empty() {
        let inside = counts.missing().iter().filter(|[a, b]| a == b).count();
        notices.warn(format!(
            "has no count for the ties inside {} and between {} of places; the default rank law stands in for those",
            plural(inside, "place"),
            plural(counts.missing().len() - inside, "pair")
        ));
    }
    if counts.share_at_empty_places() > 0.0 {
        let share = percent(counts.share_at_empty_places());
        notices.warn(format!("left out the {share} of its ties that touch a place whose attractiveness is 0"));
    }
}
