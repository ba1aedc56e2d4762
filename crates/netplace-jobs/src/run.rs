//! What surrounds every command: the threads, the seed, the record of what was done, and the output folder.

use netplace::Monitor;
use netplace_io::message;
use netplace_io::message::Dialect;
use netplace_io::notices::Level;
use netplace_io::outcome::{FORMAT_VERSION, Outcome, Record};
use netplace_io::output::folder::Folder;
use serde_json::{Map, Value, json};

use crate::cluster::Cluster;
use crate::commands::{Job, add_options_of};
use crate::error::{refuse_warnings, usage};
use crate::load::{Loaded, Loader, Provided};
use crate::options::given;
use crate::results::{Finished, Results};
use crate::seed::Seed;
use crate::{Result, memory, save, unused};

/// Runs a job on threads of its own, and saves it if it has an output folder. The report speaks the caller's `dialect`.
pub fn run(
    job: &Job,
    provided: Provided,
    cluster: Option<&dyn Cluster>,
    dialect: &dyn Dialect,
    monitor: &Monitor,
) -> Result<Finished> {
    let thread_count = job.run_flags().threads.map_or(0, usize::from);
    match rayon::ThreadPoolBuilder::new().num_threads(thread_count).build() {
        Ok(threads) => threads.install(|| run_here(job, provided, cluster, dialect, monitor)),
        Err(error) => usage(message!("cannot start the threads ({}); give fewer with `--threads`", error)),
    }
}

fn run_here(
    job: &Job,
    provided: Provided,
    cluster: Option<&dyn Cluster>,
    dialect: &dyn Dialect,
    monitor: &Monitor,
) -> Result<Finished> {
    job.check()?;
    let (flags, output) = (job.run_flags(), job.output_flags());
    // Before the work, so that a folder that cannot be used costs no time.
    let folder = match output {
        Some(output) => output.out.as_ref().map(|out| Folder::prepare(out, output.force)).transpose()?,
        None => None,
    };
    let mut parameters = serde_json::to_value(job)
        .map(given)
        .or_else(|_| usage("a path is not valid Unicode, so it cannot be recorded; rename the file"))?;
    for preparation in &provided.preparations {
        add_options_of(preparation, &mut parameters);
    }
    let prepared_messages: Vec<_> =
        provided.preparations.iter().flat_map(|record| record.message_parts.clone()).collect();
    let seed = Seed::new(flags.seed)?;
    let watch = flags.max_memory.as_ref().map(|_| flags.memory().map(memory::Watch::start)).transpose()?;
    let mut load = Loader::new(provided, flags, &seed, monitor)?;
    for warning in unused::by_the_call(&parameters) {
        load.warn(warning)?;
    }

    let mut results = job.run(&mut load, &seed, cluster, monitor)?;
    let loaded = load.finish();
    results.notices.extend(unused::by_the_work(&parameters, &loaded, &results, &seed));
    let excess = watch.as_ref().and_then(memory::Watch::excess);
    if let Some(warning) = &excess {
        results.notices.warn(warning);
    }
    if flags.strict {
        refuse_warnings(&results.notices)?;
    }

    let mut finished = put_on_record(parameters, seed.if_used(), loaded, results);
    // A prepared input that was pickled has its notices as text alone, and their parts in its own record.
    for message in prepared_messages {
        finished.outcome.record.keep_parts(message);
    }
    if let (Some(folder), Some(output)) = (folder, output) {
        save::save(&mut finished, folder, output, |outcome| netplace_report::render(outcome, dialect), monitor)?;
    }
    if let (None, Some(warning)) = (excess, watch.as_ref().and_then(memory::Watch::excess)) {
        finished.outcome.record.add_warning(message!("{}, or leave out the report with `--no-report`", warning));
    }
    Ok(finished)
}

fn put_on_record(mut parameters: Map<String, Value>, seed: Option<u64>, loaded: Loaded, results: Results) -> Finished {
    let command = parameters.shift_remove("command").unwrap_or_default();
    parameters.extend(results.parameters);

    let mut inputs = Map::new();
    for (role, origin) in &loaded.origins {
        let entry =
            json!({ "name": origin.name, "format": origin.format, "bytes": origin.bytes, "blake3": origin.blake3 });
        inputs.insert(role.to_string(), given(entry).into());
    }

    let mut summary = Map::new();
    if let Some(map) = &loaded.map {
        summary.insert("places".into(), json!(map.places.count()));
        summary.insert("attractiveness".into(), json!(map.attractiveness_from));
    }
    summary.extend(results.summary);

    let mut notices = loaded.notices;
    notices.extend(results.notices);
    let mut record = Record {
        format_version: FORMAT_VERSION,
        program: "netplace".into(),
        version: env!("CARGO_PKG_VERSION").into(),
        command: command.as_str().unwrap_or_default().into(),
        parameters,
        seed,
        inputs,
        notices: Vec::new(),
        warnings: Vec::new(),
        summary,
        sentences: Vec::new(),
        message_parts: Vec::new(),
        tables: Map::new(),
        raw_labels: false,
        files: Vec::new(),
    };
    for notice in notices {
        match notice.level {
            Level::Note => record.add_note(notice.message),
            Level::Warning => record.add_warning(notice.message),
        }
    }
    for sentence in results.sentences {
        record.add_sentence(sentence);
    }
    let outcome = Outcome { record, tables: results.tables, figure_data: results.figure_data, map: loaded.map };
    Finished { outcome, partitioned: results.partitioned, people: results.people }
}
