#![no_main]

use netplace_io::bytes::Meter;
use netplace_io::formats::shapes::shapefile::{self, Shapefile};
use netplace_io::formats::{Opened, Parsed};
use netplace_io::options::ReadOptions;

// The first two bytes say where the .shp ends and the .dbf begins.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((cut, rest)) = bytes.split_first_chunk() else { return };
    let (shapes, table) = rest.split_at(rest.len().min(u16::from_le_bytes(*cut).into()));
    let files = Shapefile { shapes: shapes.into(), table: Some(table.into()), ..Shapefile::default() };
    let options = ReadOptions::default();
    let Ok(features) = shapefile::features(&files, &options) else { return };
    let opened = Opened { format: &shapefile::FORMAT, parsed: Parsed::Features(features) };
    _ = netplace_fuzz::place_map(opened, &options, None, &Meter::default());
});
