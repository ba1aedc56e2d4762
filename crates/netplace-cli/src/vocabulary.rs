//! The commands and flags that the parser knows, for a front end that offers them in other terms.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use clap::{Arg, CommandFactory};

use crate::Call;

/// What follows a flag.
#[derive(Clone, Debug, PartialEq)]
pub enum Takes {
    Nothing,
    YesOrNo,
    WholeNumber,
    Number,
    OneOf(Vec<String>),
    Character,
    Text,
}

pub fn commands() -> Vec<String> {
    Call::command().get_subcommands().map(|command| command.get_name().into()).collect()
}

/// Each flag as it is typed.
pub fn flags() -> BTreeMap<String, Takes> {
    let mut call = Call::command();
    call.build();
    let mut flags = BTreeMap::new();
    for flag in call.get_subcommands().flat_map(|command| command.get_arguments()) {
        let long = flag.get_long().map(|name| format!("--{name}"));
        let short = flag.get_short().map(|letter| format!("-{letter}"));
        // `inspect` has another `--format` than the commands that write tables, which come first.
        for name in long.into_iter().chain(short) {
            flags.entry(name).or_insert_with(|| takes(flag));
        }
    }
    flags
}

fn takes(flag: &Arg) -> Takes {
    if !flag.get_action().takes_values() {
        return Takes::Nothing;
    }
    let by_type = [
        (TypeId::of::<bool>(), Takes::YesOrNo),
        (TypeId::of::<u8>(), Takes::WholeNumber),
        (TypeId::of::<u16>(), Takes::WholeNumber),
        (TypeId::of::<u32>(), Takes::WholeNumber),
        (TypeId::of::<u64>(), Takes::WholeNumber),
        (TypeId::of::<NonZeroUsize>(), Takes::WholeNumber),
        (TypeId::of::<f64>(), Takes::Number),
        (TypeId::of::<char>(), Takes::Character),
    ];
    if let Some((_, takes)) = by_type.into_iter().find(|(id, _)| flag.get_value_parser().type_id() == *id) {
        return takes;
    }
    let choices: Vec<String> = flag.get_possible_values().iter().map(|choice| choice.get_name().into()).collect();
    if choices.is_empty() { Takes::Text } else { Takes::OneOf(choices) }
}
