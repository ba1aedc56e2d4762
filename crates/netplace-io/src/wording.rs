//! Numbers and lists as messages show them.

use std::fmt::Display;

/// `1234567` as `1,234,567`.
pub fn count(number: impl Display) -> String {
    let mut text = number.to_string();
    let (start, mut at) = (usize::from(text.starts_with('-')), text.find('.').unwrap_or(text.len()));
    while at > start + 3 {
        at -= 3;
        text.insert(at, ',');
    }
    text
}

/// `3 ties`, `1 tie`.
pub fn plural(number: impl Display, noun: &str) -> String {
    let number = count(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// Three significant digits, or all those before the point.
pub fn rounded(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-4 {
        return format!("{value:.2e}").replace(".00e", "e");
    }
    let decimals = if value == 0.0 { 0 } else { (2 - value.abs().log10().floor() as i32).max(0) as usize };
    let text = format!("{:.decimals$}", value + 0.0);
    count(if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text })
}

/// `3.6 million` for many, and else as [`rounded`].
pub fn in_words(value: f64) -> String {
    let large = [(1e9, "billion"), (1e6, "million")].into_iter().find(|&(unit, _)| value >= unit);
    large.map_or_else(
        || rounded(value),
        |(unit, word)| format!("{} {word}", rounded((10.0 * value / unit).round() / 10.0)),
    )
}

pub fn percent(share: f64) -> String {
    format!("{}%", rounded(if share.abs() < 5e-7 { 0.0 } else { 100.0 * share }))
}

/// q as people write it.
pub fn show_q(q: f64) -> String {
    if q > 0.0 && q < 1e-4 { format!("{q:e}") } else { q.to_string() }
}

/// A size as `--max-memory` takes it, rounded up.
pub fn size(bytes: u64) -> String {
    match bytes.div_ceil(1 << 20) {
        megabytes @ ..10_240 => format!("{megabytes}M"),
        megabytes => format!("{}G", megabytes.div_ceil(1024)),
    }
}

/// A user's text, quoted, shortened, and with nothing in it that a terminal would act on.
pub fn quoted(text: &str) -> String {
    let escaped = |c: char| if c.is_control() || c == '"' { c.escape_default().to_string() } else { c.into() };
    let shown: String = text.chars().take(60).map(escaped).collect();
    format!("\"{shown}{}\"", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// The first few of a list, and how many more there are. An item that a reader could take for a flag is quoted.
pub fn some<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let mut items = items.into_iter();
    let show = |item: T| match item.to_string() {
        text if text.contains("--") || text.contains('"') => quoted(&text),
        text => text.replace(char::is_control, " "),
    };
    let shown: Vec<String> = items.by_ref().take(12).map(show).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), count(more)),
    }
}
