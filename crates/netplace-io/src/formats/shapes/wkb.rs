//! Well-known binary, in ISO's form and in PostGIS's.
//!
//! Read here because every count must be checked against the bytes at hand before memory is set aside for it.

use super::NOT_A_PLACE;
use crate::geometry::{Point, Ring, Shape};

const DAMAGED: &str = "is cut off or damaged; export it again";
pub(super) const CURVED: &str = "is of a curved type; make it polygons, as ogr2ogr does with -nlt CONVERT_TO_LINEAR";
const MOST_NESTING: usize = 16;
/// PostGIS's flags in the type of a geometry.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

type Parsed<T> = Result<T, &'static str>;

/// The error ends a sentence about the geometry.
pub fn shape(bytes: &[u8]) -> Parsed<Shape> {
    Cursor { rest: bytes, is_little_endian: true, dimensions: 2 }.geometry(0)
}

/// The EPSG code that PostGIS puts after the type.
pub(super) fn srid(bytes: &[u8]) -> Option<u32> {
    let (&order, rest) = bytes.split_first()?;
    let mut cursor = Cursor { rest, is_little_endian: order == 1, dimensions: 2 };
    let (code, srid) = (u32::from_le_bytes(cursor.word().ok()?), u32::from_le_bytes(cursor.word().ok()?));
    (code & HAS_SRID != 0 && srid != 0).then_some(srid)
}

struct Cursor<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
    dimensions: u32,
}

impl Cursor<'_> {
    /// The next word, least significant byte first.
    fn word<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        let (&(mut word), rest) = self.rest.split_first_chunk::<N>().ok_or(DAMAGED)?;
        self.rest = rest;
        if !self.is_little_endian {
            word.reverse();
        }
        Ok(word)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let count = u32::from_le_bytes(self.word()?);
        let mut items = Vec::new();
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn point(&mut self) -> Parsed<Point> {
        let point = [self.word()?, self.word()?].map(f64::from_le_bytes);
        for _ in 2..self.dimensions {
            self.word::<8>()?;
        }
        Ok(point)
    }

    fn ring(&mut self) -> Parsed<Ring> {
        self.list(Self::point)
    }

    fn geometry(&mut self, depth: usize) -> Parsed<Shape> {
        self.is_little_endian = match self.word()? {
            [order @ (0 | 1)] if depth < MOST_NESTING => order == 1,
            _ => return Err(DAMAGED),
        };
        let code = u32::from_le_bytes(self.word()?);
        if code & HAS_SRID != 0 {
            self.word::<4>()?;
        }
        // ISO adds 1000 for heights, 2000 for measures and 3000 for both.
        let (thousands, kind) = ((code & 0xFFFF) / 1000, (code & 0xFFFF) % 1000);
        self.dimensions = 2 + thousands.count_ones() + (code & (HAS_Z | HAS_M)).count_ones();
        match kind {
            1 => self.point().map(|point| if point[0].is_nan() { Shape::None } else { Shape::Point(point) }),
            // Clipping leaves stray lines beside the polygons.
            2 if depth > 0 => self.ring().map(|_| Shape::None),
            3 => {
                self.list(Self::ring).map(|rings| if rings.is_empty() { Shape::None } else { Shape::Area(vec![rings]) })
            }
            5 if depth == 0 => Err(NOT_A_PLACE),
            // 12 is a multisurface, whose parts may all be plain polygons.
            4..=7 | 12 => Shape::of_parts(self.list(|cursor| cursor.geometry(depth + 1))?).ok_or(NOT_A_PLACE),
            8..=11 => Err(CURVED),
            _ => Err(NOT_A_PLACE),
        }
    }
}
