//! The flags that say how to read an input, such as `--a-header`.

use netplace_io::Message;
use netplace_io::options::{ReadOptions, Setting};
use netplace_io::origin::Origin;
use netplace_io::read::names_a_layout;
use serde::Deserialize;
use serde_json::Value;

use super::{Call, warning};
use crate::load::Loaded;

/// One input, by the name of its option, with what the user said of it.
struct Input<'a> {
    role: &'a str,
    options: ReadOptions,
    origin: Option<&'a Origin>,
}

pub(super) fn unused(call: Call, loaded: &Loaded) -> Vec<Message> {
    let mut warnings = Vec::new();
    for (key, group) in call.0 {
        let (Some((role, prefix)), Value::Object(given)) = (role_and_prefix(key), group) else { continue };
        let origin = loaded.origin(role);
        let input = Input { role, options: ReadOptions::deserialize(group).expect("it was serialised"), origin };
        for name in given.keys() {
            let setting = Setting::deserialize(Value::from(name.as_str())).expect("each option is a setting");
            if let Some(reason) = input.why_unused(setting, call) {
                warnings.push(warning(&format!("{prefix}{name}"), &reason));
            }
        }
    }
    warnings
}

/// For a group of reading options: the input that it belongs to, and how its flags begin.
fn role_and_prefix(key: &str) -> Option<(&str, String)> {
    match key {
        "read" => Some(("file", String::new())),
        _ => key.strip_suffix("_file").map(|role| (role, format!("{role}-"))),
    }
}

impl Input<'_> {
    fn why_unused(&self, setting: Setting, call: Call) -> Option<String> {
        let Some(origin) = self.origin else {
            let is_formula = self.role == "like" && call.formula().is_some();
            return Some(if is_formula { "a formula is no file" } else { "this call has no such input" }.into());
        };
        match (&origin.reading, origin.format.as_str()) {
            (Some(reading), _) => (!self.follows_in_file(setting, &reading.settings, origin)).then(|| {
                format!("netplace reads {} as {}, and has no use for that setting there", origin.name, reading.format)
            }),
            (None, "generator") if origin.bytes.is_none() => Some("a generator reads no file".into()),
            (None, "object") if !self.follows_in_object(setting) => Some(format!("{} is no file", origin.name)),
            // The file was read on a cluster, or before it was pickled.
            (None, _) => None,
        }
    }

    /// The reader of a table offers the same `settings` for every purpose, so the purpose is weighed here.
    fn follows_in_file(&self, setting: Setting, settings: &[Setting], origin: &Origin) -> bool {
        let holds_ties = matches!(self.role, "ties" | "like");
        let holds_only_labels = matches!(self.role, "nodes" | "known" | "assignment");
        let holds_degrees = origin.format == "generator" || self.role == "a" && origin.format == "table";
        match setting {
            Setting::Format if holds_ties && names_a_layout(&self.options) => true,
            Setting::Columns if holds_ties && self.is_said_to_be_a_matrix() => false,
            Setting::Decimal if holds_only_labels || holds_degrees => false,
            _ => settings.contains(&setting),
        }
    }

    /// Python itself gives every map and table a decimal mark, and says that a bare array is a matrix without a header.
    fn follows_in_object(&self, setting: Setting) -> bool {
        match setting {
            Setting::Columns => true,
            Setting::Format => self.role != "a" || names_a_layout(&self.options),
            Setting::Decimal => self.role != "a",
            Setting::Header => self.is_said_to_be_a_matrix(),
            Setting::Encoding | Setting::Delimiter | Setting::Sheet => false,
        }
    }

    fn is_said_to_be_a_matrix(&self) -> bool {
        self.options.format.as_deref().is_some_and(|name| netplace_io::formats::MATRIX.is_called(name))
    }
}
