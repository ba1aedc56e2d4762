//! The flags that say how to read an input, once for each input.

use clap::builder::BoolishValueParser;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};
use netplace_io::options::ReadOptions;
use netplace_io::read::File;
use serde::{Deserialize, Serialize};

/// The flags of each input begin with one of these.
const PREFIXES: [&str; 9] =
    ["--", "--a-", "--b-", "--places-", "--nodes-", "--ties-", "--assignment-", "--like-", "--known-"];
pub const ONLY: usize = 0;
pub const A: usize = 1;
pub const B: usize = 2;
pub const PLACES: usize = 3;
pub const NODES: usize = 4;
pub const TIES: usize = 5;
pub const ASSIGNMENT: usize = 6;
pub const LIKE: usize = 7;
pub const KNOWN: usize = 8;

const READ_FLAGS: [(&str, &str, &str); 7] = [
    (
        "format",
        "NAME",
        "edgelist, adjlist, matrix, points, mtx, graphml, gexf, gml, pajek, metis, gal, gwt, geojson, topojson or kml",
    ),
    ("columns", "FROM,TO", "The columns to read, by name or by position from 1"),
    ("header", "yes|no", "Whether the first row names the columns"),
    ("encoding", "NAME", "The text encoding, such as latin1 or utf-16"),
    ("delimiter", "SIGN", "One character, tab or space"),
    ("decimal", "MARK", "The decimal mark: . or ,"),
    ("sheet", "NAME", "The sheet of a workbook, or the layer of a GeoPackage or of TopoJSON"),
];

pub(crate) const READ_FLAGS_HELP: &str = "Each input's format is detected from its content. To override that, put its name \
            before a flag of `netplace inspect`: --a-format, --b-columns, --places-encoding, \
            --nodes-header, --ties-sheet and so on.";

/// How to read one of the inputs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ReadFlags<const INPUT: usize>(pub ReadOptions);

impl<const INPUT: usize> ReadFlags<INPUT> {
    pub const PREFIX: &'static str = PREFIXES[INPUT];

    /// The name of the option that gives this input.
    pub(crate) fn role() -> &'static str {
        Self::PREFIX.trim_matches('-')
    }

    fn flag(name: &str) -> String {
        format!("{}{name}", &Self::PREFIX[2..])
    }

    pub(crate) fn file(&self, path: &std::path::Path) -> File {
        File { path: path.into(), options: self.0.clone(), flag_prefix: Self::PREFIX }
    }
}

impl<const INPUT: usize> Args for ReadFlags<INPUT> {
    fn augment_args(command: Command) -> Command {
        command.args(READ_FLAGS.map(|(name, value, help)| {
            let flag = Arg::new(Self::flag(name))
                .long(Self::flag(name))
                .value_name(value)
                .help(help)
                .hide(INPUT != ONLY)
                .help_heading("Reading");
            match name {
                "header" => flag.value_parser(BoolishValueParser::new()).hide_possible_values(true),
                "decimal" => flag.value_parser(value_parser!(char)),
                _ => flag,
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const INPUT: usize> FromArgMatches for ReadFlags<INPUT> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let text = |name: &str| matches.get_one::<String>(&Self::flag(name)).cloned();
        Ok(Self(ReadOptions {
            format: text("format"),
            columns: text("columns"),
            header: matches.get_one(&Self::flag("header")).copied(),
            encoding: text("encoding"),
            delimiter: text("delimiter"),
            decimal: matches.get_one(&Self::flag("decimal")).copied(),
            sheet: text("sheet"),
        }))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
