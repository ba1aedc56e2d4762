//! Flags as Python's keywords: in the options that come in, and in the messages that go out. What each one takes is
//! asked of the command line's parser, so a new flag needs nothing here.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use netplace_cli::vocabulary::{self, Takes};
use netplace_io::message::{Call, Dialect, Flag, role_of_object};
use netplace_io::wording::count;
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
            (Some(Takes::WholeNumber { .. } | Takes::Number), Some(number)) => number.into(),
            (_, Some(text)) => argument(text),
        };
        format!("{}={value}", flag.name.trim_start_matches('-').replace('-', "_"))
    }

    fn call(&self, call: &Call) -> String {
        let inputs = call.inputs.iter().map(|input| if input == "A" { "network".into() } else { argument(input) });
        let arguments: Vec<String> = inputs.chain(call.flags.iter().map(|flag| self.flag(flag))).collect();
        format!("netplace.{}({})", call.command, arguments.join(", "))
    }
}

/// A string, or a variable that stands for the object which the caller passed.
fn argument(text: &str) -> String {
    role_of_object(text).map_or_else(|| json!(text).to_string(), String::from)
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
                return refusal(key, value);
            };
            if let Some((name, value)) = reading.iter().find(|&(name, value)| is_refused(key, json!({ name: value }))) {
                return refusal(&format!("{prefix}{name}"), value);
            }
        }
        Error::Usage(error.into())
    })
}

/// `a_header` comes as `header` in the group `a_file`.
fn prefix_of_group(key: &str) -> Option<&str> {
    if key == "read" { Some("") } else { key.strip_suffix("file") }
}

fn refusal(keyword: &str, value: &Value) -> Error {
    let expected = match FLAGS.get(&format!("--{}", keyword.replace('_', "-"))) {
        Some(Takes::Nothing | Takes::YesOrNo) => "True or False".into(),
        Some(&Takes::WholeNumber { least, most }) if value.as_f64().is_some_and(|number| number > most as f64) => {
            format!("a whole number from {least} to {}", count(most))
        }
        Some(Takes::WholeNumber { least, .. }) => format!("a whole number, {least} or more"),
        Some(Takes::Number) => "a number".into(),
        Some(Takes::OneOf(choices)) => format!("one of \"{}\"", choices.join("\", \"")),
        Some(Takes::Character) => "one character".into(),
        Some(Takes::Text) | None => "a string".into(),
    };
    let shown = match value {
        Value::Bool(true) => "True".into(),
        Value::Bool(false) => "False".into(),
        other => other.to_string(),
    };
    Error::Usage(format!("{keyword} cannot be {shown}; it takes {expected}").into())
}
