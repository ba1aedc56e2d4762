//! Stage 2 of reading: a file becomes records, a graph or shapes. No format knows what its file is for.
//!
//! To add a format, write a file that declares a [`Format`], and list it in [`FORMATS`].

mod adjacency_list;
pub mod cell;
pub mod delimited;
mod document;
mod excel;
mod features;
mod format;
mod gml;
mod graph;
mod matrix_market;
mod metis;
mod pajek;
pub mod parquet;
mod records;
pub mod shapes;
pub mod sheet;
mod spatial_weights;
mod streamed;
mod unread;
mod xml;

use std::path::Path;

pub use features::Features;
pub use format::{Format, Parsed};
use format::{Head, Reader};
pub use graph::{Found, ListedWeights, Request, Sink, with_sink};
pub use records::Records;
use sheet::Sheet;
pub use streamed::{EDGE_LIST, LAYOUTS, MATRIX, POINTS};

use crate::bytes::{Content, Text};
use crate::message;
use crate::options::ReadOptions;
use crate::wording::quoted;
use crate::{Error, Result};

/// The first to recognise a file reads it. Text that none recognises is delimited.
const FORMATS: &[Format] = &[
    streamed::CSV,
    EDGE_LIST,
    MATRIX,
    POINTS,
    excel::XLSX,
    excel::XLS,
    streamed::PARQUET,
    shapes::shapefile::FORMAT,
    shapes::geopackage::FORMAT,
    shapes::kml::FORMAT,
    xml::GRAPHML,
    xml::GEXF,
    matrix_market::FORMAT,
    shapes::topojson::FORMAT,
    shapes::geojson::FORMAT,
    pajek::FORMAT,
    gml::FORMAT,
    spatial_weights::GAL,
    spatial_weights::GWT,
    adjacency_list::DECLARED,
    metis::FORMAT,
    adjacency_list::RAGGED,
];

pub struct Opened {
    pub format: &'static Format,
    pub parsed: Parsed,
}

/// The extension of a file's name, under any `.gz` or `.zst`.
pub fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let unpacked = name.trim_end_matches(".gz").trim_end_matches(".zst");
    unpacked.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

pub fn called(name: &str) -> Option<&'static Format> {
    FORMATS.iter().find(|format| format.is_called(name))
}

/// The format that the user named.
pub fn asked(options: &ReadOptions) -> Result<Option<&'static Format>> {
    let Some(name) = &options.format else { return Ok(None) };
    let unknown = || {
        let mut names: Vec<&str> = FORMATS.iter().map(|format| format.name).collect();
        names.sort_unstable();
        names.dedup();
        Error::new(message!("there is no format {}; `--*format` takes {}", quoted(name), names.join(", ")))
    };
    called(name).map(Some).ok_or_else(unknown)
}

/// Opens a file in any format.
pub fn open(content: Content, extension: &str, options: &ReadOptions) -> Result<Opened> {
    let asked = asked(options)?;
    open_as(content, options, |text| match asked {
        Some(format) => Ok(format),
        None if options.columns.is_some() => Ok(&streamed::CSV),
        None => tell(text, extension, |_| true),
    })
}

/// Reads a whole table: records, or the properties of shapes. A table of numbers can look like a graph, so the formats
/// of graphs are not asked.
pub fn table(content: Content, options: &ReadOptions) -> Result<Sheet> {
    let is_no_graph = |format: &Format| !matches!(format.reader, Reader::Graph { .. });
    let Opened { format, parsed } = open_as(content, options, |text| tell(text, "", is_no_graph))?;
    let mut sheet = match parsed {
        Parsed::Records(records) => records.into_sheet()?,
        Parsed::Features(features) => features.table,
        Parsed::Graph(..) => return Err(Error::new("is a graph, not a table; save its rows as CSV")),
    };
    sheet.format = format.name;
    if sheet.is_empty() { Err(empty()) } else { Ok(sheet) }
}

/// A binary format is known by its bytes. For text, `choose` decides.
fn open_as(
    content: Content,
    options: &ReadOptions,
    choose: impl FnOnce(&Text) -> Result<&'static Format>,
) -> Result<Opened> {
    for format in FORMATS {
        if let Reader::Binary { recognises, read } = format.reader
            && recognises(&content)
        {
            return Ok(Opened { format, parsed: read(content, options)? });
        }
    }
    unread::refuse_binary(content.start())?;
    let text = content.into_text(options)?;
    let format = choose(&text)?;
    let parsed = match format.reader {
        Reader::Text { read, .. } => read(text, options)?,
        Reader::Graph { read, .. } => Parsed::Graph(text, read),
        Reader::Binary { .. } => {
            return Err(Error::new(message!("is text, not {}; leave out `--*format`", format.name)));
        }
    };
    let is_topology = matches!(&parsed, Parsed::Features(features) if features.is_topology);
    Ok(Opened { format: if is_topology { &shapes::topojson::FORMAT } else { format }, parsed })
}

fn tell(text: &Text, extension: &str, is_wanted: impl Fn(&Format) -> bool) -> Result<&'static Format> {
    let head = Head { text: text.head().trim_start(), is_whole: text.is_short(), extension };
    let recognised = FORMATS.iter().filter(|format| is_wanted(format)).find(|format| match format.reader {
        Reader::Text { recognises, .. } | Reader::Graph { recognises, .. } => recognises(&head),
        Reader::Binary { .. } => false,
    });
    // XML of a known kind may hold a web page's tags in its text.
    if recognised.is_none() || !head.text.starts_with('<') {
        unread::refuse_markup(head.text)?;
    }
    Ok(recognised.unwrap_or(&streamed::CSV))
}

pub fn empty() -> Error {
    Error::new("is empty, or holds only comments; check that it was saved or downloaded whole")
}
