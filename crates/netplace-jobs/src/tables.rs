//! Tables and sentences that several commands make alike.

use std::sync::Arc;

use netplace::analysis::misplaced_share;
use netplace::theory::Moment;
use netplace::{Embedding, Ensemble, Labels, Places, Sources, StarRule, Tie};
use netplace_io::place_map::PlaceMap;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{count, percent, plural};
use serde_json::{Value, json};

/// A table with a row for each place.
pub(crate) fn by_place(name: &str, places: &Places) -> Table {
    Table::new(name).with("place", Column::Labels(places.borders().labels().clone(), None))
}

pub(crate) fn with_pairs(table: Table, places: &Places, pairs: impl Iterator<Item = Tie> + Clone) -> Table {
    let end = |end: usize| Column::labels(places.borders().labels(), pairs.clone().map(|pair| pair[end]));
    table.with("place_a", end(0)).with("place_b", end(1))
}

/// A table with a row for each class of distance. The first, from 0 to 0, is inside a place.
pub(crate) fn by_distance(name: &str, bounds: &[f64]) -> Table {
    let lower = [0.0].iter().chain(bounds).take(bounds.len()).copied();
    Table::new(name).with("distance_from", Column::floats(lower)).with("distance_to", Column::Floats(bounds.to_vec()))
}

/// Each node with its place.
pub(crate) fn homes(embedding: &Embedding, nodes: &Arc<Labels>, places: &Places) -> Table {
    let homes = Column::labels(places.borders().labels(), embedding.places());
    Table::new("assignment").with("node", Column::Labels(nodes.clone(), None)).with("place", homes)
}

/// The same with the source of each node's star.
pub fn assignment(embedding: &Embedding, nodes: &Arc<Labels>, places: &Places) -> Table {
    let (homes, sources) =
        rayon::join(|| homes(embedding, nodes, places), || Column::labels(nodes, embedding.sources()));
    homes.with("source", sources)
}

/// A mean as JSON: an integer where it is one.
pub(crate) fn whole(mean: f64) -> Value {
    if mean.fract() == 0.0 { json!(mean as u64) } else { json!(mean) }
}

pub(crate) fn populations(places: &Places, population: Column) -> Table {
    by_place("populations", places)
        .with("attractiveness", Column::Floats(places.attractiveness().to_vec()))
        .with("population", population)
}

/// The target populations of `map`, for so many people.
pub(crate) fn targets(map: &PlaceMap, people: f64) -> Column {
    Column::floats(map.places.attractiveness().iter().map(|share| share * people))
}

/// The populations and the ties: counts for one run, and means with their deviations for more.
pub(crate) fn of_ensemble(ensemble: &Ensemble, places: &Places) -> [Table; 2] {
    let (people, single) = (ensemble.populations(), ensemble.runs() == 1);
    let (mut ends, mut counts, mut means, mut deviations) =
        ([Vec::new(), Vec::new()], Vec::new(), Vec::new(), Vec::new());
    ensemble.for_each_pair(|[a, b], ties| {
        ends[0].push(a);
        ends[1].push(b);
        if single {
            counts.push(ties.mean as i64);
        } else {
            means.push(ties.mean);
            deviations.push(ties.sd);
        }
    });
    let [a, b] = ends.map(|indices| Column::Labels(places.borders().labels().clone(), Some(indices)));
    let ties = Table::new("ties").with("place_a", a).with("place_b", b);
    if single {
        return [
            populations(places, Column::counts(people.iter().map(|people| people.mean as u64))),
            ties.with("ties", Column::Integers(counts)),
        ];
    }
    [
        populations(places, Column::floats(people.iter().map(|people| people.mean)))
            .with("sd", Column::floats(people.iter().map(|people| people.sd))),
        ties.with("ties", Column::Floats(means)).with("sd", Column::Floats(deviations)),
    ]
}

/// Adds the columns of a course, with the theory that each moment is from.
pub(crate) fn with_course(table: Table, moments: &[(&str, Moment)]) -> Table {
    let column = |of: fn(&Moment) -> f64| Column::floats(moments.iter().map(|(_, moment)| of(moment)));
    table
        .with("theory", Column::texts(moments.iter().map(|entry| entry.0)))
        .with("step", column(|moment| moment.step))
        .with("unassigned", column(|moment| moment.unassigned))
        .with("unassigned_neighbors", column(|moment| moment.unassigned_neighbors))
        .with("unassigned_neighbors_squared", column(|moment| moment.unassigned_neighbors_squared))
        .with("assigned_neighbors", column(|moment| moment.assigned_neighbors))
}

/// `4,039 people and 88,234 ties on 3,140 places`.
pub(crate) fn setting(nodes: f64, ties: f64, map: &PlaceMap) -> String {
    let people = if nodes == 1.0 { "1 person".into() } else { format!("{} people", count(nodes.round())) };
    format!("{people} and {} on {}", plural(ties.round(), "tie"), plural(map.places.count(), "place"))
}

/// What the attractiveness is, and how stars form if that is not the paper's way.
pub(crate) fn assumptions(map: &PlaceMap, rule: StarRule, calibrated: bool) -> String {
    let sources = match rule.sources {
        Sources::Degree => " Sources are drawn by degree.",
        Sources::UnassignedDegree => " Sources are drawn by their unassigned neighbours.",
        _ => "",
    };
    let radius = if rule.radius > 1 { format!(" Stars have radius {}.", rule.radius) } else { String::new() };
    format!(
        "Attractiveness is {}{}.{sources}{radius}",
        map.attractiveness_from,
        if calibrated { ", calibrated" } else { "" }
    )
}

pub(crate) fn shares(sources: f64, local: f64, within: Option<f64>) -> String {
    let within = within.map(|share| format!(", and {} inside one place", percent(share))).unwrap_or_default();
    format!("With {}, {} of ties lie inside one star{within}.", plural(sources.round(), "source"), percent(local))
}

pub(crate) fn misplaced(populations: &[f64], map: &PlaceMap) -> f64 {
    misplaced_share(populations, map.places.attractiveness())
}
