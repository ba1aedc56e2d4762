#![no_main]

use netplace_io::joining::{Homes, observed_ties};
use netplace_io::meaning::lists;
use netplace_io::options::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(sheet) = netplace_fuzz::sheet(bytes) else { return };
    let (map, options, notices) = (netplace_fuzz::small_map(), ReadOptions::default(), &mut Default::default());
    let places = netplace::Places::new(map.clone(), vec![1.0; map.node_count()]).expect("the map is sound");
    _ = observed_ties(&sheet, &places, &options, true, notices);
    _ = lists::nodes(sheet.clone(), &options, notices);
    _ = lists::degrees(sheet.clone(), &options, notices);
    if let Ok(homes) = Homes::read(sheet, map.labels(), &options, true, notices) {
        _ = (homes.of(map.labels(), true, notices), homes.followings());
    }
});
