use std::path::PathBuf;

use clap::Args;
use netplace_io::wording::{count, plural, rounded, some};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::Result;
use crate::findings::Findings;
use crate::load::Loader;
use crate::options::{ONLY, ReadFlags, RunFlags, ShapeFlags};

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// A network or a map: a file, a folder of parts, - for standard input, or a generator
    pub file: PathBuf,
    #[command(flatten)]
    pub read: ReadFlags<ONLY>,
    #[command(flatten)]
    #[serde(flatten)]
    pub shapes: ShapeFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub run: RunFlags,
}

pub(super) fn run(options: &Options, load: &mut Loader) -> Result<Findings> {
    let draft = load.any_network(&options.read.file(&options.file), &options.shapes.options())?;
    let network = &draft.borders;

    let (degrees, components) = rayon::join(|| network.degrees(), || network.component_sizes());
    let (nodes, edges, isolated) =
        (degrees.len(), network.ties().len(), degrees.iter().filter(|&&degree| degree == 0).count());
    let (mean, most) = (2.0 * edges as f64 / nodes as f64, degrees.iter().copied().max().unwrap_or(0));
    let first_labels: Vec<String> = network.labels().iter().take(12).map(|label| label.to_string()).collect();

    let mut findings = Findings::default();
    findings.summarise(json!({
        "format": draft.origin.format, "nodes": nodes, "edges": edges, "components": components.len(), "largest_component": components[0],
        "isolated": isolated, "self_loops": draft.dropped.self_loops, "duplicates": draft.dropped.duplicates,
        "mean_degree": mean, "max_degree": most, "first_labels": first_labels,
    }));
    findings.say(format!(
        "Read {} as {}: {} and {}.",
        draft.origin.name,
        draft.origin.format,
        plural(nodes, "node"),
        plural(edges, "edge")
    ));
    findings.say(format!(
        "It has {}, the largest of {}, and {} without ties.",
        plural(components.len(), "component"),
        plural(components[0], "node"),
        plural(isolated, "node")
    ));
    findings.say(format!("The mean degree is {}, and the largest {}.", rounded(mean), count(most)));
    findings.say(format!("The labels are {}.", some(network.labels().iter())));
    Ok(findings)
}
