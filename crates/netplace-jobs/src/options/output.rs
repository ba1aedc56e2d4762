//! The flags that say what is written, and where.

use std::path::PathBuf;

use clap::Args;
use serde::{Deserialize, Serialize};

use super::choice;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TableFormat {
    Csv,
    Parquet,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Export {
    Graphml,
    Mtx,
    Geojson,
    People,
    Infections,
}

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// The folder for the results
    #[arg(short, long, value_name = "DIR", required = true)]
    pub out: Option<PathBuf>,
    /// Replace an earlier result. Files that netplace did not write are kept
    #[arg(long)]
    pub force: bool,
    /// The format of the tables [default: csv]
    #[arg(long, value_parser = choice::<TableFormat>(&["csv", "parquet"]))]
    pub format: Option<TableFormat>,
    /// Also write the network of places (graphml, mtx), the map with its results (geojson), people and contacts
    /// for another simulator (people), or who infected whom in one run of spread (infections)
    #[arg(long, value_delimiter = ',', value_name = "FORMATS", value_parser = choice::<Export>(&["graphml", "mtx", "geojson", "people", "infections"]))]
    pub export: Vec<Export>,
    /// Put no apostrophe before labels that a spreadsheet would take for formulas
    #[arg(long)]
    pub raw_labels: bool,
    /// Write no report.html and no figures
    #[arg(long)]
    pub no_report: bool,
}
