//! Flags as Python's keywords: in the options that come in, and in the messages that go out. What each one takes is
//! asked of the command line's parser, so a new flag needs nothing here.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use netplace_cli::vocabulary::{self, Takes};
use netplace_io::message::{Call, Dialect, Flag, role_of_object};
use netplace_jobs::Error;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

static FLAGS: LazyLock<BTreeMap<String, Takes>> = LazyLock::new(vocabulary::flags);

/// `--unmatched drop` is `unmatched="drop"`, and `netplace embed A B` is `netplace.embed(a, b)`.
pub(crate) struct Keywords;

impl Dialect for Keywords {
    fn flag(&self, flag: &Flag) -> String {
        let value = match (FLAGS.get(&flag.name), flag.value.as_deref()) {
            (Some(Takes::Nothing), _) | (Some(Takes::YesOrNo), Some("yes")) => "True".into(),
            (_, None) => String::new(),
            (Some(Takes::YesOrNo), _) => "False".into(),
            (Some(Takes::WholeNumber | Takes::Number), Some(number)) => number.into(),
            (_, Some(text)) => argument(text),
        };
        format!("{}={value}", flag.name.trim_start_matches('-').replace('-', "_"))
    }

    fn call(&self, call: &Call) -> String {
        let inputs = call.inputs.iter().map(|input| if input == "A" { "a".into() } else { argument(input) });
        let arguments: Vec<String> = inputs.chain(call.flags.iter().map(|flag| self.flag(flag))).collect();
        format!("netplace.{}({})", call.command, arguments.join(", "))
    }
}

/// A string, or a variable that stands for the object which the caller passed.
fn argument(text: &str) -> String {
    match role_of_object(text) {
        Some("network") => "a".into(),
        Some("map") => "b".into(),
        Some(keyword) => keyword.into(),
        None => json!(text).to_string(),
    }
}

/// Parses options. A refusal names the keyword that is wrong and what it takes, which serde's does not.
pub(crate) fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    serde_json::from_str(json).map_err(|error| {
        let options: Map<String, Value> = serde_json::from_str(json).unwrap_or_default();
        let is_refused = |key: &str, value: Value| {
            let mut alone = json!({ key: value });
            if let Some(command) = options.get("command") {
                alone["command"] = command.clone();
            }
            serde_json::from_value::<T>(alone).is_err()
        };
        for (key, value) in options.iter().filter(|(key, value)| is_refused(key, (*value).clone())) {
            let (Some(prefix), Value::Object(reading)) = (prefix_of_group(key), value) else {
                return refusal(key, key, value);
            };
            if let Some((name, value)) = reading.iter().find(|&(name, value)| is_refused(key, json!({ name: value }))) {
                return refusal(&format!("{prefix}{name}"), &format!("a_{name}"), value);
            }
        }
        Error::Usage(error.into())
    })
}

/// `a_header` comes as `header` in the group `a_file`.
fn prefix_of_group(key: &str) -> Option<&str> {
    if key == "read" { Some("") } else { key.strip_suffix("file") }
}

/// `flag` is one that takes what the `keyword` does.
fn refusal(keyword: &str, flag: &str, value: &Value) -> Error {
    let cause = match FLAGS.get(&format!("--{}", flag.replace('_', "-"))) {
        Some(Takes::Nothing | Takes::YesOrNo) => "it takes True or False".into(),
        Some(Takes::WholeNumber) if value.as_f64().is_some_and(|number| number <= 0.0) => "that is too small".into(),
        Some(Takes::WholeNumber) if value.as_f64().is_some_and(|number| number.fract() == 0.0) => {
            "that is too large".into()
        }
        Some(Takes::WholeNumber) => "it takes a whole number".into(),
        Some(Takes::Number) if keyword == "q" => "it takes a number, or in sweep a list of them".into(),
        Some(Takes::Number) => "it takes a number".into(),
        Some(Takes::OneOf(choices)) => format!("it takes one of \"{}\"", choices.join("\", \"")),
        Some(Takes::Character) => "it takes one character".into(),
        Some(Takes::Text) | None => "it takes a string".into(),
    };
    let shown = match value {
        Value::Bool(true) => "True".into(),
        Value::Bool(false) => "False".into(),
        other => other.to_string(),
    };
    Error::Usage(format!("{keyword} cannot be {shown}; {cause}").into())
}
