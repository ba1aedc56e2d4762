//! The curves of `spread`, beside those without any measure if there are measures.

use netplace_io::outcome::Outcome;
use netplace_io::table::Table;
use netplace_io::wording::{plural, rounded};

use crate::chart::{Chart, Mark, points};
use crate::colour::{GREEN, GREY, ORANGE, VERMILION};
use crate::epidemic::{EpidemicPlaces, Measures};
use crate::figure::{Figure, Panel};

const TIME: &str = "Time (in the unit of the rates)";
/// A curve is shown until this share of its cases has recovered.
const SHOWN_RECOVERIES: f64 = 0.9995;
const MEANS: &str = "Lines are means, and bands hold 95% of the runs. Runs peak at different times, so \
            the mean peaks lower than they do.";

pub(super) fn figures(outcome: &Outcome, shown: &EpidemicPlaces) -> Vec<Figure> {
    let table = |name: &str| outcome.table(name).filter(|table| table.rows() > 0);
    let number = |key: &str| outcome.record.number(key);
    let Some((baseline, measures)) = table("curves_without_cordon").zip(Measures::of(outcome)) else {
        let curves = Curves { actual: table("outbreak_curves").or(table("curves")), baseline: None, measures: None };
        return vec![Figure::grid(
            "curves",
            "The epidemic",
            format!("{} {MEANS}", shown.runs_shown()),
            curves.panels(),
            2,
        )];
    };

    // A measure changes which runs are outbreaks, so only all runs compare like with like.
    let name = measures.name;
    let ends = measures.until.map(|time| format!(", and ends at {}", rounded(time))).unwrap_or_default();
    let begins =
        measures.from.map(|time| format!(" The cordon begins at time {}{ends}.", rounded(time))).unwrap_or_default();
    let caption = format!(
        "Both curves are over the same {}, outbreaks or not, made with and without {name} on the same draws.{begins} \
         {MEANS}",
        plural(shown.runs, "run")
    );
    let all = Curves { actual: table("curves"), baseline: Some(baseline), measures: Some(measures) };
    let mut figures = vec![Figure::grid("curves", "The epidemic", caption, all.panels(), 2)];
    let outbreaks =
        Curves { actual: table("outbreak_curves"), baseline: table("outbreak_curves_without_cordon"), ..all };
    if shown.outbreaks < shown.runs && outbreaks.tables().next().is_some() {
        let with = match outbreaks.actual {
            Some(_) => format!("The curves with {name} are over {}.", plural(shown.outbreaks, "outbreak")),
            None => format!("With {name} no run is an outbreak, so there is no curve for that here."),
        };
        let counted = number("outbreak_chance_without_cordon").map(|chance| (chance * shown.runs).round());
        let without = match (outbreaks.baseline, counted) {
            (None, _) => format!("Without {name} no run is an outbreak."),
            (_, Some(runs)) => format!("The grey curves are over the {} without {name}.", plural(runs, "outbreak")),
            (_, None) => format!("The grey curves are over the outbreaks without {name}."),
        };
        let caption = format!("{with} {without} These need not be the same runs, so judge {name} by the figure above.");
        figures.push(Figure::grid("outbreak_curves", "Outbreaks alone", caption, outbreaks.panels(), 2));
    }
    figures
}

struct Curves<'a> {
    /// With the measures, if there are any.
    actual: Option<&'a Table>,
    baseline: Option<&'a Table>,
    measures: Option<Measures>,
}

impl Curves<'_> {
    fn tables(&self) -> impl Iterator<Item = &Table> {
        self.actual.into_iter().chain(self.baseline)
    }

    fn panels(&self) -> Vec<Panel> {
        vec![
            self.panel("(a) Infectious", &[("infectious", VERMILION), ("exposed", ORANGE)]),
            self.panel("(b) Recovered", &[("recovered", GREEN)]),
        ]
    }

    /// The baseline is drawn for the first of the `states` alone.
    fn panel(&self, heading: &str, states: &[(&str, &str)]) -> Panel {
        let end = self.tables().map(end_of).fold(0.0, f64::max);
        let mut chart = Chart::new(TIME, "People").headed(heading).reaching(0.0);
        if let Some((table, measures)) = self.baseline.zip(self.measures) {
            let [time, mean, low, high] = until(end, table, states[0].0);
            chart = chart.band("", GREY, &time, &low, &high);
            chart = chart.add(
                &format!("{}, without {}", states[0].0, measures.name),
                Mark::Dashed,
                GREY,
                points(&time, &mean),
            );
        }
        for &(state, colour) in states {
            let Some(table) = self.actual.filter(|table| table.column(state).is_some()) else { continue };
            let [time, mean, low, high] = until(end, table, state);
            let name = self.measures.map_or(state.into(), |measures| format!("{state}, with {}", measures.name));
            chart = chart.band("", colour, &time, &low, &high).add(&name, Mark::Line, colour, points(&time, &mean));
        }
        let (from, until) = self.measures.map_or((None, None), |measures| (measures.from, measures.until));
        for (name, mark, time) in [("cordon begins", Mark::Dotted, from), ("cordon ends", Mark::Dashed, until)] {
            if let Some(time) = time.filter(|&time| time <= end) {
                chart = chart.ruled(name, mark, time);
            }
        }
        chart.draw()
    }
}

fn end_of(curves: &Table) -> f64 {
    let (time, recovered) = (curves.numbers("time"), curves.numbers("recovered"));
    let last = time.len() - 1;
    time[(recovered.partition_point(|&people| people < SHOWN_RECOVERIES * recovered[last]) + 1).min(last)]
}

/// The times up to `end`, with the mean and the band of `state`. Runs that are over by then stay as they ended.
fn until(end: f64, curves: &Table, state: &str) -> [Vec<f64>; 4] {
    let time = curves.numbers("time");
    let rows = time.partition_point(|&time| time <= end);
    let held = |part: &str| {
        let values = curves.numbers(&format!("{state}{part}"));
        [&values[..rows], &[values[rows - 1]]].concat()
    };
    [[&time[..rows], &[end]].concat(), held(""), held("_low"), held("_high")]
}
