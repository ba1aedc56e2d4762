//! One module for each command: its options, and a `run` that loads, computes, and makes tables and a summary.

mod calibrate;
mod compare;
mod embed;
mod expect;
mod fit;
mod generate;
mod inspect;
mod prepare;
mod reproduce;
mod spread;
mod sweep;

use clap::Subcommand;
use netplace::Monitor;
use netplace::internal::check_q;
use netplace_io::message;
use serde::{Deserialize, Serialize};

pub use prepare::Options as PrepareOptions;
pub(crate) use prepare::add_options_of;

use crate::Result;
use crate::cluster::Cluster;
use crate::error::usage;
use crate::load::Loader;
use crate::options::{Export, OutputFlags, READ_FLAGS_HELP, RunFlags};
use crate::results::Results;
use crate::seed::Seed;

fn examples(lines: &str) -> String {
    let lines: String = lines.lines().map(|line| format!("  netplace {line}\n")).collect();
    format!("Examples:\n{lines}\n{READ_FLAGS_HELP}")
}

#[derive(Subcommand, Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "command", rename_all = "kebab-case")]
pub enum Job {
    /// Place a social network on a map, once or many times
    #[command(after_help = examples(embed::EXAMPLES))]
    Embed(embed::Options),
    /// Predict populations and ties without simulating them
    #[command(after_help = examples(expect::EXAMPLES))]
    Expect(expect::Options),
    /// See what changes with q
    #[command(after_help = examples(sweep::EXAMPLES))]
    Sweep(sweep::Options),
    /// Find the attractiveness that yields the given populations
    #[command(after_help = examples(calibrate::EXAMPLES))]
    Calibrate(calibrate::Options),
    /// Estimate q, and find the best law, from observed ties or homes
    #[command(after_help = examples(fit::EXAMPLES), mut_arg("out", |out| out.required(false)))]
    Fit(fit::Options),
    /// Test observed ties against the model, as a whole and pair by pair
    #[command(after_help = examples(compare::EXAMPLES))]
    Compare(compare::Options),
    /// Run SIR or SEIR epidemics on the placed network, with or without a cordon
    #[command(after_help = examples(spread::EXAMPLES))]
    Spread(Box<spread::Options>),
    /// Make the data and the figures of the paper
    #[command(after_help = "Example:\n  netplace reproduce --seed 1 --out paper")]
    Reproduce(reproduce::Options),
    /// Show what a network, a map or a table is read as
    #[command(
        after_help = "Examples:\n  netplace inspect friends.csv\n  netplace inspect counties.geojson --contiguity rook --json"
    )]
    Inspect(inspect::Options),
    /// Write a generated network or map, in the format that the file's name asks for
    #[command(
        after_help = "Examples:\n  netplace generate ba:n=1000,m=5 --seed 1 --out friends.csv\n  netplace generate voronoi:n=50 --seed 1 --out map.geojson"
    )]
    Generate(generate::Options),
    /// Reads one input and keeps it, for Python's `Network` and `Places` and for `netplace-files`.
    #[command(skip)]
    Prepare(prepare::Options),
}

impl Job {
    pub(crate) fn run_flags(&self) -> &RunFlags {
        self.shared_flags().0
    }

    /// `None` for a command that writes no folder.
    pub fn output_flags(&self) -> Option<&OutputFlags> {
        self.shared_flags().1
    }

    fn shared_flags(&self) -> (&RunFlags, Option<&OutputFlags>) {
        match self {
            Job::Embed(options) => (&options.run, Some(&options.output)),
            Job::Expect(options) => (&options.run, Some(&options.output)),
            Job::Sweep(options) => (&options.run, Some(&options.output)),
            Job::Calibrate(options) => (&options.run, Some(&options.output)),
            Job::Fit(options) => (&options.run, Some(&options.output)),
            Job::Compare(options) => (&options.run, Some(&options.output)),
            Job::Spread(options) => (&options.run, Some(&options.output)),
            Job::Reproduce(options) => (&options.run, Some(&options.output)),
            Job::Inspect(options) => (&options.run, None),
            Job::Generate(options) => (&options.run, None),
            Job::Prepare(options) => (&options.run, None),
        }
    }

    /// Refuses what is wrong whatever the files hold, before any of them is read.
    pub(crate) fn check(&self) -> Result<()> {
        let runs = match self {
            Job::Embed(options) => options.check().map(|()| options.runs)?,
            Job::Expect(options) => check_q(options.q).map(|()| None)?,
            Job::Sweep(options) => options.q.iter().copied().try_for_each(check_q).map(|()| options.runs)?,
            Job::Calibrate(options) => check_q(options.q).map(|()| None)?,
            Job::Fit(options) => options.check().map(|()| None)?,
            Job::Compare(options) => options.check().map(|()| options.runs)?,
            Job::Spread(options) => options.check().map(|()| options.runs)?,
            Job::Reproduce(options) => options.runs,
            Job::Inspect(_) | Job::Generate(_) | Job::Prepare(_) => None,
        };
        if runs.is_some_and(|runs| !(1..1 << 30).contains(&runs)) {
            return usage(message!("`--runs` must be from 1 to a billion"));
        }
        let can_export = |format: &Export| match self {
            Job::Embed(_) => *format != Export::Infections,
            Job::Expect(_) => !matches!(format, Export::People | Export::Infections),
            Job::Calibrate(_) => *format == Export::Geojson,
            Job::Spread(_) => matches!(format, Export::Geojson | Export::Infections),
            _ => false,
        };
        if self.output_flags().is_some_and(|output| !output.export.iter().all(can_export)) {
            return usage(message!(
                "`--export` goes with embed and expect; geojson goes with calibrate and spread too, people with embed \
                 alone, and infections with spread alone"
            ));
        }
        Ok(())
    }

    pub(crate) fn run(
        &self,
        load: &mut Loader,
        seed: &Seed,
        cluster: Option<&dyn Cluster>,
        monitor: &Monitor,
    ) -> Result<Results> {
        match self {
            Job::Embed(options) => embed::run(options, load, seed.get(), cluster, monitor),
            Job::Expect(options) => expect::run(options, load, seed, monitor),
            Job::Sweep(options) => sweep::run(options, load, seed.get(), cluster, monitor),
            Job::Calibrate(options) => calibrate::run(options, load, seed.get(), monitor),
            Job::Fit(options) => fit::run(options, load, seed, monitor),
            Job::Compare(options) => compare::run(options, load, seed.get(), monitor),
            Job::Spread(options) => spread::run(options, load, seed.get(), monitor),
            Job::Reproduce(options) => reproduce::run(options, seed.get(), monitor),
            Job::Inspect(options) => inspect::run(options, load),
            Job::Generate(options) => generate::run(options, load, monitor),
            Job::Prepare(options) => prepare::run(options, load),
        }
    }
}
