//! The cordon and the immunity: what the flags ask for, and the words for it.

use std::collections::BTreeSet;

use clap::Args;
use netplace::analysis::{Cordon, Epidemic, Scenario};
use netplace::internal::Strings;
use netplace_io::joining::{PlaceColumn, find_place};
use netplace_io::message;
use netplace_io::notices::Notices;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{plural, quoted, some};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::usage;

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Measures")]
pub struct MeasureFlags {
    /// A cordon: multiply the transmission rate of ties between places by this
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    pub between_places: Option<f64>,
    /// Only for ties that cross the boundary of these places: ids, names or values of --regions, with commas between
    /// [default: every border]
    #[arg(long, value_name = "PLACES")]
    pub cordon_around: Vec<String>,
    /// The time from which the cordon holds [default: 0]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub cordon_from: Option<f64>,
    /// The time at which it is lifted [default: never]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub cordon_until: Option<f64>,
    /// A column of the table of places: the chance that each resident is immune from the start
    #[arg(long, value_name = "COLUMN")]
    pub immune: Option<String>,
}

impl MeasureFlags {
    pub(super) fn check(&self) -> Result<()> {
        let details = [
            (self.cordon_from.is_some(), message!("`--cordon-from` says when a cordon begins")),
            (self.cordon_until.is_some(), message!("`--cordon-until` says when a cordon ends")),
            (!self.cordon_around.is_empty(), message!("`--cordon-around` says where a cordon lies")),
        ];
        match details.into_iter().find(|(is_given, _)| *is_given && self.between_places.is_none()) {
            Some((_, what)) => usage(message!("{}; say how strict it is with `--between-places`", what)),
            None => Ok(()),
        }
    }

    pub(super) fn cordon(&self) -> Option<Cordon> {
        let mut cordon = Cordon::new(self.between_places?, self.cordon_from.unwrap_or(0.0));
        cordon.until = self.cordon_until.unwrap_or(cordon.until);
        Some(cordon)
    }

    /// `regions` has each place's value in the column of `--regions`.
    pub(super) fn enclosed(
        &self,
        map: &PlaceMap,
        regions: Option<&Strings>,
        notices: &mut Notices,
    ) -> Result<Option<Vec<u32>>> {
        if self.cordon_around.is_empty() {
            return Ok(None);
        }
        let (finder, mut enclosed) = (Finder { map, regions }, BTreeSet::new());
        for list in &self.cordon_around {
            for name in finder.split(list) {
                enclosed.extend(finder.places(&name, notices)?);
            }
        }
        Ok(Some(enclosed.into_iter().map(|place| place as u32).collect()))
    }

    pub(super) fn immunity(
        &self,
        map: &PlaceMap,
        is_inhabited: &[bool],
        notices: &mut Notices,
    ) -> Result<Option<Vec<f64>>> {
        let Some(name) = &self.immune else { return Ok(None) };
        Ok(Some(
            PlaceColumn::require(map, name, message!("`--immune`")).or_else(usage)?.chances(is_inhabited, notices)?,
        ))
    }
}

/// Finds what `--cordon-around` names.
struct Finder<'a> {
    map: &'a PlaceMap,
    regions: Option<&'a Strings>,
}

impl Finder<'_> {
    /// At commas, but for those inside a whole name, as in "Kings County, NY".
    fn split(&self, list: &str) -> Vec<String> {
        let (pieces, mut names): (Vec<&str>, _) = (list.split(',').collect(), Vec::new());
        let mut rest = &pieces[..];
        while !rest.is_empty() {
            let joined = |length: usize| rest[..length].join(",").trim().to_owned();
            let is_whole = |name: String| !self.in_region(&name).is_empty() || !self.called(&name).is_empty();
            let length = (2..=rest.len().min(4)).rev().find(|&length| is_whole(joined(length))).unwrap_or(1);
            names.push(joined(length));
            rest = &rest[length..];
        }
        names
    }

    fn in_region(&self, name: &str) -> Vec<usize> {
        let values = self.regions.into_iter().flat_map(Strings::iter).enumerate();
        values.filter(|(_, value)| value.eq_ignore_ascii_case(name)).map(|(place, _)| place).collect()
    }

    /// The places that have this very id or name.
    fn called(&self, name: &str) -> Vec<usize> {
        let names = self.map.names.iter().flatten().enumerate();
        let named = names.filter(|(_, own)| own.eq_ignore_ascii_case(name)).map(|(place, _)| place);
        self.map.borders().labels().find(name).into_iter().chain(named).collect()
    }

    fn places(&self, name: &str, notices: &mut Notices) -> Result<Vec<usize>> {
        if name.is_empty() {
            return usage(message!("`--cordon-around` has an empty name; put one comma between each two places"));
        }
        let region = self.in_region(name);
        if region.is_empty() {
            return find_place(self.map, name).map(|place| vec![place]).or_else(|cause| {
                let regions = match self.regions.map(|values| values.iter().collect::<BTreeSet<_>>()) {
                    Some(values) => message!("; nor is it among the regions {}", some(values)),
                    None => message!("; for a value of a column, name that column with `--regions`"),
                };
                usage(message!("{} in `--cordon-around` {}{}", quoted(name), cause, regions))
            });
        }
        if let Some(&place) = self.called(name).first().filter(|&&place| region != [place]) {
            notices.warn(message!(
                "{} in `--cordon-around` was taken as the region of {}, and not as the place {}; for that place, \
                 leave out `--regions`",
                quoted(name),
                plural(region.len(), "place"),
                self.map.describe(place)
            ));
        }
        Ok(region)
    }
}

/// What a study does against its epidemic.
#[derive(Clone, Copy)]
pub(super) struct Measures<'a> {
    pub(super) cordon: Option<Cordon>,
    pub(super) enclosed: Option<&'a [u32]>,
    pub(super) has_immunity: bool,
}

impl<'a> Measures<'a> {
    pub(super) fn of(epidemic: &Epidemic, scenario: &'a Scenario) -> Option<Self> {
        let (cordon, has_immunity) = (epidemic.cordon, scenario.immune.is_some());
        (cordon.is_some() || has_immunity).then_some(Self {
            cordon,
            enclosed: scenario.cordon_around.as_deref(),
            has_immunity,
        })
    }

    pub(super) fn name(&self) -> &'static str {
        match (self.cordon, self.has_immunity) {
            (Some(_), true) => "the pair of measures",
            (Some(_), false) => "the cordon",
            (None, _) => "the immunity",
        }
    }

    /// Follows "without".
    pub(super) fn absent(&self) -> &'static str {
        if self.cordon.is_some() && self.has_immunity { "either measure" } else { self.name() }
    }

    /// A cordon around all who live on the map, or around nobody, cuts nothing.
    pub(super) fn check_edge(&self, populations: &[f64], notices: &mut Notices) {
        let Some(enclosed) = self.enclosed else { return };
        let is_inhabited = |place: &u32| populations[*place as usize] > 0.0;
        let inside = enclosed.iter().copied().filter(is_inhabited).count();
        if inside == 0 || inside == (0..populations.len() as u32).filter(is_inhabited).count() {
            let who = if inside == 0 { "nobody" } else { "everybody" };
            notices.warn(message!(
                "{} lives inside the cordon, so it cuts no tie; give `--cordon-around` other places",
                who
            ));
        }
    }
}
