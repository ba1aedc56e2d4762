//! A program written against the public API of the released version. If it stops compiling, so does a user's.
//!
//! Types are spelled out, so that a changed type fails as a removed name does. Never edit this to fit a change.

#![expect(clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use netplace::analysis::{
    self, Band, Calibration, Comparison, Epidemic, FirstCase, Fit, Measure, Observed, Outbreak, PairTest, PlaceOutcome,
    Spread, SweepPoint,
};
use netplace::generate::{Map, Social};
use netplace::theory::{self, Classes, Closure, Counts, Degrees, Expectation, Moment, Solution};
use netplace::{
    Embedder, Embedding, Ensemble, Error, Estimate, Label, Labels, Model, Monitor, Network, Networks, Places,
    Positions, Result, Sources, StarRule, Tie,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Each named field is public and has this type.
macro_rules! fields {
    ($owner:ty { $($name:ident: $kind:ty),* $(,)? }) => {
        $(const _: fn($owner) -> $kind = |owner| owner.$name;)*
    };
}

/// Each of the types has the traits.
macro_rules! traits {
    ([$($bounds:tt)*]: $($kind:ty),*) => {
        const _: fn() = || {
            fn has<T: $($bounds)*>() {}
            $(has::<$kind>();)*
        };
    };
}

/// Each function has this signature.
macro_rules! functions {
    ($($function:expr => $signature:ty;)*) => {
        $(const _: $signature = $function;)*
    };
}

type Points = Vec<Option<[f64; 2]>>;

fields!(Model { q: f64, seed: u64, stars: StarRule });
fields!(StarRule { sources: Sources, radius: u8 });
fields!(Estimate { mean: f64, sd: f64 });
fields!(Band { mean: f64, low: f64, high: f64 });
fields!(Calibration { places: Places, before: Vec<f64>, after: Vec<f64>, iterations: usize });
fields!(PairTest { pair: Tie, observed: f64, expected: Estimate, z: Option<f64>, p_value: f64, fdr: f64 });
fields!(Comparison { pairs: Vec<PairTest>, scale: f64 });
fields!(Fit { q: f64, interval: [f64; 2], local_share: f64, overlap: f64, random_overlap: f64, dispersion: f64 });
fields!(Fit { too_local: Option<[f64; 2]>, left_out: f64, curve: Vec<[f64; 2]>, pairs: Vec<(Tie, f64, f64)> });
fields!(Epidemic { transmission: f64, recovery: f64, first_case: FirstCase });
fields!(Outbreak { run: u32, first_case: u32, first_place: u32, final_size: u64, peak_size: u64, peak_time: f64 });
fields!(Outbreak { places_reached: u64, distance_correlation: Option<f64> });
fields!(PlaceOutcome { population: f64, reached_share: f64, arrival_time: Option<f64> });
fields!(PlaceOutcome { distance: Option<f64>, attack_rate: Option<f64> });
fields!(Spread { outbreaks: Vec<Outbreak>, places: Vec<PlaceOutcome>, curve: Vec<(f64, [Band; 3])> });
fields!(Measure { simulated: Band, theory: f64 });
fields!(SweepPoint { q: f64, within_share: Measure, mean_hops: Option<Measure>, mean_length: Option<Measure> });
fields!(SweepPoint { misplaced_share: Measure, by_hops: Vec<Measure>, by_length: Vec<(f64, Measure)>, sampled: bool });
fields!(SweepPoint { populations: Vec<f64>, within_by_place: Vec<Option<f64>>, strongest: Vec<(Tie, f64)> });
fields!(Counts { sources: f64, alpha: f64, beta: f64, gamma: f64, sigma: f64, local_share: f64 });
fields!(Moment { step: f64, unassigned: f64, unassigned_neighbors: f64 });
fields!(Moment { unassigned_neighbors_squared: f64, assigned_neighbors: f64 });
fields!(Solution { classes: Classes, course: Vec<Moment>, breakdown: Option<String> });

traits!([Copy + Debug + Send + Sync]: Model, StarRule, Sources, Estimate, Label, Networks, Map, Closure, Counts, Moment);
traits!([Copy + Debug + Send + Sync]: Band, PairTest, Epidemic, FirstCase, Outbreak, PlaceOutcome, Measure);
traits!([Clone + Debug + Send + Sync]: Network, Labels, Places, Positions, Embedding, Social, Classes, Degrees, Solution);
traits!([Clone + Debug + Send + Sync]: Calibration, Comparison, Fit, Observed, Spread, SweepPoint);
traits!([Debug + Send + Sync]: Ensemble, Monitor);
traits!([Send + Sync]: Embedder, Expectation);
traits!([UnwindSafe + RefUnwindSafe]: Model, Network, Places, Embedding, Ensemble);
traits!([Default + PartialEq]: StarRule, Sources, Estimate, Band, FirstCase, Closure, Counts);
traits!([Eq]: StarRule, Sources, Embedding, Label, Labels, FirstCase, Closure);
traits!([PartialEq]: Moment);
traits!([Serialize + DeserializeOwned]: Model, StarRule, Sources, Network, Labels, Places, Positions, Embedding);
traits!([Serialize + DeserializeOwned]: Ensemble, Social, Closure);
traits!([Display + From<i64> + From<&'static str>]: Label);
traits!([std::error::Error + Send + Sync]: Error);

functions! {
    Model::new => fn(f64, u64) -> Model;
    Embedder::new => fn(&Places, Model) -> Result<Embedder>;
    Embedder::embed => fn(&Embedder, &Network, u32) -> Embedding;
    |a, b, c, d| Embedder::ensemble(a, b, c, d) => fn(&Embedder, Networks, Range<u32>, &Monitor) -> Result<Ensemble>;
    Embedding::populations => fn(&Embedding) -> Vec<u64>;
    Embedding::tally => fn(&Embedding, &Network) -> Ensemble;
    |a| a.places().len() + a.sources().len() => fn(&Embedding) -> usize;
    |a| a.places().chain(a.sources()).collect() => fn(&Embedding) -> Vec<u32>;
    Ensemble::merge => fn(&mut Ensemble, Ensemble);
    Ensemble::runs => fn(&Ensemble) -> u64;
    Ensemble::populations => fn(&Ensemble) -> Vec<Estimate>;
    Ensemble::for_each_pair => fn(&Ensemble, fn(Tie, Estimate));
    |a| [a.sources(), a.ties(), a.local_share(), a.within_share()] => fn(&Ensemble) -> [f64; 4];
    Monitor::default => fn() -> Monitor;
    Monitor::cancel => fn(&Monitor);
    Monitor::progress => fn(&Monitor) -> (String, u64, u64);

    Network::from_ties => fn(Vec<(i64, i64)>) -> Network;
    Network::node_count => fn(&Network) -> usize;
    Network::labels => fn(&Network) -> &Arc<Labels>;
    Network::ties => fn(&Network) -> &[[u32; 2]];
    Network::neighbors => fn(&Network, usize) -> &[u32];
    Network::degrees => fn(&Network) -> Vec<u32>;
    Network::component_sizes => fn(&Network) -> Vec<u32>;
    Labels::len => fn(&Labels) -> usize;
    Labels::is_empty => fn(&Labels) -> bool;
    Labels::get => fn(&Labels, usize) -> Label;
    Labels::integers => fn(&Labels) -> Option<&[i64]>;
    |a| a.iter().collect() => fn(&Labels) -> Vec<Label>;
    |a| a.find("x").or(a.find(7)) => fn(&Labels) -> Option<usize>;

    Places::new => fn(Network, Vec<f64>) -> Result<Places>;
    Places::with_attractiveness => fn(Places, Vec<f64>) -> Result<Places>;
    Places::with_border_weights => fn(Places, Vec<f64>) -> Result<Places>;
    Places::with_positions => fn(Places, Positions) -> Result<Places>;
    Places::count => fn(&Places) -> usize;
    Places::borders => fn(&Places) -> &Network;
    Places::attractiveness => fn(&Places) -> &[f64];
    Places::positions => fn(&Places) -> Option<&Positions>;
    Positions::geographic => fn(Points) -> Result<Positions>;
    Positions::planar => fn(Points) -> Result<Positions>;
    Positions::points => fn(&Positions) -> &[Option<[f64; 2]>];
    Positions::is_geographic => fn(&Positions) -> bool;

    Map::voronoi => fn(usize) -> Result<Map>;
    Map::grid => fn(usize, usize) -> Result<Map>;
    Map::ring => fn(usize) -> Result<Map>;
    Map::places => fn(Map) -> usize;
    Map::generate => fn(Map, u64) -> Places;
    Social::erdos_renyi => fn(usize, f64) -> Result<Social>;
    Social::barabasi_albert => fn(usize, usize) -> Result<Social>;
    Social::watts_strogatz => fn(usize, usize, f64) -> Result<Social>;
    Social::configuration => fn(Vec<u32>) -> Result<Social>;
    Social::nodes => fn(&Social) -> usize;
    Social::expected_ties => fn(&Social) -> f64;
    Social::generate => fn(&Social, u64, u32) -> Network;

    |a, b, c, d, e| Classes::sample(a, b, c, d, e) => fn(&Network, StarRule, u64, Option<u32>, &Monitor) -> Result<Classes>;
    |a| [a.nodes(), a.tie_count()] => fn(&Classes) -> [f64; 2];
    |a| [a.counts(), a.standard_errors()] => fn(&Classes) -> [Counts; 2];
    Classes::samples => fn(&Classes) -> u32;
    Degrees::new => fn(Vec<(u32, f64)>) -> Result<Degrees>;
    Degrees::nodes => fn(&Degrees) -> f64;
    Degrees::moments => fn(&Degrees) -> [f64; 2];
    |a, b, c| Expectation::new(a, b, c) => for<'a> fn(&'a Classes, &Places, f64) -> Result<Expectation<'a>>;
    |a| a.populations() => fn(&Expectation) -> Vec<f64>;
    |a, b, c| a.rows(b, c, |_: u32, row: &[f64]| row[0]) => fn(&Expectation, &[u32], &Monitor) -> Result<Vec<f64>>;
    theory::degree => fn(&Degrees) -> Solution;
    theory::paper => fn(f64, f64, f64, Closure) -> Result<Solution>;
    |a, b, c, d, e| theory::simulate_course(a, b, c, d, e) => fn(&Network, StarRule, u64, u32, &Monitor) -> Result<Vec<Moment>>;

    Band::of => fn(Vec<f64>) -> Option<Band>;
    Epidemic::new => fn(f64, f64) -> Epidemic;
    Observed::new => fn(&Places, Vec<(Tie, Option<f64>)>) -> Result<Observed>;
    Observed::total => fn(&Observed) -> f64;
    Observed::get => fn(&Observed, Tie) -> Option<f64>;
    Observed::has_diagonal => fn(&Observed) -> bool;
    analysis::misplaced_share => fn(&[f64], &[f64]) -> f64;
    analysis::calibrate => fn(&Classes, &Places, f64, &Monitor) -> Result<Calibration>;
    analysis::fit => fn(&Places, &Observed, Option<(&Network, StarRule)>, u64, &Monitor) -> Result<Fit>;
    analysis::fit_to_homes => fn(&Places, &[Option<u32>], &Network, StarRule, u64, &Monitor) -> Result<Fit>;
    |a, b, c, d, e| analysis::compare(a, b, c, d, e) => fn(&Embedder, &Network, &Observed, u32, &Monitor) -> Result<Comparison>;
    |a, b, c, d, e, f| analysis::spread(a, b, c, d, e, f)
        => fn(&Embedder, &Network, &Places, Epidemic, u32, &Monitor) -> Result<Spread>;
    |a, b, c, d, e, f, g| analysis::sweep(a, b, c, d, e, f, g)
        => fn(&Network, &Places, &[f64], StarRule, u64, u32, &Monitor) -> Result<Vec<SweepPoint>>;

    || [Sources::Uniform, Sources::Degree, Sources::UnassignedDegree] => fn() -> [Sources; 3];
    || [Closure::Gaussian, Closure::Lognormal] => fn() -> [Closure; 2];
    |at| [FirstCase::Random, FirstCase::Person(at), FirstCase::InPlace(at)] => fn(usize) -> [FirstCase; 3];
    |a, b| [Label::Integer(a), Label::Text(b)] => fn(i64, &str) -> [Label; 2];
    |a, b| [Networks::Fixed(a), Networks::Redrawn(b, 1_u64)] => for<'a> fn(&'a Network, &'a Social) -> [Networks<'a>; 2];
    |text| [Error::Unanswerable(text.clone()), Error::Storage(text), Error::Cancelled] => fn(String) -> [Error; 3];
}

/// What came with settling.
mod settling {
    use netplace::analysis::{Cordon, DistanceShare, FittedLaw, Misfit, NewCases, Race, States, TableTest};
    use netplace::{Agreement, Counts, Homes, Law, Measure, Placer, PlacesBuilder, Settler, Settling, Shares};

    use super::*;

    fields!(Settling { law: Law, seed: u64, sweeps: u32, known: Vec<Option<u32>>, regions: Option<Vec<u32>> });
    fields!(Agreement { measure: Measure, bounds: Vec<f64>, wanted: Vec<f64>, reached: Vec<f64> });
    fields!(Agreement { by_distance: f64, by_regions: f64, regions: usize });
    fields!(Comparison { within: Option<TableTest>, by_distance: TableTest, overall: TableTest });
    fields!(Comparison { profile: Vec<DistanceShare> });
    fields!(PairTest { fdr_by_rank: f64 });
    fields!(TableTest { observed: f64, expected: Band, p_value: f64 });
    fields!(DistanceShare { observed: f64, expected: Band });
    fields!(Fit { misfit: Option<Misfit> });
    fields!(Race { laws: Vec<FittedLaw>, observed_by_distance: Vec<f64> });
    fields!(FittedLaw { law: Law, overlap: f64, held_out: Option<f64>, by_distance: Vec<f64>, misfit: Option<Misfit> });
    fields!(Cordon { factor: f64, from: f64 });
    fields!(Epidemic { first_cases: u32, latent_period: f64, cordon: Option<Cordon> });
    fields!(Epidemic { outbreak_share: f64, period: Option<f64> });
    fields!(Outbreak { adjusted_correlation: Option<f64>, is_large: bool, final_size_without_cordon: Option<u64> });
    fields!(PlaceOutcome { outbreak_attack_rate: Option<f64>, start_share: f64 });
    fields!(States { time: f64, susceptible: Band, exposed: Band, infectious: Band, recovered: Band });
    fields!(NewCases { place: u32, time: f64, cases: f64, outbreak_cases: Option<f64> });
    fields!(Spread { states: Vec<States>, outbreak_states: Vec<States>, new_cases: Vec<NewCases> });
    fields!(Spread { period: f64, early_reproduction: Option<f64> });

    traits!([Copy + Debug + Send + Sync]: Measure, TableTest, DistanceShare, Misfit, Cordon, States, NewCases);
    traits!([Clone + Debug + Send + Sync]: Law, Counts, Settling, Agreement, Race, FittedLaw);
    traits!([Serialize + DeserializeOwned]: Law, Counts, Settling);
    traits!([Default + PartialEq + Display + std::str::FromStr]: Law);
    traits!([Placer + Send + Sync]: Embedder, Settler, Homes);
    traits!([Send + Sync]: Shares);

    functions! {
        Law::rank => fn(f64, f64) -> Result<Law>;
        Law::gravity => fn(f64, f64) -> Result<Law>;
        Law::walk => fn(f64, f64) -> Result<Law>;
        Law::walk_with => fn(f64, f64, f64, f64) -> Result<Law>;
        Law::observed => fn(&Places, Vec<(Tie, Option<f64>)>) -> Result<Law>;
        Law::on => fn(&Law, &Places) -> Result<Shares>;
        Shares::row => fn(&Shares, u32) -> Vec<(u32, f64)>;
        Counts::missing => fn(&Counts) -> &[Tie];
        Counts::share_at_empty_places => fn(&Counts) -> f64;
        Settling::new => fn(Law, u64) -> Settling;
        Settler::new => fn(&Places, Settling) -> Result<Settler>;
        Settler::settle => fn(&Settler, &Network, u32, &Monitor) -> Result<Embedding>;
        |a, b, c, d| Settler::ensemble(a, b, c, d) => fn(&Settler, Networks, Range<u32>, &Monitor) -> Result<Ensemble>;
        Settler::agreement => fn(&Settler, &Ensemble) -> Agreement;
        Homes::new => fn(&Places, &[u32], u64) -> Result<Homes>;

        Places::builder => fn() -> PlacesBuilder<'static>;
        |a| a.place("x", 1.0).border("x", 2).weighted_border(2, 3, 0.5).lon_lat(2, 0.0, 0.0).x_y(3, 0.0, 0.0).build()
            => fn(PlacesBuilder) -> Result<Places>;

        Cordon::new => fn(f64, f64) -> Cordon;
        Epidemic::with_r0 => fn(f64, f64, &Network) -> Result<Epidemic>;
        Observed::of_homes => fn(&Places, &Network, &[Option<u32>]) -> Result<Observed>;
        Observed::distance_bounds => fn(&Observed) -> &[f64];
        Observed::distance_measure => fn(&Observed) -> Measure;
        analysis::fit_to_followers => fn(&Places, &Observed, &Monitor) -> Result<Fit>;
        analysis::race => fn(&Places, &Observed, Option<&Fit>, &Monitor) -> Result<Race>;
        |a, b, c, d, e| analysis::compare(a, b, c, d, e) => fn(&Settler, &Network, &Observed, u32, &Monitor) -> Result<Comparison>;
        |a, b, c, d, e, f| analysis::spread(a, b, c, d, e, f)
            => fn(&Homes, &Network, &Places, Epidemic, u32, &Monitor) -> Result<Spread>;

        |law| match law {
            Law::Rank { exponent, home, .. } | Law::Gravity { exponent, home, .. } => exponent + home,
            Law::Walk { q, local, siblings, sources, .. } => q + local + siblings + sources,
            Law::Observed(counts) => counts.share_at_empty_places(),
            _ => 0.0,
        } => fn(Law) -> f64;
        |misfit| match misfit {
            Misfit::ByPair { missed, noise, .. } => (0, missed + noise),
            Misfit::ByDistance { class, observed, fitted, .. } => (class, observed + fitted),
            _ => (0, 0.0),
        } => fn(Misfit) -> (usize, f64);
    }
}

#[test]
fn a_released_program_draws_the_same_homes() -> Result<(), Error> {
    let friends = Network::from_ties([("ann", "bo"), ("bo", "cy"), ("cy", "ann"), ("cy", "di"), ("di", "ed")]);
    let map = Places::new(Network::from_ties([("x", "y"), ("y", "z")]), vec![5.0, 3.0, 2.0])?;
    let mut model = Model::new(0.2, 1);
    model.stars.sources = Sources::Degree;
    let embedder = Embedder::new(&map, model)?;
    let homes: Vec<Vec<u32>> = (0..3).map(|run| embedder.embed(&friends, run).places().collect()).collect();
    assert_eq!(homes, [[2, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 1, 1, 1, 0]]);

    let Err(Error::Parameter { name, value, expected, .. }) = Embedder::new(&map, Model::new(2.0, 1)) else {
        panic!("q = 2 was taken");
    };
    assert_eq!((name.as_str(), value.as_str(), expected.is_empty()), ("q", "2", false));
    Ok(())
}
