//! The flags that say how people are placed.

use clap::Args;
use serde::{Deserialize, Serialize};

/// One value of q.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Locality {
    /// The chance that a walker stops before each step: 1 keeps friends together, 0 scatters them
    #[arg(short, long, allow_negative_numbers = true, help_heading = None::<&str>)]
    pub q: f64,
    /// First find the attractiveness whose expected populations are the given ones
    #[arg(long, help_heading = "Map")]
    pub calibrate: bool,
}
