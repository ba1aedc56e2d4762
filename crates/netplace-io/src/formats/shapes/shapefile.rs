//! The polygons and points of an ESRI shapefile.
//!
//! Read here because every count must be checked against the bytes at hand before memory is set aside for it.

use super::dbase;
use crate::bytes::{Archive, Content};
use crate::formats::{Features, Format, Parsed, Reader};
use crate::geometry::{Crs, Outline, Ring, Shape, signed_area};
use crate::options::{ReadOptions, Setting};
use crate::{Error, Result, limits};

const HEADER_BYTES: usize = 100;

pub const FORMAT: Format = Format {
    name: "shapefile",
    also: &["shp"],
    settings: &[Setting::Encoding],
    reader: Reader::Binary { recognises, read },
};

/// A `.shp` and the files that go with it.
#[derive(Default)]
pub struct Shapefile {
    pub shapes: Vec<u8>,
    pub table: Option<Vec<u8>>,
    pub code_page: Option<Vec<u8>>,
    pub projection: Option<Vec<u8>>,
}

impl Shapefile {
    fn gather(shapes: Vec<u8>, beside: impl Fn(&str) -> Option<Vec<u8>>) -> Self {
        let find = |extension: &str| beside(extension).or_else(|| beside(&extension.to_uppercase()));
        Self { shapes, table: find("dbf"), code_page: find("cpg"), projection: find("prj") }
    }
}

fn only_shp(archive: &Archive) -> Option<&str> {
    let mut names = archive.names().filter(|name| name.to_lowercase().ends_with(".shp"));
    names.next().filter(|_| names.next().is_none())
}

fn recognises(content: &Content) -> bool {
    match content {
        Content::Stream(_) => content.start().starts_with(&[0, 0, 0x27, 0x0A]),
        Content::Archive(archive) => only_shp(archive).is_some(),
    }
}

fn read(content: Content, options: &ReadOptions) -> Result<Parsed> {
    let files = match content {
        Content::Stream(mut stream) => {
            Shapefile::gather(stream.read_whole(limits::DOCUMENT_BYTES)?, |extension| stream.beside(extension))
        }
        Content::Archive(archive) => {
            let name = only_shp(&archive).expect("it was recognised by that");
            let stem = &name[..name.len() - "shp".len()];
            Shapefile::gather(archive.extract(name)?, |extension| archive.extract(&format!("{stem}{extension}")).ok())
        }
    };
    features(&files, options).map(Parsed::Features)
}

fn word<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

pub fn features(files: &Shapefile, options: &ReadOptions) -> Result<Features> {
    let damaged = |record: usize| Error::new(format!("is cut off or damaged at shape {record}; fetch it again"));
    // Lengths are big-endian, and count 16-bit words.
    let length = |at: usize| word(&files.shapes, at).map(|bytes| 2 * u32::from_be_bytes(bytes) as usize);
    let end = length(24).filter(|&end| end <= files.shapes.len()).ok_or_else(|| damaged(1))?;
    let (mut shapes, mut at) = (Vec::new(), HEADER_BYTES);
    while at < end {
        let record = length(at + 4)
            .and_then(|length| files.shapes.get(at + 8..)?.get(..length))
            .ok_or_else(|| damaged(shapes.len() + 1))?;
        let shape = match word(record, 0).map(u32::from_le_bytes) {
            Some(0) => Some(Shape::None),
            Some(1 | 11 | 21) => point(record, 4).map(Shape::Point),
            // A layer that was promoted to multi-part has each point so.
            Some(8 | 18 | 28) if word(record, 36).map(u32::from_le_bytes) == Some(1) => {
                point(record, 40).map(Shape::Point)
            }
            Some(5 | 15 | 25) => rings(record).map(|rings| Shape::Area(nest(rings))),
            _ => {
                return Err(Error::new(
                    "holds lines or other shapes, and a place must be a polygon or a point; use another layer",
                ));
            }
        };
        shapes.push(shape.ok_or_else(|| damaged(shapes.len() + 1))?);
        at += 8 + record.len();
    }
    let no_table = || Error::new("has no .dbf beside it, which holds the ids; copy the two together");
    let (table, deleted) =
        dbase::read(files.table.as_ref().ok_or_else(no_table)?, files.code_page.as_deref(), options)?;
    if deleted.len() != shapes.len() {
        return Err(Error::new(format!(
            "has {} shapes, but its .dbf has {} rows; export both again",
            shapes.len(),
            deleted.len()
        )));
    }
    let shapes = shapes.into_iter().zip(deleted).filter(|entry| !entry.1).map(|entry| entry.0).collect();
    let crs = files.projection.as_ref().map(|text| Crs::new(&String::from_utf8_lossy(text))).unwrap_or_default();
    Ok(Features::new(table, shapes, crs))
}

fn point(record: &[u8], at: usize) -> Option<[f64; 2]> {
    Some([word(record, at)?, word(record, at + 8)?].map(f64::from_le_bytes))
}

fn rings(record: &[u8]) -> Option<Vec<Ring>> {
    let count = |at: usize| word(record, at).map(|bytes| u32::from_le_bytes(bytes) as usize);
    let (parts, points) = (count(36)?, count(40)?);
    let ring = |part: usize| {
        let (start, end) = (count(44 + 4 * part)?, if part + 1 < parts { count(48 + 4 * part)? } else { points });
        (start <= end).then_some(start..end)?.map(|at| point(record, 44 + 4 * parts + 16 * at)).collect()
    };
    (0..parts).map(ring).collect()
}

/// Outer rings run clockwise. Each hole goes to the latest outer ring whose box holds it.
fn nest(rings: Vec<Ring>) -> Outline {
    let mut outline: Outline = Vec::new();
    let mut boxes: Vec<[[f64; 2]; 2]> = Vec::new();
    for ring in rings.into_iter().filter(|ring| !ring.is_empty()) {
        let holds = |[low, high]: &[[f64; 2]; 2]| (0..2).all(|axis| (low[axis]..=high[axis]).contains(&ring[0][axis]));
        match boxes.iter().rev().take(1000).position(holds).filter(|_| signed_area(&ring) > 0.0) {
            Some(back) => outline[boxes.len() - 1 - back].push(ring),
            None => {
                boxes.push([f64::min, f64::max].map(|pick| {
                    ring.iter().fold(ring[0], |corner, point| [0, 1].map(|axis| pick(corner[axis], point[axis])))
                }));
                outline.push(vec![ring]);
            }
        }
    }
    outline
}
