//! Files that are known and not read, each with its way out.

use crate::{Error, Result};

const CONVERT: &str = "convert it to a GeoPackage, as ogr2ogr does";

pub(super) fn refuse_binary(start: &[u8]) -> Result<()> {
    let (what, way_out) = match start {
        _ if start.starts_with(b"ARROW1\0") => ("a Feather file", "save it as Parquet"),
        [b'B', b'Z', b'h', _, 0x31, 0x41, ..] | [0xFD, b'7', b'z', b'X', b'Z', ..] => {
            ("compressed with bzip2 or xz", "decompress it, or pipe it in and name the file -")
        }
        [b'f', b'g', b'b', 3, ..] => ("a FlatGeobuf file", CONVERT),
        _ if start.starts_with(b"!table") => ("a MapInfo table", CONVERT),
        _ if start.get(257..262) == Some(b"ustar") => ("a tar archive", "unpack it and name the file inside"),
        _ => return Ok(()),
    };
    Err(Error::new(format!("is {what}, which netplace does not read; {way_out}")))
}

/// Refuses what is often saved by mistake in place of a table.
pub(super) fn refuse_markup(head: &str) -> Result<()> {
    let start: String = head.trim_start().chars().take(400).collect::<String>().to_lowercase();
    let cause = if start.starts_with('<')
        && ["<!doctype html", "<html", "<head", "<body"].iter().any(|tag| start.contains(tag))
    {
        "is a web page, not data: probably an error page from a failed download; fetch the raw file again"
    } else if start.starts_with("version https://git-lfs") {
        "is a Git LFS pointer, not the data; run git lfs pull"
    } else if start.starts_with("```") {
        "is wrapped in a Markdown code fence; take out the lines of backticks"
    } else if start.starts_with("<?xml") && start.contains("opengis.net/gml") {
        "is Geography Markup Language, which netplace does not read; convert it to a GeoPackage, as ogr2ogr does"
    } else if start.starts_with("<?xml") {
        "is XML, but not GraphML, GEXF or KML: perhaps an error message from a failed download; check the file"
    } else if start.starts_with("404: not found") || start.starts_with("404 not found") {
        "is an error message from a failed download; fetch the file again"
    } else {
        return Ok(());
    };
    Err(Error::new(cause))
}
