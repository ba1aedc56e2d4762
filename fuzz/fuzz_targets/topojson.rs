#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| netplace_fuzz::read_map(bytes, "topojson"));
