//! Adjacency lists, as networkx writes them: a line has a node, and then any number of its neighbours.

use std::collections::BTreeSet;

use super::{Format, Head, Reader, Sink};
use crate::Result;
use crate::bytes::Text;
use crate::message;
use crate::options::Setting;

/// Known by its name or by networkx's heading.
pub(super) const DECLARED: Format = Format {
    name: "adjlist",
    also: &["adjacency"],
    settings: &[Setting::Encoding, Setting::Delimiter],
    reader: Reader::Graph { recognises: is_declared, read },
};
/// Known by its shape alone, which METIS shares and is asked about first.
pub(super) const RAGGED: Format = Format { reader: Reader::Graph { recognises: is_ragged, read }, ..DECLARED };

const SAMPLE_LINES: usize = 1000;

fn words<'a>(line: &'a str, delimiter: Option<&str>) -> Vec<&'a str> {
    let words: Vec<&str> = match delimiter {
        Some("tab" | "\\t") => line.split('\t').collect(),
        None | Some("space" | "whitespace" | " ") => line.split_whitespace().collect(),
        Some(sign) => line.split(sign).collect(),
    };
    words.into_iter().map(str::trim).filter(|word| !word.is_empty()).collect()
}

fn is_declared(head: &Head) -> bool {
    let has_heading = head.text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT "));
    // Braces mark the form with a line for each neighbour.
    (DECLARED.is_called(head.extension) || has_heading) && !head.text.contains('{')
}

/// The share of the neighbours that have a line of their own, or may have one further on.
fn share_of_nodes(rows: &[Vec<&str>], is_whole: bool) -> f64 {
    let firsts: BTreeSet<&str> = rows.iter().flat_map(|row| row.first()).map(|first| node(first)).collect();
    let neighbours = || rows.iter().flat_map(|row| row.iter().skip(1));
    let is_node = |word: &&&str| firsts.contains(**word) || !is_whole && word.parse::<u64>().is_ok();
    neighbours().filter(is_node).count() as f64 / neighbours().count().max(1) as f64
}

/// The delimiter under which most neighbours are nodes. White space is the last resort.
fn likeliest_delimiter(lines: &[&str]) -> Option<&'static str> {
    let signs = [(';', ";"), ('\t', "tab"), (',', ",")]
        .into_iter()
        .filter(|(sign, _)| lines.iter().any(|line| line.contains(*sign)));
    let fit = |&delimiter: &Option<&str>| {
        share_of_nodes(&lines.iter().map(|line| words(line, delimiter)).collect::<Vec<_>>(), false).to_bits()
    };
    [None].into_iter().chain(signs.map(|(_, name)| Some(name))).max_by_key(fit).flatten()
}

/// Lines of many lengths, each of which begins with another node, and whose other words are those nodes too.
fn is_ragged(head: &Head) -> bool {
    let lines: Vec<&str> = head.lines().take(if head.is_whole { usize::MAX } else { SAMPLE_LINES }).collect();
    let delimiter = likeliest_delimiter(&lines[..lines.len().min(SAMPLE_LINES)]);
    let (mut firsts, mut rows) = (BTreeSet::new(), Vec::new());
    for line in lines {
        let row = words(line, delimiter);
        let has_blanks = delimiter.is_some_and(|sign| sign != "tab" && row.len() != line.split(sign).count());
        if has_blanks || line.contains(['"', '{']) || !row.first().is_some_and(|first| firsts.insert(node(first))) {
            return false;
        }
        rows.push(row);
    }
    let widths: BTreeSet<usize> = rows.iter().map(Vec::len).collect();
    widths.len() >= 3 && share_of_nodes(&rows, head.is_whole) >= 0.9
}

/// Some writers put a colon after the node.
fn node(word: &str) -> &str {
    word.strip_suffix(':').filter(|rest| !rest.is_empty()).unwrap_or(word)
}

fn read(text: &mut Text, sink: &mut Sink) -> Result<()> {
    let lines: Vec<&str> =
        text.head().lines().filter(|line| !line.starts_with(['#', '%'])).take(SAMPLE_LINES).collect();
    let delimiter = sink.request.options.delimiter.as_deref().or(likeliest_delimiter(&lines));
    sink.found
        .notices
        .note(message!("read each line as a node and its neighbours; `--*format edgelist` reads it as one tie"));
    text.for_each_line(|line, text| {
        let row = words(text, delimiter);
        let Some((first, neighbours)) = row.split_first().filter(|_| !text.starts_with(['#', '%'])) else {
            return Ok(());
        };
        sink.node(node(first))?;
        for &neighbour in neighbours.iter().take_while(|word| **word != "#") {
            sink.tie([node(first).into(), neighbour.into()], None, line)?;
        }
        Ok(())
    })
}
