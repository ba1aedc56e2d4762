//! The flags of the social network and of the map.

use std::path::PathBuf;

use clap::Args;
use netplace::{Sources, StarRule};
use netplace_io::geometry::Contiguity;
use netplace_io::meaning::weights::UNIFORM;
use netplace_io::options::{MapOptions, Unmatched};
use serde::{Deserialize, Serialize};

use super::choice;
use super::reading::{A, B, NODES, PLACES, ReadFlags};
use crate::Result;

/// The two networks, as most commands take them.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Networks {
    /// The social network: a file, a folder of parts, - for standard input, or a generator such as er:n=1000,k=10
    #[arg(value_name = "A")]
    pub a: PathBuf,
    /// The map: a file, or a generator such as voronoi:n=50
    #[arg(value_name = "B")]
    pub b: PathBuf,
    /// Draw a new A from its generator for every run, as the paper does
    #[arg(long, help_heading = "Social network")]
    pub redraw: bool,
    #[command(flatten)]
    #[serde(flatten)]
    pub social: SocialFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub map: MapFlags,
}

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Social network")]
pub struct SocialFlags {
    /// A's full list of nodes, so that people without ties are placed too
    #[arg(long, value_name = "FILE")]
    pub nodes: Option<PathBuf>,
    /// For spread and --export people: the column or attribute of A that weighs each tie, count for its number of rows,
    /// or uniform. Repeats are summed
    #[arg(long, value_name = "COLUMN|count|uniform")]
    pub tie_weight: Option<String>,
    /// How sources are drawn [default: uniform]
    #[arg(long, value_parser = choice::<Sources>(&["uniform", "degree", "unassigned-degree"]))]
    pub sources: Option<Sources>,
    /// How many ties away a source claims followers [default: 1]
    #[arg(long, value_name = "R")]
    pub radius: Option<u8>,
    #[command(flatten)]
    pub a_file: ReadFlags<A>,
    #[command(flatten)]
    pub nodes_file: ReadFlags<NODES>,
}

impl SocialFlags {
    /// The weights to read, if any.
    pub(crate) fn weight(&self) -> Option<&str> {
        self.tie_weight.as_deref().filter(|&name| name != UNIFORM)
    }

    pub(crate) fn rule(&self) -> Result<StarRule> {
        let mut rule = StarRule::default();
        rule.sources = self.sources.unwrap_or(rule.sources);
        rule.radius = self.radius.unwrap_or(rule.radius);
        rule.check()?;
        Ok(rule)
    }
}

/// How shapes and points become a network.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Map")]
pub struct ShapeFlags {
    /// The column or property that holds the ids, where that cannot be told
    #[arg(long, value_name = "COLUMN")]
    pub place_id: Option<String>,
    /// Whether polygons adjoin at a corner, or only along a side [default: queen]
    #[arg(long, value_parser = choice::<Contiguity>(&["queen", "rook"]))]
    pub contiguity: Option<Contiguity>,
    /// Join each place to its K nearest, in place of contiguity or Delaunay adjacency
    #[arg(long, value_name = "K", alias = "knn", conflicts_with = "contiguity")]
    pub nearest: Option<std::num::NonZeroUsize>,
    /// The widest gap between polygons that adjoin: in metres for degrees, else in the map's unit. With 0 they must share a vertex [default: a thousandth
    /// of the median place's width, and at most 10]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
}

impl ShapeFlags {
    pub(crate) fn options(&self) -> MapOptions {
        MapOptions {
            place_id: self.place_id.clone(),
            contiguity: self.contiguity,
            nearest: self.nearest.map(Into::into),
            tolerance: self.tolerance,
            ..MapOptions::default()
        }
    }
}

#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Map")]
pub struct MapFlags {
    /// A table of places: id, attractiveness, and perhaps name and coordinates
    #[arg(long, value_name = "TABLE")]
    pub places: Option<PathBuf>,
    /// [default: a column named attractiveness or population, or a generator's own, else uniform]
    #[arg(long, value_name = "COLUMN|uniform|degree")]
    pub attractiveness: Option<String>,
    /// Where B and a table list different places, keep those of either, or drop all but those of both
    #[arg(long, value_parser = choice::<Unmatched>(&["keep", "drop"]))]
    pub unmatched: Option<Unmatched>,
    /// Weigh each border of B by this column or attribute ("weight" for formats that name none)
    #[arg(long, value_name = "COLUMN")]
    pub border_weight: Option<String>,
    /// Merge the places that have the same value in this column, such as counties into states
    #[arg(long, value_name = "COLUMN")]
    pub merge_by: Option<String>,
    /// Link each island, and each separate piece of the map, to its nearest place
    #[arg(long)]
    pub link_islands: bool,
    #[command(flatten)]
    #[serde(flatten)]
    pub shapes: ShapeFlags,
    #[command(flatten)]
    pub b_file: ReadFlags<B>,
    #[command(flatten)]
    pub places_file: ReadFlags<PLACES>,
}

impl MapFlags {
    pub(crate) fn options(&self) -> MapOptions {
        let (attractiveness, border_weight) = (self.attractiveness.clone(), self.border_weight.clone());
        MapOptions {
            attractiveness,
            unmatched: self.unmatched,
            border_weight,
            link_islands: self.link_islands,
            merge_by: self.merge_by.clone(),
            ..self.shapes.options()
        }
    }
}
