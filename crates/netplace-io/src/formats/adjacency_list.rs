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

/// Lines of many lengths, each of which begins with another node, and whose other words are those nodes too.
fn is_ragged(head: &Head) -> bool {
    let most = if head.is_whole { usize::MAX } else { SAMPLE_LINES };
    let has_commas = head.lines().any(|line| line.contains(','));
    let mut firsts = BTreeSet::new();
    let mut rows = Vec::new();
    for line in head.lines().take(most) {
        let row = words(line, has_commas.then_some(","));
        let has_blanks = has_commas && row.len() != line.split(',').count();
        if has_blanks
            || has_commas && line.contains(' ')
            || line.contains([';', '"', '{'])
            || !firsts.insert(node(row[0]))
        {
            return false;
        }
        rows.push(row);
    }
    let neighbours = || rows.iter().flat_map(|row| &row[1..]);
    let is_node = |word: &&&str| firsts.contains(**word) || !head.is_whole && word.parse::<u64>().is_ok();
    let widths: BTreeSet<usize> = rows.iter().map(Vec::len).collect();
    widths.len() >= 3 && 10 * neighbours().filter(is_node).count() >= 9 * neighbours().count()
}

/// Some writers put a colon after the node.
fn node(word: &str) -> &str {
    word.strip_suffix(':').filter(|rest| !rest.is_empty()).unwrap_or(word)
}

fn read(text: &mut Text, sink: &mut Sink) -> Result<()> {
    let is_split_by =
        |sign: char| text.head().lines().filter(|line| !line.starts_with('#')).any(|line| line.contains(sign));
    let guess = [(',', ","), ('\t', "tab")].into_iter().find(|(sign, _)| is_split_by(*sign) && !is_split_by(' '));
    let delimiter = sink.request.options.delimiter.as_deref().or(guess.map(|(_, name)| name));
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
