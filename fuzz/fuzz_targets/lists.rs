#![no_main]

use netplace_io::joining::{Homes, carried, observed_ties};
use netplace_io::meaning::{lists, survey};
use netplace_io::options::{ReadOptions, Unmatched};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(sheet) = netplace_fuzz::sheet(bytes) else { return };
    let (map, options, notices) = (netplace_fuzz::small_place_map(), ReadOptions::default(), &mut Default::default());
    let drop = Some(Unmatched::Drop);
    _ = observed_ties(&sheet, &map, &options, drop, notices);
    _ = carried::of_ties(&sheet, map.borders(), None, &options, notices);
    _ = survey::of_ties(&sheet, &options);
    _ = survey::of_places(sheet.clone(), &Default::default(), &options, notices);
    _ = lists::NodeList::read(sheet.clone(), &options, notices);
    _ = lists::degrees(sheet.clone(), &options, notices);
    if let Ok(homes) = Homes::read(sheet, &map, &options, drop, notices) {
        _ = (homes.of(map.borders().labels(), drop, notices), homes.followings());
    }
});
