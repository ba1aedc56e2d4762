//! Bounds that keep a damaged or hostile file from taking the machine's memory. Each is far above real use.

use crate::wording::count;
use crate::{Error, Result};

pub const LINE_BYTES: usize = 64 << 20;
/// For formats that are read whole: XML, GML, JSON, xlsx, shapefiles, matrices and tables.
pub const DOCUMENT_BYTES: usize = 4 << 30;
/// SQLite holds no more in one piece of memory.
pub const DATABASE_BYTES: usize = 2000 << 20;
/// The 65,536 rows of an `.xls` need far less.
pub const OLD_WORKBOOK_BYTES: usize = 256 << 20;
pub const NESTING: usize = 128;
pub const COLUMNS: usize = 100_000;

/// Refuses a file that is read whole, if it has more `bytes` than its format may.
pub fn check_size(bytes: u64, most: usize) -> Result<()> {
    if bytes <= most as u64 {
        return Ok(());
    }
    Err(Error::new(format!(
        "is over {} MiB, the limit for this format; save ties as an edge list or as Parquet, and simplify shapes",
        count(most >> 20)
    )))
}

/// How far `packed` bytes may expand.
pub fn unpacked_bytes(packed: u64) -> u64 {
    (256 << 20) + 400 * packed
}

/// A header may declare nodes that no line mentions, but not many more than the file has bytes.
pub fn check_declared(nodes: u64, file_bytes: u64) -> Result<()> {
    let most = (1_000_000 + 10 * file_bytes).min(i32::MAX as u64);
    if nodes <= most {
        return Ok(());
    }
    Err(Error::new(format!(
        "declares {} nodes, but a file of {} bytes may declare at most {}; correct the count",
        count(nodes),
        count(file_bytes),
        count(most)
    )))
}
