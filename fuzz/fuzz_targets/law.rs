#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(law) = text.parse::<netplace::Law>() {
        assert_eq!(law.to_string().parse::<netplace::Law>().ok(), Some(law));
    }
    _ = netplace_io::geometry::Crs::new(text);
});
