use std::path::PathBuf;

use clap::Args;
use netplace_io::input::Format;
use netplace_io::output::graph::Graph;
use netplace_io::output::staging::write_file;
use netplace_io::wording::plural;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::Result;
use crate::context::Context;
use crate::error::usage;
use crate::options::{MapFlags, RunFlags};
use crate::specs::{Recipe, Spec};

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// er:n=1000,k=10 (or p=), ba:n=1000,m=5, ws:n=1000,k=10,p=0.1, config:degrees=FILE, voronoi:n=50, grid:rows=56,cols=56 or ring:n=100
    pub spec: PathBuf,
    /// .csv, .tsv, .txt, .xlsx, .parquet, .mtx, .graphml, .gexf, .gml, .net, .graph, .gal, .gwt or .geojson, perhaps with .gz or .zst; - for standard output
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    #[serde(flatten)]
    pub run: RunFlags,
}

pub(super) fn run(options: &Options, context: &mut Context) -> Result<()> {
    let Some(spec) = Spec::of_people(&options.spec, &Default::default())? else {
        return usage(format!("{} is not a generator; write one like er:n=1000,k=10", options.spec.display()));
    };
    let (name, piped) = (options.out.to_string_lossy().to_lowercase(), options.out.as_os_str() == "-");
    let is_map = matches!(spec.recipe, Recipe::Map(_));
    let format = match Format::of_path(&options.out).or(piped.then_some(Format::EdgeList)) {
        Some(Format::GeoJson) if !is_map => return usage("only a map can be written as GeoJSON; use .csv or .graphml"),
        Some(format) => format,
        _ => {
            return usage(format!(
                "the name {} asks for no format that netplace writes; end it in .csv, .graphml or another that --help lists",
                options.out.display()
            ));
        }
    };
    if options.out.exists() && (!options.force || !options.out.is_file()) {
        return Err(netplace_io::Error::Output(format!(
            "{} exists; give --force to replace a file, or choose another --out",
            options.out.display()
        ))
        .into());
    }
    let (atlas, people);
    let graph = if is_map {
        atlas = context.atlas(&options.spec, &MapFlags::default())?;
        Graph::of_atlas(&atlas, atlas.borders().ties())
    } else {
        people = context.people(&options.spec, &Default::default(), &context.budget())?;
        Graph::bare(people.network().labels(), people.network().ties())
    };

    let delimiter = [(".csv", b','), (".tsv", b'\t')]
        .into_iter()
        .find(|(ending, _)| name.trim_end_matches(".gz").trim_end_matches(".zst").ends_with(ending));
    let write =
        |out: &mut (dyn std::io::Write + Send)| graph.write(format, delimiter.map_or(b' ', |entry| entry.1), out);
    context.monitor.begin("writing", 0);
    match piped.then(|| write(&mut std::io::stdout())) {
        Some(Err(error)) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            return Err(netplace_io::Error::writing(&options.out, error).into());
        }
        Some(_) => {}
        None => write_file(&options.out, write)?,
    }

    let isolated = graph.isolated().len();
    if isolated > 0
        && matches!(format, Format::Delimited | Format::EdgeList | Format::Xlsx | Format::Parquet | Format::Gwt)
    {
        context.notice(format!(
            "wrote {} without ties as self-loops, the only way that a list of ties can hold them",
            plural(isolated, "node")
        ));
    }
    if is_map && !matches!(format, Format::GraphMl | Format::Gexf | Format::Gml | Format::GeoJson) {
        context.notice("this format holds borders only; .graphml keeps attractiveness and coordinates too");
    }
    context.summarise(json!({ "nodes": graph.labels.len(), "edges": graph.ties.len() }));
    context.say(format!(
        "Wrote {} and {} to {}.",
        plural(graph.labels.len(), "node"),
        plural(graph.ties.len(), "edge"),
        options.out.display()
    ));
    Ok(())
}
