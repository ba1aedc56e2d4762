use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::findings::Findings;
use crate::load::Loader;
use crate::options::{MapFlags, RunFlags, SocialFlags};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    pub a: Option<PathBuf>,
    pub b: Option<PathBuf>,
    #[serde(flatten)]
    pub social: SocialFlags,
    #[serde(flatten)]
    pub map: MapFlags,
    #[serde(flatten)]
    pub run: RunFlags,
}

pub(super) fn run(options: &Options, load: &mut Loader) -> Result<Findings> {
    let mut findings = Findings::default();
    if let Some(b) = &options.b {
        load.atlas(b, &options.map)?;
    }
    if let Some(a) = &options.a {
        findings.people = Some(load.people(a, &options.social)?);
    }
    Ok(findings)
}
