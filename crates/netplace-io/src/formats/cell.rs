//! What one cell of text can be, whatever its column: a number, no value, or a name.

use std::collections::{BTreeMap, BTreeSet};

/// Whether a cell says that there is no value.
pub fn is_missing(cell: &str) -> bool {
    ["", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", ".", "(x)"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}

/// pandas writes `7.0` for 7 in a column with gaps.
pub fn without_point_zero(cell: &str) -> &str {
    cell.strip_suffix(".0").unwrap_or(cell)
}

/// Whether a cell is one of two answers.
pub fn is_flag(cell: &str) -> bool {
    is_no(cell) || ["1", "1.0", "true", "t", "yes", "y"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn is_no(cell: &str) -> bool {
    ["0", "0.0", "false", "f", "no", "n"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell has a date or a time of day in it, or is a workbook's date.
pub fn is_time(cell: &str) -> bool {
    const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let digits_between = |word: &str, sign: char| -> Vec<usize> {
        word.split(sign)
            .map(|part| if part.bytes().all(|byte| byte.is_ascii_digit()) { part.len() } else { 0 })
            .collect()
    };
    let is_date = |word: &str, sign: char| match digits_between(word, sign)[..] {
        [4, 1..=2, 1..=2] | [1..=2, 1..=2, 4] => {
            word.split(sign).any(|part| part.parse().is_ok_and(|year: u16| (1500..=2200).contains(&year)))
        }
        [1..=2, 1..=2, 2] => sign == '/',
        _ => false,
    };
    let is_clock = |word: &str| {
        matches!(digits_between(word.split('.').next().unwrap_or(""), ':')[..], [1..=2, 2] | [1..=2, 2, 2])
    };
    let in_digits = |word: &str| is_clock(word) || ['-', '/', '.'].into_iter().any(|sign| is_date(word, sign));
    // A day, a month's name and a year: 05-Mar-20, or Mar 5, 2020.
    let in_words = || {
        let mut digits = cell.split(|c: char| !c.is_ascii_digit()).map(str::len).filter(|&length| length > 0);
        matches!([digits.next(), digits.next()], [Some(1..=2), Some(2 | 4)])
            && !cell.contains(['.', '_'])
            && has_word(cell, &MONTHS)
    };
    cell.strip_prefix("date ").is_some_and(is_number)
        || cell.starts_with(|c: char| c.is_ascii_digit()) && cell.split([' ', 'T']).any(in_digits)
        || in_words()
}

/// Whether a cell is one of the signs by which statistics offices withhold a number. Among labels they mean nothing.
pub fn is_withheld(cell: &str) -> bool {
    let sign = cell.trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
    let is_word = ["c", "d", "n", "s", "x", "z", "suppressed", "…"].iter().any(|word| sign.eq_ignore_ascii_case(word));
    let is_marks = !sign.is_empty() && sign.chars().all(|c| matches!(c, '.' | ':' | '*'));
    let is_bound = sign.strip_prefix('<').is_some_and(|bound| bound.trim().parse::<u32>().is_ok());
    is_word || is_marks || is_bound || without_flags(cell) == ":"
}

/// A number without the letters or marks that qualify it, as in `56787 p` and `120*`. Units, such as `5 k`, stay.
pub fn without_flags(cell: &str) -> &str {
    let are_flags =
        |letters: &str| letters.len() <= 3 && letters != "bn" && letters.chars().all(|c| "bcdefinprsuz".contains(c));
    match cell.rsplit_once(' ') {
        Some((number, letters)) if are_flags(letters) => number.trim_end(),
        _ if cell.starts_with(|c: char| c.is_ascii_digit()) => cell.trim_end_matches(['*', '†', '‡']).trim_end(),
        _ => cell,
    }
}

/// Whether a cell is a number under some convention.
pub fn is_number(cell: &str) -> bool {
    parse(cell, '.').or_else(|| parse(cell, ',')).is_some()
}

/// The value of `cell` if `decimal` is its decimal mark. Any other separator must stand between groups of digits.
pub fn parse(cell: &str, decimal: char) -> Option<f64> {
    let finite = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
    if let (Some(value), true) = (finite(cell), decimal == '.' || !cell.contains('.')) {
        return Some(value);
    }
    let cell = cell.trim().replace('−', "-");
    let (whole, fraction) =
        cell.split_once(decimal).map_or((&cell[..], None), |(whole, fraction)| (whole, Some(fraction)));
    let separator = |c: char| matches!(c, ',' | '.' | ' ' | '\u{A0}' | '\u{202F}' | '\u{2009}' | '\'' | '’' | '_');
    let groups: Vec<&str> = whole.trim_start_matches(['-', '+']).split(separator).collect();
    if let [first, middle @ .., last] = &groups[..] {
        // India groups by twos above the thousands.
        let even = middle.iter().all(|group| group.len() == 3)
            || first.len() < 3 && middle.iter().all(|group| group.len() == 2);
        let one_sign =
            whole.chars().filter(|&c| separator(c)).all(|c| whole.chars().find(|&c| separator(c)) == Some(c));
        let digits = groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
        if !((1..=3).contains(&first.len()) && !first.starts_with('0') && even && last.len() == 3 && one_sign && digits)
        {
            return None;
        }
    }
    finite(&format!(
        "{}{}",
        whole.replace(separator, ""),
        fraction.map(|fraction| format!(".{fraction}")).unwrap_or_default()
    ))
}

/// A number from a typed source, as text that no convention could misread.
pub fn unambiguous(value: f64) -> String {
    let text = if value.is_nan() { String::new() } else { value.to_string() };
    if parse(&text, ',').is_some_and(|other| other != value) { text + "0" } else { text }
}

/// Lower case, with letters and digits only.
pub fn plain(name: &str) -> String {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect::<String>()
        .replace("neighbour", "neighbor")
}

/// Whether one of these `words`, in lower case, stands in `name` between signs or digits.
pub fn has_word(name: &str, words: &[&str]) -> bool {
    name.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}

/// Whether each of these could name something: none is empty, and no two are the same.
pub fn all_distinct<'a>(mut labels: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = BTreeSet::new();
    labels.all(|label| !label.is_empty() && seen.insert(label))
}

/// The commonest value, the larger of equals, and how often it comes.
pub fn mode(values: impl IntoIterator<Item = usize>) -> (usize, usize) {
    let mut counts = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|&(value, count)| (count, value)).unwrap_or_default()
}

/// Whether a column holds R's or pandas' row numbers.
pub fn is_row_number(name: &str) -> bool {
    matches!(name, "" | "#" | "Unnamed: 0" | "...1" | "__index_level_0__" | "__null_dask_index__")
}

/// The usual names of a count of ties.
pub const WEIGHTS: &[&str] =
    &["ties", "weight", "flow", "flows", "count", "value", "n", "trips", "commuters", "workers", "total"];

/// Whether a column or an attribute of ties is, by its name, how strong or how long a contact is.
pub fn is_like_a_weight(name: &str) -> bool {
    let parts = ["weight", "duration", "strength", "intensity", "freq", "seconds", "minutes", "hours", "interactions"];
    let words = [
        "w",
        "wt",
        "count",
        "counts",
        "contacts",
        "calls",
        "messages",
        "meetings",
        "encounters",
        "dur",
        "secs",
        "mins",
        "hrs",
        "exposure",
        "prob",
        "probability",
    ];
    let wholes = ["beta", "rate", "times", "min", "days", "contacttime", "ncontacts"];
    parts.iter().any(|part| plain(name).contains(part))
        || has_word(name, &words)
        || WEIGHTS.iter().chain(&wholes).any(|whole| *whole == plain(name))
}
