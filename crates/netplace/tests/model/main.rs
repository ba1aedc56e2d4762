//! The model against exact answers and a literal implementation. All seeds are fixed.

mod analyses;
mod comparing;
mod epidemics;
mod fitting;
mod generators;
mod households;
mod invariance;
mod laws;
mod measures;
mod properties;
mod reference;
mod rule;
mod settling;
mod theories;

use netplace::generate::{Map, Social};
use netplace::{Embedder, Ensemble, Estimate, Model, Monitor, Network, Places, Sources, StarRule};

const QS: [f64; 4] = [0.0, 1e-6, 0.5, 1.0];
/// A right answer misses by this many standard errors once in 150,000 checks.
const SIGMAS: f64 = 4.5;

fn network(ties: &[(i64, i64)]) -> Network {
    Network::from_ties(ties.iter().copied())
}

fn map(borders: &[(i64, i64)], attractiveness: &[f64]) -> Places {
    Places::new(network(borders), attractiveness.to_vec()).unwrap()
}

fn rule(sources: Sources, radius: u8) -> StarRule {
    let mut rule = StarRule::default();
    (rule.sources, rule.radius) = (sources, radius);
    rule
}

fn embedder(places: &Places, q: f64, seed: u64, rule: StarRule) -> Embedder {
    let mut model = Model::new(q, seed);
    model.stars = rule;
    Embedder::new(places, model).unwrap()
}

fn ensemble(network: &Network, places: &Places, q: f64, rule: StarRule, runs: u32) -> Ensemble {
    embedder(places, q, 1, rule).ensemble(network, 0..runs, &Monitor::default()).unwrap()
}

/// The populations, and then the upper triangle of the ties.
fn cells(ensemble: &Ensemble) -> Vec<Estimate> {
    let mut cells = ensemble.populations();
    let mut matrix = vec![vec![Estimate::default(); cells.len()]; cells.len()];
    ensemble.for_each_pair(|[a, b], ties| matrix[a as usize][b as usize] = ties);
    cells.extend(matrix.iter().enumerate().flat_map(|(a, row)| &row[a..]));
    cells
}

/// [`cells`] from a theory.
fn expected_cells(classes: &netplace::theory::Classes, places: &Places, q: f64) -> Vec<f64> {
    let expectation = netplace::theory::Expectation::new(classes, places, q).unwrap();
    let origins: Vec<u32> = (0..places.count() as u32).collect();
    let rows = expectation.rows(&origins, &Monitor::default(), |origin, row| row[origin as usize..].to_vec());
    [expectation.populations(), rows.unwrap().concat()].concat()
}

/// A triangle with a tail, on a path of three places.
fn hand_case() -> (Network, Places, [(f64, [f64; 9]); 3]) {
    let answers = [
        (0.0, [1.678571, 1.65, 0.671429, 0.663265, 1.428571, 0.530612, 0.7, 0.571429, 0.106122]),
        (0.5, [1.785714, 1.5, 0.714286, 1.047761, 1.115079, 0.313209, 0.752778, 0.446032, 0.325142]),
        (1.0, [2.0, 1.2, 0.8, 1.75, 0.3, 0.2, 0.99, 0.12, 0.64]),
    ];
    (network(&[(1, 2), (1, 3), (2, 3), (3, 4)]), map(&[(1, 2), (2, 3)], &[0.5, 0.3, 0.2]), answers)
}

/// A triangle, a path, an island, and between the first two a place that nobody may enter.
fn broken_map() -> Places {
    map(&[(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (5, 6), (7, 7)], &[3.0, 1.0, 2.0, 0.0, 2.0, 4.0, 1.0, 2.0])
}

fn setting() -> (Network, Places) {
    (Social::erdos_renyi(4000, 0.0025).unwrap().generate(1, 0), Map::voronoi(25).unwrap().generate(1))
}

fn counts(friends: &Network, places: &Places, q: f64, seed: u64) -> Vec<([u32; 2], Option<f64>)> {
    let mut counts = Vec::new();
    let run = embedder(places, q, seed, StarRule::default()).embed(friends, 0);
    run.tally(friends).for_each_pair(|pair, ties| counts.push((pair, Some(ties.mean))));
    counts
}

/// The mean of `values`, and its standard error.
fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0) / count).sqrt())
}

#[track_caller]
fn assert_chance(hits: usize, trials: u32, chance: f64) {
    let trials = f64::from(trials);
    assert_near(hits as f64 / trials, chance, SIGMAS * (chance * (1.0 - chance) / trials).sqrt());
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}
