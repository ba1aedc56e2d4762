//! What the fuzz targets share. Any error is fine; a panic, a hang or a great allocation is not.

use std::io::Cursor;

use netplace::{Monitor, Network};
use netplace_io::Result;
use netplace_io::bytes::{self, Content, Meter};
use netplace_io::collect::{Budget, Collector, Stored};
use netplace_io::formats::sheet::Sheet;
use netplace_io::formats::{self, Found, Opened, Request};
use netplace_io::joining::assemble;
use netplace_io::meaning::map::Draft;
use netplace_io::meaning::{Tabled, ties};
use netplace_io::options::{MapOptions, ReadOptions, Unmatched};
use netplace_io::origin::Origin;
use netplace_io::place_map::PlaceMap;

fn open(bytes: &[u8], meter: &Meter) -> Result<Content> {
    bytes::open_reader(Box::new(Cursor::new(bytes.to_vec())), meter)
}

/// Reads `bytes` as a map: as `format` or as whatever they seem to be, and with or without weights, by their length.
pub fn read_map(bytes: &[u8], format: &str) {
    let meter = Meter::default();
    let options = ReadOptions { format: (bytes.len() % 2 == 0).then(|| format.into()), ..ReadOptions::default() };
    let weight = (bytes.len() % 5 == 0).then_some("weight");
    _ = open(bytes, &meter)
        .and_then(|content| place_map(formats::open(content, "", &options)?, &options, weight, &meter));
}

pub fn place_map(opened: Opened, options: &ReadOptions, weight: Option<&str>, meter: &Meter) -> Result<PlaceMap> {
    let (budget, monitor) = (Budget::unlimited(), Monitor::default());
    let collector = Collector::new(0, &budget, &monitor);
    let found = ties::read(opened, Request { options, weight, attributes: true, meter }, &collector)?;
    let (Stored::Memory(network), dropped) = collector.finish(&mut Default::default())? else {
        unreachable!("the budget is unlimited")
    };
    let map = MapOptions { border_weight: weight.map(String::from), ..MapOptions::default() };
    assemble(Draft::new((network, dropped), found, Origin::default(), &map, options, "--")?, None, &map, "--")
}

pub fn sheet(bytes: &[u8]) -> Result<Sheet> {
    formats::table(open(bytes, &Meter::default())?, &ReadOptions::default())
}

pub fn small_map() -> Network {
    Network::from_ties([("1", "2"), ("2", "03"), ("03", "a")])
}

pub fn small_place_map() -> PlaceMap {
    let (map, options) = (MapOptions::default(), ReadOptions::default());
    let draft =
        Draft::new((small_map(), Default::default()), Found::default(), Origin::default(), &map, &options, "--");
    draft.and_then(|draft| assemble(draft, None, &map, "--")).expect("the map is sound")
}

pub fn join_places(bytes: &[u8]) -> Result<PlaceMap> {
    let options = ReadOptions::default();
    let map =
        MapOptions { unmatched: Some([Unmatched::Keep, Unmatched::Drop][bytes.len() % 2]), ..MapOptions::default() };
    let draft =
        Draft::new((small_map(), Default::default()), Found::default(), Origin::default(), &map, &options, "--")?;
    assemble(
        draft,
        Some(Tabled { sheet: sheet(bytes)?, origin: Origin::default(), options, flag_prefix: "--" }),
        &map,
        "--",
    )
}
