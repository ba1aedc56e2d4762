//! Keeps labels from being run as spreadsheet formulas, and takes that protection off again.

/// Whether a spreadsheet would evaluate `text`, or `text` is a protected form of something that it would.
pub fn needs_apostrophe(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    match bare.as_bytes().first() {
        Some(b'=' | b'\t' | b'\r') => true,
        Some(b'+' | b'-') => bare.len() > 1 && bare.parse::<f64>().is_err(),
        Some(b'@') => bare.contains(['(', '|', '!']),
        _ => false,
    }
}

/// The label behind a protecting apostrophe, or behind `="007"`, which is how spreadsheet users keep leading zeros.
pub fn unprotected(text: &str) -> &str {
    match text.as_bytes() {
        [b'\'', ..] if needs_apostrophe(text) => &text[1..],
        [b'=', b'"', digits @ .., b'"'] if digits.iter().all(u8::is_ascii_digit) => &text[2..text.len() - 1],
        _ => text,
    }
}
