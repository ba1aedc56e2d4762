#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(netplace_io::formats::shapes::wkb::shape(bytes)));
