use std::path::PathBuf;

use netplace_io::outcome::Record;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::Result;
use crate::load::Loader;
use crate::options::{MapFlags, RunFlags, SocialFlags};
use crate::results::Results;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    pub a: Option<PathBuf>,
    pub b: Option<PathBuf>,
    #[serde(flatten)]
    pub social: SocialFlags,
    #[serde(flatten)]
    pub map: MapFlags,
    #[serde(flatten)]
    pub run: RunFlags,
}

pub(super) fn run(options: &Options, load: &mut Loader) -> Result<Results> {
    let mut results = Results::default();
    if let Some(b) = &options.b {
        load.place_map(b, &options.map)?;
    }
    if let Some(a) = &options.a {
        load.keep_node_list();
        results.people = Some(load.people(a, &options.social)?);
    }
    Ok(results)
}

/// Adds the options with which an input was prepared to those of a job that uses it, so that the command line can
/// repeat the job from its record alone.
pub(crate) fn add_options_of(preparation: &Record, options: &mut Map<String, Value>) {
    let run_flags = json!(RunFlags::default());
    for (key, value) in preparation.parameters.iter().filter(|(key, _)| run_flags.get(key).is_none()) {
        let value = match (key.as_str(), value, preparation.seed) {
            // A preparation uses its seed only for a generator that has none, and the job's own seed may differ.
            ("a" | "b", Value::String(generator), Some(seed)) => json!(format!("{generator},seed={seed}")),
            _ => value.clone(),
        };
        let key = if key == "a" && options.contains_key("network") { "network" } else { key };
        options.insert(key.into(), value);
    }
}
