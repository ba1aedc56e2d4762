//! Warnings of options that were given and had no effect.
//!
//! The rules look at the options as `run.json` records them, so each holds for every command that has its option, and
//! for the options of an input that Python prepared earlier. An option that only asks for what would have happened
//! anyway, such as `--link-islands` on a map without islands, has been followed and gets no warning.
//!
//! A setting that was ignored is a warning. A seed or a part of the map that was followed, but that this result does not
//! depend on, is a note, so that one set of options can serve many calls under `--strict`.
//!
//! `tests/test_every_option.py` finds the options that lack a rule, and the rules that warn of an option with an effect.

mod borders;
mod reading;

use netplace::Law;
use netplace_io::meaning::weights::UNIFORM;
use netplace_io::notices::Notices;
use netplace_io::{Message, message};
use serde_json::{Map, Value, json};

use crate::load::Loaded;
use crate::results::Results;
use crate::seed::Seed;

/// The options that were given, with the name of the command.
#[derive(Clone, Copy)]
struct Call<'a>(&'a Map<String, Value>);

impl<'a> Call<'a> {
    fn has(self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    fn text(self, key: &str) -> Option<&'a str> {
        self.0.get(key)?.as_str()
    }

    fn number(self, key: &str) -> Option<f64> {
        self.0.get(key)?.as_f64()
    }

    fn is_one_of(self, commands: &[&str]) -> bool {
        self.text("command").is_some_and(|command| commands.contains(&command))
    }

    /// Whether the command takes any of the ways of placing.
    fn places_people(self) -> bool {
        self.is_one_of(&["embed", "compare", "spread"])
    }

    /// The law of `--like`, unless that names a file.
    fn formula(self) -> Option<Law> {
        self.text("like").filter(|text| Law::is_named_by(text))?.parse().ok()
    }

    /// A warning for each of `keys` that was given.
    fn unused(self, keys: &[&str], reason: impl Into<Message>) -> Vec<Message> {
        let reason = reason.into();
        keys.iter().filter(|key| self.has(key)).map(|key| warning(&key.replace('_', "-"), &reason)).collect()
    }
}

fn warning(flag: &str, reason: impl Into<Message>) -> Message {
    message!("`--{}` has no effect, because {}; leave it out", flag, reason.into())
}

/// What the options alone show, so that `--strict` can stop before the work.
pub(crate) fn by_the_call(options: &Map<String, Value>) -> Vec<Message> {
    let call = Call(options);
    [of_output(call), of_placing(call), of_weights(call), of_unmatched(call), borders::by_the_call(call)].concat()
}

/// What only the inputs and the finished work show.
pub(crate) fn by_the_work(options: &Map<String, Value>, loaded: &Loaded, results: &Results, seed: &Seed) -> Notices {
    let call = Call(options);
    let mut warnings = reading::unused(call, loaded);
    warnings.extend(borders::by_the_map(call, loaded));
    warnings.extend(of_redraw(call, loaded, results));
    if !results.parameters.contains_key("closure") {
        warnings
            .extend(call.unused(&["closure"], "the paper's equations do not cover other sources or a larger radius"));
    }
    let mut notices = Notices::default();
    notices.note_each(borders::without_bearing(call, loaded));
    notices.note_each(of_seed(seed));
    if call.places_people() && call.has("assignment") {
        notices.note_each(call.unused(&["attractiveness"], "the homes that were given decide every population"));
    } else if call.has("strata") {
        notices.note_each(call.unused(&["attractiveness"], "the columns of the strata decide every population"));
    }
    for warning in warnings {
        notices.warn(warning);
    }
    notices
}

fn of_seed(seed: &Seed) -> Option<Message> {
    let reason = "this call draws nothing at random, except in a generator that has a seed of its own";
    seed.is_given_but_unused().then(|| warning("seed", reason))
}

fn of_output(call: Call) -> Vec<Message> {
    match call.text("out") {
        None => {
            let mut keys = vec!["force", "format", "raw_labels"];
            // The infections become a table of the result.
            keys.extend((call.0.get("export") != Some(&json!(["infections"]))).then_some("export"));
            // An ensemble without a report skips the theory that only the report shows.
            if !(call.is_one_of(&["embed"]) && call.number("runs").is_some_and(|runs| runs > 1.0)) {
                keys.push("no_report");
            }
            call.unused(&keys, message!("netplace writes no files unless `--out` names a folder"))
        }
        Some("-") if call.is_one_of(&["generate"]) => call.unused(&["force"], "standard output replaces no file"),
        Some(_) if call.text("format") == Some("parquet") => {
            call.unused(&["raw_labels"], "Parquet tables always hold labels as they are")
        }
        Some(_) => Vec::new(),
    }
}

fn of_placing(call: Call) -> Vec<Message> {
    let mut warnings = Vec::new();
    // Values other than the defaults are refused.
    if call.places_people() && !call.has("q") {
        warnings.extend(call.unused(&["sources", "radius"], "only the paper's rule draws stars"));
    }
    if !call.has("like") || call.formula().is_some() {
        warnings.extend(call.unused(&["smooth"], "no table of ties is given to settle like"));
    }
    warnings
}

fn of_weights(call: Call) -> Vec<Message> {
    let exports = call.0.get("export").and_then(Value::as_array);
    // Python hands a result on without writing it.
    let hands_off = !call.has("out") || exports.is_some_and(|exports| exports.contains(&json!("people")));
    let weighs = call.text("tie_weight") != Some(UNIFORM);
    if call.is_one_of(&["spread", "prepare"]) || call.is_one_of(&["embed"]) && hands_off && weighs {
        return Vec::new();
    }
    call.unused(
        &["tie_weight"],
        message!("placing counts each tie once, and only spread and `--export people` use weights"),
    )
}

fn of_unmatched(call: Call) -> Vec<Message> {
    let names_places = ["ties", "known", "assignment"].into_iter().any(|key| call.has(key))
        || call.has("like") && call.formula().is_none();
    let reason = match call.text("unmatched") {
        _ if call.has("places") => return Vec::new(),
        Some("drop") if names_places => return Vec::new(),
        Some("keep") if names_places => message!("only a table of `--places` can add places to the map"),
        _ => "no table is joined to the map".into(),
    };
    call.unused(&["unmatched"], reason)
}

fn of_redraw(call: Call, loaded: &Loaded, results: &Results) -> Vec<Message> {
    let has_one_run = results.parameters.get("runs").is_some_and(|runs| runs == 1);
    let is_first_run = call.number("run").is_none_or(|run| run == 0.0);
    // Calibration averages over many networks, however few runs follow.
    if call.places_people() && has_one_run && is_first_run && !call.has("calibrate") {
        return call.unused(&["redraw"], "one run takes only one network");
    }
    // `expect` can take moments or a table of degrees in place of a network.
    if loaded
        .origin("a")
        .is_some_and(|a| a.format == "table" || a.format == "generator" && a.name.starts_with("moments:"))
    {
        return call.unused(&["redraw"], "this theory works from the degrees, and draws no network");
    }
    Vec::new()
}
