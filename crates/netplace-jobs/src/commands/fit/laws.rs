//! What `fit` says of the selection of a law, and of how well the data is fitted.

use netplace::analysis::{Fit, FittedLaw, Misfit, Observed, Race};
use netplace_io::message;
use netplace_io::message::{Call, Flag, Message};
use netplace_io::place_map::PlaceMap;
use netplace_io::table::{Column, Table};
use netplace_io::wording::{percent, rounded};
use serde_json::{Value, json};

use super::Options;
use crate::options::given;
use crate::results::Results;
use crate::tables;

fn name(fitted: &FittedLaw) -> &'static str {
    fitted.law.kind().map_or("", |(_, name)| name)
}

pub(super) fn describe(selection: &Race, observed: &Observed, map: &PlaceMap, results: &mut Results) {
    let laws = || selection.laws.iter();
    results.tables.push(
        Table::new("laws")
            .with("name", Column::texts(laws().map(name)))
            .with("law", Column::texts(laws().map(|fitted| fitted.law.to_string())))
            .with("overlap", Column::floats(laws().map(|fitted| fitted.overlap)))
            .with("held_out", Column::floats(laws().map(|fitted| fitted.held_out))),
    );
    let mut profile = tables::by_distance("profile", observed.distance_bounds())
        .with("observed", Column::Floats(selection.observed_by_distance.clone()));
    let mut by_kind: Vec<&FittedLaw> = laws().collect();
    by_kind.sort_by_key(|fitted| fitted.law.kind());
    for fitted in by_kind {
        profile = profile.with(name(fitted), Column::Floats(fitted.by_distance.clone()));
    }
    results.tables.push(profile);

    let entry = |fitted: &FittedLaw| {
        json!({
            "name": name(fitted), "law": fitted.law.to_string(), "overlap": fitted.overlap, "held_out": fitted.held_out,
            "misfit": fitted.misfit.is_some(),
        })
    };
    let best = &selection.laws[0];
    results.summarise(json!({
        "laws": laws().map(entry).collect::<Value>(), "best_law": best.law.to_string(),
        "distance_unit": map.unit_of(observed.distance_measure()),
    }));
    for (position, fitted) in laws().enumerate() {
        let standing = if position == 0 { "The best law" } else { "Next" };
        let gain = fitted.held_out.map(|bits| {
            let comparison = if bits < 0.0 { "worse" } else { "better" };
            format!(", and predicts held-out pairs {:.3} bits a tie {comparison} than random mixing", bits.abs())
        });
        results.say(format!(
            "{standing} is {}: it overlaps {} of the data{}.",
            fitted.law,
            percent(fitted.overlap),
            gain.unwrap_or_default()
        ));
    }
    if let Some(misfit) = best.misfit {
        results.say(format!(
            "Even the best law is farther from the data than sampling noise explains: {}.",
            in_words(misfit, observed, map)
        ));
    }
}

pub(super) fn warn_of_misfit(fit: &Fit, observed: &Observed, map: &PlaceMap, results: &mut Results) {
    results.summarise(json!({ "misfit": fit.misfit.is_some() }));
    if let Some(misfit) = fit.misfit {
        results.notices.warn(format!(
            "the fit of q is farther from the data than sampling noise explains: {}; its interval holds only within \
             the model",
            in_words(misfit, observed, map)
        ));
    }
}

fn in_words(misfit: Misfit, observed: &Observed, map: &PlaceMap) -> String {
    match misfit {
        Misfit::ByPair { missed, noise, .. } => {
            format!("it misses {} of the ties, where noise would miss {} at most", percent(missed), percent(noise))
        }
        Misfit::ByDistance { class, observed: in_data, fitted, .. } => {
            let (bounds, unit) = (observed.distance_bounds(), map.unit_of(observed.distance_measure()));
            let reach = match class {
                0 => "inside one place".into(),
                _ => format!("at {} to {} {unit}", rounded(bounds[class - 1]), rounded(bounds[class])),
            };
            format!("it has {} of ties {reach}, and the data {}", percent(fitted), percent(in_data))
        }
        _ => "it differs in shape".into(),
    }
}

/// Ends the summary with the command for the best law, and for the observed ties themselves where that law misses them.
pub(super) fn recommend(options: &Options, selection: &Race, seed: Option<u64>, results: &mut Results) {
    let best = &selection.laws[0];
    let like_the_law = command(options, json!({ "like": best.law.to_string() }), seed);
    results.say(message!("To settle people like the best law: {}", like_the_law));
    if let (Some(ties), Some(_)) = (&options.ties, best.misfit) {
        let like_the_ties = command(options, json!({ "like": ties, "like_file": options.ties_file }), seed);
        results.say(message!("To come nearer, settle them like the observed ties themselves: {}", like_the_ties));
    }
}

/// The call that settles people on the same map with the options in `like`.
fn command(options: &Options, like: Value, seed: Option<u64>) -> Message {
    let Options { social, .. } = options;
    let mut settings = given(json!(options.map));
    settings.extend(given(json!({ "nodes": social.nodes, "a_file": social.a_file, "nodes_file": social.nodes_file })));
    settings.extend(given(like));
    settings.extend(given(json!({ "seed": seed, "out": "settled" })));

    let mut flags = Vec::new();
    let mut add = |key: &str, value| flags.push(Flag { name: format!("--{}", key.replace('_', "-")), value });
    for (key, value) in settings {
        match value {
            Value::Object(reading) => {
                for (name, value) in reading {
                    add(&format!("{}_{name}", key.trim_end_matches("_file")), Some(word(value)));
                }
            }
            Value::Bool(_) => add(&key, None),
            value => add(&key, Some(word(value))),
        }
    }
    let network = options.network.as_ref().map_or("A".into(), |path| path.display().to_string());
    Call { command: "embed".into(), inputs: vec![network, options.b.display().to_string()], flags }.into()
}

fn word(value: Value) -> String {
    match value {
        Value::String(text) => text,
        Value::Bool(yes) => if yes { "yes" } else { "no" }.into(),
        other => other.to_string(),
    }
}
