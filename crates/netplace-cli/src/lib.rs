//! The `netplace` command, as a function that the Python package calls too. The commands themselves, with their flags,
//! are in `netplace-jobs`; this is the terminal around them.

mod hints;
#[cfg(target_os = "linux")]
mod huge_pages;
mod process;
mod progress;
pub mod vocabulary;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, Parser, Subcommand};
use netplace::Monitor;
use netplace_io::message::Shell;
use netplace_io::outcome::Record;
use netplace_jobs::{Error, Job, Provided};
use serde_json::json;

const SUCCESS: u8 = 0;
const FAILURE: u8 = 1;
const WRONG_CALL: u8 = 2;

/// Place a social network on a map: by the rule of Fernández-Gracia and Onnela (2019), or by settling.
#[derive(Parser)]
#[command(name = "netplace", bin_name = "netplace", version, max_term_width = 110)]
#[command(
    after_help = "Start with:\n  netplace embed er:n=10000,k=10 voronoi:n=50 -q 0.5 --out run\n  netplace embed ws:n=10000,k=10,p=0.1 voronoi:n=50 --like rank --out settled\n\nEach command's --help has more examples."
)]
struct Call {
    #[command(subcommand)]
    task: Task,
    /// Print the summary as one JSON object
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
    /// Print no notes, warnings, progress or summary in words
    #[arg(long, global = true, help_heading = "Output")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Task {
    #[command(flatten)]
    Job(Box<Job>),
    /// Print the script that completes netplace's commands and flags in a shell
    #[command(
        after_help = "Example:\n  netplace completions bash > ~/.local/share/bash-completion/completions/netplace"
    )]
    Completions { shell: clap_complete::Shell },
}

/// Runs the command and returns its exit code. The first argument is the name of the program.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    let call = match Call::try_parse_from(&arguments) {
        Ok(call) => call,
        Err(error) => {
            _ = error.print();
            let words: Vec<String> = arguments.iter().map(|word| word.to_string_lossy().into()).collect();
            if let Some(hint) = hints::for_error(&error, &words) {
                _ = writeln!(io::stderr(), "\nhint: {hint}");
            }
            return if error.use_stderr() { WRONG_CALL } else { SUCCESS };
        }
    };
    match &call.task {
        Task::Job(job) => run(job, &call),
        Task::Completions { shell } => {
            if call.json && !call.quiet {
                _ = writeln!(
                    io::stderr(),
                    "warning: --json has no effect, because a script has no summary; leave it out"
                );
            }
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Call::command(), "netplace", &mut script);
            if io::stdout().write_all(&script).is_ok() { SUCCESS } else { FAILURE }
        }
    }
}

fn run(job: &Job, call: &Call) -> u8 {
    process::prepare();
    let monitor = Monitor::default();
    let finished =
        progress::shown(&monitor, !call.quiet, || netplace_jobs::run(job, Provided::default(), None, &Shell, &monitor));
    let (message, code) = match finished.map(|finished| print(job, call, &finished.outcome.record)) {
        Ok(Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            (format!("cannot print the summary: {error}"), FAILURE)
        }
        Ok(_) => return SUCCESS,
        Err(error @ Error::Usage(_)) => (error.to_string(), WRONG_CALL),
        Err(error) => (error.to_string(), FAILURE),
    };
    _ = writeln!(io::stderr(), "error: {message}");
    code
}

/// Notes, the summary, and last of all the warnings, where they are seen.
fn print(job: &Job, call: &Call, record: &Record) -> io::Result<()> {
    if !call.quiet {
        for note in record.notes() {
            _ = writeln!(io::stderr(), "note: {note}");
        }
    }
    let printed = print_summary(job, call, record);
    if !call.quiet {
        for warning in &record.warnings {
            _ = writeln!(io::stderr(), "warning: {warning}");
        }
    }
    printed
}

fn print_summary(job: &Job, call: &Call, record: &Record) -> io::Result<()> {
    // `generate --out -` has standard output to itself.
    let piped = record.command == "generate" && record.parameters["out"] == "-";
    let mut out: Box<dyn Write> = if piped { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    let folder = job.output_flags().and_then(|output| output.out.as_ref());
    if call.json {
        let mut summary = record.summary.clone();
        summary.insert("seed".into(), json!(record.seed));
        summary.insert("notices".into(), json!(record.notices));
        summary.insert("warnings".into(), json!(record.warnings));
        if let Some(folder) = folder {
            summary.insert("out".into(), json!(folder));
        }
        return writeln!(out, "{}", json!(summary));
    }
    if call.quiet {
        return Ok(());
    }
    for sentence in &record.sentences {
        writeln!(out, "{sentence}")?;
    }
    if let Some(seed) = record.seed {
        writeln!(out, "The seed is {seed}.")?;
    }
    if let Some(folder) = folder {
        let files: Vec<&str> = record.files.iter().map(String::as_str).filter(|file| !file.contains('/')).collect();
        writeln!(out, "The results are in {}: {}.", folder.display(), files.join(", "))?;
    }
    Ok(())
}
