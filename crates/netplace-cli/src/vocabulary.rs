//! The words of the command line, for a front end that puts its messages in other terms.

use std::collections::BTreeMap;

use clap::{Arg, CommandFactory};

use crate::Call;

pub fn commands() -> Vec<String> {
    Call::command().get_subcommands().map(|command| command.get_name().into()).collect()
}

/// Each flag as it is typed, with the words that it is known to take, or `None` if it takes no value.
pub fn flags() -> BTreeMap<String, Option<Vec<String>>> {
    let mut call = Call::command();
    call.build();
    let mut flags: BTreeMap<String, Option<Vec<String>>> = BTreeMap::new();
    for flag in call.get_subcommands().flat_map(|command| command.get_arguments()) {
        let long = flag.get_long().map(|name| format!("--{name}"));
        let short = flag.get_short().map(|letter| format!("-{letter}"));
        for name in long.into_iter().chain(short) {
            let words = flags.entry(name).or_default();
            if flag.get_action().takes_values() {
                words.get_or_insert_default().extend(words_of(flag));
            }
        }
    }
    flags
}

/// Its choices, and those in a value name such as `COLUMN|uniform|degree`.
fn words_of(flag: &Arg) -> Vec<String> {
    let choices = flag.get_possible_values().into_iter().map(|choice| choice.get_name().to_owned());
    let named = flag.get_value_names().into_iter().flatten().flat_map(|name| name.split('|')).map(String::from);
    choices.chain(named).collect()
}
