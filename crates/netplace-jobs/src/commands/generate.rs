use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use netplace::Monitor;
use netplace_io::message;
use netplace_io::output::format::Format;
use netplace_io::output::graph::Graph;
use netplace_io::output::staging::write_file;
use netplace_io::wording::plural;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::Result;
use crate::error::usage;
use crate::load::{Loader, Recipe, Spec};
use crate::options::{MapFlags, RunFlags};
use crate::results::Results;

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// er:n=1000,k=10 (or p=), ba:n=1000,m=5, ws:n=1000,k=10,p=0.1, config:degrees=FILE, voronoi:n=50, grid:rows=56,cols=56 or ring:n=100
    pub spec: PathBuf,
    /// .csv, .tsv, .txt, .xlsx, .parquet, .mtx, .graphml, .gexf, .gml, .net, .graph, .gal, .gwt or .geojson, perhaps with .gz or .zst; - for standard output
    #[arg(short, long, value_name = "FILE")]
    pub out: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    #[serde(flatten)]
    pub run: RunFlags,
}

pub(super) fn run(options: &Options, load: &mut Loader, monitor: &Monitor) -> Result<Results> {
    let Some(spec) = Spec::of_people(&options.spec, &Default::default())? else {
        return usage(format!("{} is not a generator; write one like er:n=1000,k=10", options.spec.display()));
    };
    let (out, is_map) = (&options.out, matches!(spec.recipe, Recipe::Map(_)));
    let format = format_of(out, is_map)?;
    if out.exists() && (!options.force || !out.is_file()) {
        let advice = message!("{} exists; give `--force` to replace a file, or choose another `--out`", out.display());
        return Err(netplace_io::Error::Output(advice).into());
    }

    let (map, people);
    let graph = if is_map {
        map = load.place_map(&options.spec, &MapFlags::default())?;
        Graph::of_map(&map, map.borders().ties())
    } else {
        people = load.people(&options.spec, &Default::default())?;
        Graph::bare(people.network().labels(), people.network().ties())
    };

    monitor.begin("writing", 0);
    write(&graph, format, out)?;

    let mut results = Results::default();
    let isolated = graph.isolated().len();
    let lists_ties =
        matches!(format, Format::Delimited | Format::EdgeList | Format::Xlsx | Format::Parquet | Format::Gwt);
    if isolated > 0 && lists_ties {
        results.notices.note(format!(
            "wrote {} without ties as self-loops, the only way that a list of ties can hold them",
            plural(isolated, "node")
        ));
    }
    if is_map && !matches!(format, Format::GraphMl | Format::Gexf | Format::Gml | Format::GeoJson) {
        results.notices.note("this format holds borders only; .graphml keeps attractiveness and coordinates too");
    }
    let (nodes, edges) = (graph.labels.len(), graph.ties.len());
    results.summarise(json!({ "nodes": nodes, "edges": edges }));
    results.say(format!("Wrote {} and {} to {}.", plural(nodes, "node"), plural(edges, "edge"), out.display()));
    Ok(results)
}

fn is_piped(out: &Path) -> bool {
    out.as_os_str() == "-"
}

fn format_of(out: &Path, is_map: bool) -> Result<Format> {
    match Format::of_path(out) {
        None if is_piped(out) => Ok(Format::EdgeList),
        Some(Format::GeoJson) if !is_map => usage("only a map can be written as GeoJSON; use .csv or .graphml"),
        Some(format) => Ok(format),
        None => usage(format!(
            "the name {} asks for no format that netplace writes; end it in .csv, .graphml or another that the help \
             lists",
            out.display()
        )),
    }
}

fn write(graph: &Graph, format: Format, out: &Path) -> netplace_io::Result<()> {
    let name = out.to_string_lossy().to_lowercase();
    let delimiter = match name.trim_end_matches(".gz").trim_end_matches(".zst") {
        name if name.ends_with(".csv") => b',',
        name if name.ends_with(".tsv") => b'\t',
        _ => b' ',
    };
    let write_to = |sink: &mut (dyn Write + Send)| graph.write(format, delimiter, sink);
    if !is_piped(out) {
        return write_file(out, write_to);
    }
    match write_to(&mut io::stdout()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(netplace_io::Error::writing(out, error)),
        _ => Ok(()),
    }
}
