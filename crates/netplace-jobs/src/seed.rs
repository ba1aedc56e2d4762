//! The seed of a job, which goes on record only if something was drawn with it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::Result;
use crate::error::usage;
use netplace_io::message;

pub(crate) struct Seed {
    value: u64,
    is_given: bool,
    is_used: AtomicBool,
}

impl Seed {
    /// The given seed, or a new one that is short enough to type again.
    pub(crate) fn new(given: Option<u64>) -> Result<Self> {
        let value = match given {
            Some(value) => value,
            None => getrandom::u32().or_else(|_| usage(message!("cannot draw a seed; give `--seed`")))?.into(),
        };
        Ok(Self { value, is_given: given.is_some(), is_used: AtomicBool::new(false) })
    }

    pub(crate) fn get(&self) -> u64 {
        self.is_used.store(true, Relaxed);
        self.value
    }

    pub(crate) fn is_given(&self) -> bool {
        self.is_given
    }

    pub(crate) fn is_given_but_unused(&self) -> bool {
        self.is_given && self.if_used().is_none()
    }

    pub(crate) fn if_used(&self) -> Option<u64> {
        self.is_used.load(Relaxed).then_some(self.value)
    }
}
