//! The tables of `spread`.

use std::sync::Arc;

use netplace::analysis::{Band, Epidemic, PlaceOutcome, Spread, States};
use netplace::{Labels, Places};
use netplace_io::table::{Column, Table};

use crate::tables::by_place;

pub(super) fn all(spread: &Spread, epidemic: &Epidemic, nodes: &Arc<Labels>, places: &Places) -> Vec<Table> {
    let is_seir = epidemic.latent_period > 0.0;
    let mut tables = vec![
        curves("curves", &spread.states, is_seir),
        arrivals(spread, places),
        outbreaks(spread, nodes, places),
        curves("outbreak_curves", &spread.outbreak_states, is_seir),
        cases(spread, places),
    ];
    if epidemic.cordon.is_some() {
        tables.push(curves("curves_without_cordon", &spread.states_without_cordon, is_seir));
        tables.push(curves("outbreak_curves_without_cordon", &spread.outbreak_states_without_cordon, is_seir));
    }
    tables
}

fn curves(name: &str, states: &[States], is_seir: bool) -> Table {
    let bands = |state: fn(&States) -> Band| states.iter().map(state).collect::<Vec<_>>();
    let mut columns = vec![
        ("susceptible", bands(|at| at.susceptible)),
        ("infectious", bands(|at| at.infectious)),
        ("recovered", bands(|at| at.recovered)),
    ];
    if is_seir {
        columns.push(("exposed", bands(|at| at.exposed)));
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

fn arrivals(spread: &Spread, places: &Places) -> Table {
    let column = |of: fn(&PlaceOutcome) -> Option<f64>| Column::floats(spread.places.iter().map(of));
    by_place("arrivals", places)
        .with("population", column(|place| Some(place.population)))
        .with("reached_share", column(|place| Some(place.reached_share)))
        .with("arrival_time", column(|place| place.arrival_time))
        .with("distance", column(|place| place.distance))
        .with("attack_rate", column(|place| place.attack_rate))
        .with("outbreak_attack_rate", column(|place| place.outbreak_attack_rate))
        .with("start_share", column(|place| Some(place.start_share)))
}

fn outbreaks(spread: &Spread, nodes: &Arc<Labels>, places: &Places) -> Table {
    let runs = || spread.outbreaks.iter();
    let table = Table::new("outbreaks")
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
    match runs().map(|run| run.final_size_without_cordon).collect::<Option<Vec<u64>>>() {
        Some(sizes) => table.with("final_size_without_cordon", Column::counts(sizes)),
        None => table,
    }
}

fn cases(spread: &Spread, places: &Places) -> Table {
    let rows = || spread.new_cases.iter();
    Table::new("cases")
        .with("place", Column::labels(places.borders().labels(), rows().map(|row| row.place)))
        .with("time", Column::floats(rows().map(|row| row.time)))
        .with("cases", Column::floats(rows().map(|row| row.cases)))
        .with("outbreak_cases", Column::floats(rows().map(|row| row.outbreak_cases)))
}
