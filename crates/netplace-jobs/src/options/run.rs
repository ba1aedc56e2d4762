//! The flags that say how a job is run.

use std::path::PathBuf;

use clap::{Args, value_parser};
use serde::{Deserialize, Serialize};

use crate::error::usage;
use crate::{Result, memory};
use netplace_io::message;

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Running")]
pub struct RunFlags {
    /// Decides every draw [default: one is drawn and shown]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// No result depends on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// Such as 500M or 2G [default: 80% of what is free, within ulimit -v and any cgroup]
    #[arg(long, value_name = "SIZE")]
    pub max_memory: Option<String>,
    /// Take any warning as an error, and write nothing
    #[arg(long)]
    pub strict: bool,
}

impl RunFlags {
    pub(crate) fn memory(&self) -> Result<u64> {
        let Some(text) = &self.max_memory else { return Ok(memory::default_budget()) };
        let upper = text.trim().to_uppercase();
        let number = upper.trim_end_matches('B').trim_end_matches('I');
        let power = ['K', 'M', 'G', 'T'].iter().position(|&unit| number.ends_with(unit)).map_or(0, |at| at + 1);
        match number[..number.len() - power.min(1)].trim().parse::<f64>() {
            Ok(value) if value > 0.0 => Ok(((value * 1024f64.powi(power as i32)) as u64).min(1 << 60)),
            _ => usage(message!("`--max-memory` takes a size such as 500M or 2G, not {}", text)),
        }
    }
}

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct DiskFlags {
    /// Where to keep ties that do not fit in memory [default: the system's temporary folder]
    #[arg(long, value_name = "DIR", help_heading = "Running")]
    pub scratch: Option<PathBuf>,
    /// Keep the ties on disk even if they would fit
    #[arg(long, help_heading = "Running")]
    pub out_of_core: bool,
}
