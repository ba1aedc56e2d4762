//! The flags that say how people are placed.

use std::path::PathBuf;

use clap::Args;
use clap::builder::BoolishValueParser;
use netplace::internal::check_q;
use netplace::{Law, StarRule};
use netplace_io::{Message, message};
use serde::{Deserialize, Serialize};

use super::Networks;
use super::reading::{KNOWN, LIKE, ReadFlags};
use crate::Result;
use crate::error::usage;

/// The paper's rule with `-q`, or settling with `--like`.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Placing")]
pub struct PlacingFlags {
    /// The paper's rule, with this chance that a walker stops before each step: 1 keeps friends together, 0 scatters them
    #[arg(short, long, allow_negative_numbers = true)]
    pub q: Option<f64>,
    /// With -q: first find the attractiveness whose expected populations are the given ones
    #[arg(long)]
    pub calibrate: bool,
    #[arg(long, value_name = "LAW", help = like_help())]
    pub like: Option<PathBuf>,
    /// With --like: a table of nodes and places, for people who stay where they are
    #[arg(long, value_name = "HOMES")]
    pub known: Option<PathBuf>,
    /// With --like: how many swaps are proposed for each person [default: until the energy stops falling]
    #[arg(long, value_name = "N")]
    pub sweeps: Option<u32>,
    /// With --like: a column of the map or its table, whose groups are matched pair by pair [default: 128 of like population]
    #[arg(long, value_name = "COLUMN")]
    pub regions: Option<String>,
    /// With --like FILE: whether the table is a sample, whose noise is to be smoothed away [default: if it looks like one]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub smooth: Option<bool>,
    /// A column of --nodes: people with the same value live in one place, and a blank lives alone
    #[arg(long, value_name = "COLUMN")]
    pub households: Option<String>,
    /// With --like: a column of --nodes, such as an age band. Each of its values is placed by the column of that name in
    /// the table of places
    #[arg(long, value_name = "COLUMN")]
    pub strata: Option<String>,
    #[command(flatten)]
    pub like_file: ReadFlags<LIKE>,
    #[command(flatten)]
    pub known_file: ReadFlags<KNOWN>,
}

fn like_help() -> String {
    let laws = Law::examples().join("; ");
    format!(
        "Or settle people until their ties are like a file of observed ties, or like a law. Without data, give rank. \
         The laws are written as in {laws}"
    )
}

impl PlacingFlags {
    /// Refuses a mix of two ways. `has_homes` is true where the command was given everybody's home as a third.
    pub(crate) fn check(&self, networks: &Networks, has_homes: bool) -> Result<()> {
        if networks.redraw && (has_homes || self.known.is_some()) {
            return usage(message!(
                "`--redraw` makes a new network for every run, whose ties have nothing to do with the homes that you \
                 gave; leave out `--redraw`, or give no homes"
            ));
        }
        if self.strata.is_some() && self.q.is_some() && self.like.is_none() {
            return usage(message!(
                "the paper's rule cannot follow a census, so `--strata` goes with `--like`; give `--like rank` in \
                 place of `-q`"
            ));
        }
        if self.households.is_some() && self.calibrate {
            return usage(message!(
                "`--calibrate` counts people one by one, and cannot go with `--households`; for populations that \
                 follow the attractiveness, give `--like rank` in place of `-q`"
            ));
        }
        let is_a_variant = self.calibrate || networks.social.rule()? != StarRule::default();
        let tunes_settling = self.known.is_some() || self.sweeps.is_some() || self.regions.is_some();
        match (self.q, &self.like, has_homes) {
            (None, None, false) => usage(message!(
                "say how to place people: with `-q 0.5` by the paper's rule, or with `--like rank` by settling"
            )),
            (Some(_), Some(_), _) => usage(message!(
                "`-q` and `--like` are two ways to place people; give one of them (a law of walks is `--like \
                 walk:q=0.6,local=0.4`)"
            )),
            (Some(_), _, true) | (_, Some(_), true) => usage(message!(
                "`--assignment` gives everybody's home, so leave out `-q` and `--like`; for some homes alone, give \
                 `--known`"
            )),
            (None, ..) if is_a_variant => usage(message!(
                "`--calibrate`, `--sources` and `--radius` belong to the paper's rule, and not to `--like` or given \
                 homes; leave them out, or place with `-q`"
            )),
            (_, None, _) if tunes_settling => {
                usage(message!("`--known`, `--sweeps` and `--regions` go with `--like`, and with no other way"))
            }
            (Some(q), ..) => Ok(check_q(q)?),
            _ => Ok(()),
        }
    }

    /// Why this way needs the ties in memory, if it does.
    pub(crate) fn needs_memory(&self) -> Option<Message> {
        if self.like.is_some() {
            Some(message!("`--like` needs every node's neighbours in memory"))
        } else if self.households.is_some() {
            Some(message!("`--households` needs the ties in memory"))
        } else {
            self.calibrate.then_some(message!("`--calibrate` needs every node's neighbours in memory"))
        }
    }
}
