//! What the maps of an epidemic show of each place, for the report and for Python's plots alike.
//!
//! Values that rest on few people or runs are faded, as in a value-by-alpha map (Roth, Woodruff and Johnson, 2010, The
//! Cartographic Journal 47:130). Unlike shrinkage, that leaves every value as the tables have it.

use netplace_io::outcome::Outcome;
use netplace_io::table::Table;
use netplace_io::wording::{count, plural};

const ENOUGH_PEOPLE: f64 = 20.0;
const ENOUGH_RUNS: f64 = 10.0;
/// A place with less than this share of enough people or runs gets this opacity. The slightest fading comes first.
const FADES: [(f64, f64); 2] = [(1.0, 0.45), (0.25, 0.15)];
/// The colour scale spans the unfaded places alone if there are this many.
const FEWEST_TO_SET_THE_SCALE: usize = 5;

/// The places of a result of `spread`, over its outbreaks, or over all runs if it has none.
pub struct EpidemicPlaces<'a> {
    table: &'a Table,
    cases: Option<&'a Table>,
    pub(crate) runs: f64,
    pub(crate) outbreaks: f64,
    measures: Option<Measures>,
}

/// One quantity on the map.
pub struct Layer {
    /// NaN where a place has no residents or was never reached.
    pub values: Vec<f64>,
    /// The ends of the colour scale.
    pub ends: [f64; 2],
    pub is_empty: Vec<bool>,
    pub opacities: Vec<f64>,
    /// Each opacity below 1 that a place has, and what it means.
    pub fades: Vec<(f64, String)>,
    /// The mean cases of each place, to be drawn as circles. May be empty.
    pub cases: Vec<f64>,
    pub caption: String,
}

impl<'a> EpidemicPlaces<'a> {
    pub fn of(outcome: &'a Outcome) -> Option<Self> {
        let has_outbreaks = outcome.table("outbreak_curves").is_some_and(|table| table.rows() > 0);
        let outbreaks = if has_outbreaks { outcome.record.number("large_outbreaks")? } else { 0.0 };
        Some(Self {
            table: outcome.table("arrivals")?,
            cases: outcome.table("cases"),
            runs: outcome.record.number("runs")?,
            outbreaks,
            measures: Measures::of(outcome),
        })
    }

    /// The column of `name` for the runs that are shown.
    pub(crate) fn column(&self, table: &Table, name: &str) -> Vec<f64> {
        table.numbers(&if self.outbreaks > 0.0 { format!("outbreak_{name}") } else { name.into() }).into_owned()
    }

    /// Follows the name of anything that is shown of the runs.
    pub(crate) fn setting(&self) -> String {
        self.measures.map(|measures| format!(", with {}", measures.name)).unwrap_or_default()
    }

    fn shown(&self) -> f64 {
        if self.outbreaks > 0.0 { self.outbreaks } else { self.runs }
    }

    pub(crate) fn runs_shown(&self) -> String {
        let (runs, outbreaks) = (plural(self.runs, "run"), plural(self.outbreaks, "outbreak"));
        let which = if self.outbreaks > 0.0 {
            format!("the {outbreaks} in {runs}")
        } else {
            format!("{runs}, with no outbreak")
        };
        format!("Over {which}{}.", if self.shown() < ENOUGH_RUNS { "; with so few, much is chance" } else { "" })
    }

    /// In percent.
    pub fn attack_rates(&self) -> Layer {
        let (rates, people) = (self.column(self.table, "attack_rate"), self.table.numbers("population"));
        let values = rates.iter().map(|&rate| if rate > 0.0 { 100.0 * rate } else { f64::NAN }).collect();
        let layer = self.layer(values, None);
        let unreached = if rates.contains(&0.0) { " \"Never reached\" refers to those runs." } else { "" };
        Layer {
            ends: [0.0, layer.ends[1]],
            is_empty: rates.iter().map(|rate| rate.is_nan()).collect(),
            cases: self
                .cases()
                .unwrap_or_else(|| rates.iter().zip(&*people).map(|(rate, people)| rate.max(0.0) * people).collect()),
            caption: format!(
                "Colours are the share of residents who were infected{}, and the areas of circles the mean cases; the \
                 smallest circles are left out. {}{unreached}{}",
                self.setting(),
                self.runs_shown(),
                layer.caption
            ),
            ..layer
        }
    }

    pub fn arrival_times(&self) -> Layer {
        let reached = self.table.numbers("reached_share").iter().map(|share| (share * self.runs).round()).collect();
        let layer = self.layer(self.table.numbers("arrival_time").into_owned(), Some(reached));
        let caption = format!(
            "The mean time of a place's first case{}, over those of the {} that reach it.{}",
            self.setting(),
            plural(self.runs, "run"),
            layer.caption
        );
        Layer { caption, ..layer }
    }

    /// `None` for a result from before the table of cases.
    fn cases(&self) -> Option<Vec<f64>> {
        let (table, mut totals) = (self.cases?, vec![0.0; self.table.rows()]);
        for (&place, cases) in table.indices("place").iter().zip(self.column(table, "cases")) {
            totals[place as usize] += cases;
        }
        Some(totals)
    }

    /// `reached` has the runs behind each value, if that differs between places.
    fn layer(&self, values: Vec<f64>, reached: Option<Vec<f64>>) -> Layer {
        let people = self.table.numbers("population");
        // Fading tells places apart. That all of them rest on few runs is for the caption to say.
        let enough_runs = ENOUGH_RUNS.min(self.shown());
        let opacity = |place: usize| {
            let by_runs = reached.as_ref().map_or(1.0, |runs| runs[place] / enough_runs);
            let support = by_runs.min(people[place] / ENOUGH_PEOPLE);
            FADES.iter().rfind(|fade| support < fade.0 && !values[place].is_nan()).map_or(1.0, |fade| fade.1)
        };
        let opacities: Vec<f64> = (0..values.len()).map(opacity).collect();
        let too_few = |share: f64| {
            let runs = (share * enough_runs).ceil();
            let or_runs =
                if reached.is_some() && runs > 1.0 { format!(" or {} runs", count(runs)) } else { String::new() };
            format!("{} residents{or_runs}", count(share * ENOUGH_PEOPLE))
        };
        let used = FADES.iter().filter(|fade| opacities.contains(&fade.1));
        let fades: Vec<_> = used.map(|&(share, opacity)| (opacity, format!("Under {}", too_few(share)))).collect();

        let known = || values.iter().copied().zip(&opacities).filter(|entry| !entry.0.is_nan());
        let by_unfaded = known().filter(|entry| *entry.1 == 1.0).count() >= FEWEST_TO_SET_THE_SCALE;
        let spanned = || known().filter(|entry| *entry.1 == 1.0 || !by_unfaded).map(|entry| entry.0);
        let ends = [spanned().reduce(f64::min).unwrap_or(0.0), spanned().reduce(f64::max).unwrap_or(1.0)];
        let caption = match fades.is_empty() {
            true => String::new(),
            false => format!(
                " Values that rest on fewer than {} are faded (a value-by-alpha map){}.",
                too_few(1.0),
                if by_unfaded { ", and may lie beyond the ends of the colour scale" } else { "" }
            ),
        };
        let is_empty = people.iter().map(|&people| people == 0.0).collect();
        Layer { values, ends, is_empty, opacities, fades, cases: Vec::new(), caption }
    }
}

/// A cordon, immunity or both.
#[derive(Clone, Copy)]
pub(crate) struct Measures {
    pub(crate) name: &'static str,
    pub(crate) has_immunity: bool,
    /// When the cordon begins and ends.
    pub(crate) from: Option<f64>,
    pub(crate) until: Option<f64>,
}

impl Measures {
    pub(crate) fn of(outcome: &Outcome) -> Option<Self> {
        let number = |key: &str| outcome.record.number(key);
        let from = number("between_places").map(|_| number("cordon_from").unwrap_or(0.0));
        let has_immunity = number("immune_share").is_some();
        let name = match (from, has_immunity) {
            (Some(_), true) => "the measures",
            (Some(_), false) => "the cordon",
            (None, true) => "immunity",
            (None, false) => return None,
        };
        Some(Self { name, has_immunity, from, until: number("cordon_until") })
    }
}
