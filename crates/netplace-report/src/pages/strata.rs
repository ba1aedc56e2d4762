//! Strata: how well their census was met, and how an epidemic treats each.

use netplace_io::outcome::Outcome;
use netplace_io::table::Column;

use super::percents;
use crate::chart::{Chart, Mark, points};
use crate::colour::{BLUE, VERMILION};
use crate::epidemic::EpidemicPlaces;
use crate::figure::Figure;

/// More names than this do not fit under the bars.
const MOST_BARS: usize = 24;

pub(super) fn target_and_achieved(outcome: &Outcome) -> Option<Figure> {
    let table = outcome.table("strata")?;
    let cells = points(&table.numbers("target"), &table.numbers("achieved"));
    let chart =
        Chart::against("Target (people)", "Achieved (people)").add("stratum of a place", Mark::Dots, BLUE, cells);
    let runs = match table.column("sd") {
        Some(_) => " These are means over the runs.",
        None if outcome.record.command == "embed" => "",
        None => " This is the first run.",
    };
    let caption = format!(
        "Each dot is one stratum at one place. Its target is that place's share of the stratum's census.{runs}"
    );
    Some(Figure::single("strata", "Strata against the census", caption, chart.draw()))
}

pub(super) fn attack_rates(outcome: &Outcome, shown: &EpidemicPlaces) -> Option<Figure> {
    let table = outcome.table("attack_rates").filter(|table| table.rows() <= MOST_BARS)?;
    let Column::Labels(names, _) = table.column("stratum")? else { return None };
    let rates = percents(&shown.column(table, "attack_rate"));
    let chart = Chart::new("Stratum", &format!("Attack rate (%){}", shown.setting()))
        .with_classes(names.iter().map(|name| name.to_string()).collect())
        .bars(&[("", VERMILION, rates)]);
    let caption = format!("The share of each stratum that was infected. {}", shown.runs_shown());
    Some(Figure::single("strata_attack_rates", "Attack rates by stratum", caption, chart.draw()))
}
