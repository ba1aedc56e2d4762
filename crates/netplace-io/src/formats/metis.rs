//! METIS: a header `nodes edges [format [weights]]`, and then one line of neighbours for each node.

use netplace::Label;

use super::graph::{cut_off, node_number, whole_number};
use super::{Format, Head, Reader, Sink};
use crate::bytes::Text;
use crate::message;
use crate::options::Setting;
use crate::{Error, Result};

pub(super) const FORMAT: Format = Format {
    name: "metis",
    also: &["graph"],
    settings: &[Setting::Encoding],
    reader: Reader::Graph { recognises, read },
};

/// An edge list of numbers starts the same way, so the shape of the lines must tell them apart.
fn recognises(head: &Head) -> bool {
    let words = head.first_words();
    if !(2..=4).contains(&words.len()) || words.iter().any(|word| word.parse::<u64>().is_err()) {
        return false;
    }
    let by_name = FORMAT.is_called(head.extension);
    let mut lines =
        head.text.lines().map(str::trim).filter(|line| !line.starts_with('%')).skip_while(|line| line.is_empty());
    let header: Vec<u64> = lines.next().unwrap_or("").split_whitespace().map_while(|word| word.parse().ok()).collect();
    let widths: Vec<usize> = lines.clone().map(|line| line.split_whitespace().count()).collect();
    let (&[nodes, edges, ..], true) =
        (&header[..], lines.flat_map(str::split_whitespace).all(|word| word.parse::<f64>().is_ok()))
    else {
        return false;
    };
    let unlike_the_header = widths.iter().filter(|&&width| width != header.len() && width > 0).count();
    let entries = widths.iter().sum::<usize>() as u64;
    let counts_agree = widths.len() as u64 >= nodes
        && widths.iter().skip(nodes as usize).all(|&width| width == 0)
        && (entries == edges.saturating_mul(2)
            || header.get(2).is_some_and(|&format| format > 0) && entries > edges.saturating_mul(2));
    match head.is_whole {
        true => {
            by_name && (counts_agree || unlike_the_header > 0) || counts_agree && unlike_the_header > 0 && nodes > 2
        }
        false => nodes >= widths.len() as u64 && (by_name || 2 * unlike_the_header > widths.len()),
    }
}

struct Header {
    nodes: u64,
    edges: u64,
    /// The words before the neighbours on each line: a size and weights.
    leading: u64,
    weighted: bool,
}

fn header(text: &str, line: u64) -> Result<Header> {
    let mut words = text.split_whitespace();
    let (nodes, edges) = (
        whole_number(words.next(), line, "the number of nodes")?,
        whole_number(words.next(), line, "the number of edges")?,
    );
    let format = whole_number(words.next().or(Some("0")), line, "the format")?;
    let weights = whole_number(words.next().or(Some("1")), line, "the number of weights")?.max(1);
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&format) {
        return Err(Error::at(
            line,
            message!("{} is not a METIS format code; if this is an edge list, give `--*format edgelist`", format),
        ));
    }
    Ok(Header {
        nodes,
        edges,
        leading: (format / 10 % 10 * weights).saturating_add(format / 100),
        weighted: format % 10 == 1,
    })
}

fn read(text: &mut Text, sink: &mut Sink) -> Result<()> {
    let (mut declared, mut node, mut ends, mut balance) = (None, 0, 0u64, 0u64);
    text.for_each_line(|line, text| {
        let Some(Header { nodes, leading, weighted, .. }) = declared.as_ref().filter(|_| !text.starts_with('%')) else {
            if !text.is_empty() && !text.starts_with('%') {
                declared = Some(header(text, line)?);
            }
            return Ok(());
        };
        if node == *nodes {
            let extra = || {
                Error::at(
                    line,
                    message!(
                        "is past the {} declared nodes; if this is an edge list, give `--*format edgelist`",
                        nodes
                    ),
                )
            };
            return if text.is_empty() { Ok(()) } else { Err(extra()) };
        }
        node += 1;
        let mut words = text.split_whitespace().skip(*leading as usize);
        while let Some(word) = words.next() {
            let other = node_number(Some(word), *nodes, line)?;
            let weight = weighted
                .then(|| words.next().ok_or_else(|| Error::at(line, "a neighbour lacks its weight; mend the line")))
                .transpose()?;
            // Each tie is listed from both ends, so one is enough, and the two must cancel in this sum.
            let mark = (node.min(other as u64) << 32 | node.max(other as u64))
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                .rotate_left(29)
                .wrapping_mul(31);
            if node <= other as u64 {
                sink.tie([Label::Integer(node as i64), Label::Integer(other)], weight, line)?;
            }
            balance = balance.wrapping_add(mark.wrapping_mul((other - node as i64).signum() as u64));
            ends += if node == other as u64 { 2 } else { 1 };
        }
        Ok(())
    })?;
    let Header { nodes, edges, .. } = declared.ok_or_else(super::empty)?;
    crate::limits::check_declared(nodes, sink.request.meter.bytes())?;
    // Editors trim the blank lines of last nodes that have no ties, so the count of edges is what vouches for the file.
    if ends / 2 != edges {
        return Err(cut_off(edges, ends / 2, "edges"));
    }
    if balance != 0 {
        return Err(Error::new("lists some tie from one end only, which METIS forbids; list each from both ends"));
    }
    sink.numbered_nodes(nodes)
}
