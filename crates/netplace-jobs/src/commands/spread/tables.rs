//! The tables of `spread`.

use std::sync::Arc;

use netplace::analysis::{Band, Infection, PlaceOutcome, Spread, States, StratumOutcome};
use netplace::{Labels, Places};
use netplace_io::table::{Column, Table};

use super::study::Study;
use crate::load::NodeStrata;
use crate::tables::by_place;

pub(super) fn all(study: &Study, strata: Option<&NodeStrata>) -> Vec<Table> {
    let (spread, nodes, places) = (study.spread, study.network.labels(), &study.map.places);
    let (is_seir, has_immunity) = (study.epidemic.latent_period > 0.0, study.scenario.immune.is_some());
    let mut tables = vec![
        curves("curves", &spread.states, is_seir, has_immunity),
        arrivals(spread, places, study.scenario.cordon_around.as_deref()),
        outbreaks(spread, nodes, places, has_immunity),
        curves("outbreak_curves", &spread.outbreak_states, is_seir, has_immunity),
        cases(spread, places),
    ];
    if study.measures.is_some() {
        tables.push(curves("curves_without_cordon", &spread.states_without_cordon, is_seir, false));
        tables.push(curves("outbreak_curves_without_cordon", &spread.outbreak_states_without_cordon, is_seir, false));
    }
    tables.extend(strata.map(|strata| attack_rates(&spread.strata, &strata.names)));
    tables.extend(study.scenario.traced_run.map(|_| infections(&spread.infections, nodes, places.borders().labels())));
    tables
}

fn curves(name: &str, states: &[States], is_seir: bool, has_immunity: bool) -> Table {
    let bands = |state: fn(&States) -> Band| states.iter().map(state).collect::<Vec<_>>();
    let mut columns = vec![
        ("susceptible", bands(|at| at.susceptible)),
        ("infectious", bands(|at| at.infectious)),
        ("recovered", bands(|at| at.recovered)),
    ];
    if is_seir {
        columns.push(("exposed", bands(|at| at.exposed)));
    }
    if has_immunity {
        columns.push(("immune", bands(|at| at.immune)));
    }
    let mut table = Table::new(name).with("time", Column::floats(states.iter().map(|at| at.time)));
    for (state, bands) in columns {
        table = table
            .with(state, Column::floats(bands.iter().map(|band| band.mean)))
            .with(&format!("{state}_low"), Column::floats(bands.iter().map(|band| band.low)))
            .with(&format!("{state}_high"), Column::floats(bands.iter().map(|band| band.high)));
    }
    table
}

/// `enclosed` is sorted.
fn arrivals(spread: &Spread, places: &Places, enclosed: Option<&[u32]>) -> Table {
    let column = |of: fn(&PlaceOutcome) -> Option<f64>| Column::floats(spread.places.iter().map(of));
    let table = by_place("arrivals", places)
        .with("population", column(|place| Some(place.population)))
        .with("reached_share", column(|place| Some(place.reached_share)))
        .with("arrival_time", column(|place| place.arrival_time))
        .with("distance", column(|place| place.distance))
        .with("attack_rate", column(|place| place.attack_rate))
        .with("outbreak_attack_rate", column(|place| place.outbreak_attack_rate))
        .with("start_share", column(|place| Some(place.start_share)));
    let Some(enclosed) = enclosed else { return table };
    table.with(
        "cordoned",
        Column::counts((0..places.count() as u32).map(|place| enclosed.binary_search(&place).is_ok().into())),
    )
}

fn outbreaks(spread: &Spread, nodes: &Arc<Labels>, places: &Places, has_immunity: bool) -> Table {
    let runs = || spread.outbreaks.iter();
    let mut table = Table::new("outbreaks")
        .with("run", Column::counts(runs().map(|run| run.run.into())))
        .with("first_case", Column::labels(nodes, runs().map(|run| run.first_case)))
        .with("first_place", Column::labels(places.borders().labels(), runs().map(|run| run.first_place)))
        .with("final_size", Column::counts(runs().map(|run| run.final_size)))
        .with("peak_size", Column::counts(runs().map(|run| run.peak_size)))
        .with("peak_time", Column::floats(runs().map(|run| run.peak_time)))
        .with("places_reached", Column::counts(runs().map(|run| run.places_reached)))
        .with("distance_correlation", Column::floats(runs().map(|run| run.distance_correlation)))
        .with("adjusted_correlation", Column::floats(runs().map(|run| run.adjusted_correlation)))
        .with("outbreak", Column::counts(runs().map(|run| run.is_large.into())));
    if let Some(sizes) = runs().map(|run| run.final_size_without_cordon).collect::<Option<Vec<u64>>>() {
        table = table.with("final_size_without_cordon", Column::counts(sizes));
    }
    if has_immunity {
        table = table.with("immune", Column::counts(runs().map(|run| run.immune)));
    }
    table
}

fn cases(spread: &Spread, places: &Places) -> Table {
    let rows = || spread.new_cases.iter();
    Table::new("cases")
        .with("place", Column::labels(places.borders().labels(), rows().map(|row| row.place)))
        .with("time", Column::floats(rows().map(|row| row.time)))
        .with("cases", Column::floats(rows().map(|row| row.cases)))
        .with("outbreak_cases", Column::floats(rows().map(|row| row.outbreak_cases)))
}

fn attack_rates(strata: &[StratumOutcome], names: &Arc<Labels>) -> Table {
    let rates = |cases: fn(&StratumOutcome) -> Option<f64>| {
        Column::floats(strata.iter().map(|stratum| Some(cases(stratum)? / stratum.population as f64)))
    };
    Table::new("attack_rates")
        .with("stratum", Column::Labels(names.clone(), None))
        .with("population", Column::counts(strata.iter().map(|stratum| stratum.population)))
        .with("attack_rate", rates(|stratum| Some(stratum.cases)))
        .with("outbreak_attack_rate", rates(|stratum| stratum.outbreak_cases))
}

/// The infector and their place are text, since an index case has neither.
fn infections(cases: &[Infection], nodes: &Arc<Labels>, places: &Arc<Labels>) -> Table {
    let of_infector = |labels: &Labels, index: fn((u32, u32)) -> u32| {
        let label = |case: &Infection| case.infector.map(|infector| labels.get(index(infector) as usize).to_string());
        Column::texts(cases.iter().map(|case| label(case).unwrap_or_default()))
    };
    Table::new("infections")
        .with("node", Column::labels(nodes, cases.iter().map(|case| case.node)))
        .with("infector", of_infector(nodes, |(node, _)| node))
        .with("time", Column::floats(cases.iter().map(|case| case.time)))
        .with("place", Column::labels(places, cases.iter().map(|case| case.place)))
        .with("infector_place", of_infector(places, |(_, place)| place))
        .with("generation", Column::counts(cases.iter().map(|case| case.generation.into())))
        .with("onset", Column::floats(cases.iter().map(|case| case.onset)))
        .with("recovery", Column::floats(cases.iter().map(|case| case.recovery)))
}
