//! Pajek: `*Vertices`, and then any number of `*Edges`, `*Arcs`, `*Edgeslist`, `*Arcslist` and `*Matrix` sections.

use std::collections::BTreeMap;

use netplace::Label;

use super::cell::all_distinct;
use super::graph::{cut_off, node_number, whole_number};
use super::{Format, Head, Reader, Sink};
use crate::bytes::Text;
use crate::message;
use crate::options::Setting;
use crate::wording::quoted;
use crate::{Error, Result, limits};

pub(super) const FORMAT: Format = Format {
    name: "pajek",
    also: &["net", "paj"],
    settings: &[Setting::Encoding],
    reader: Reader::Graph { recognises, read },
};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    None,
    Vertices,
    Pairs,
    Lists,
    /// With the number of cells read.
    Matrix(u64),
    /// A partition or a vector of a project file.
    Ignored,
}

#[derive(Default)]
struct Vertices {
    count: Option<u64>,
    /// In a two-mode network, how many are of the first kind.
    first_mode: Option<u64>,
    labels: BTreeMap<i64, String>,
    /// Whether the labels name the nodes. Settled at the first tie.
    named: Option<bool>,
}

impl Vertices {
    /// The rows and columns of a matrix, and how many vertices come before its first column's.
    fn matrix(&self) -> [u64; 3] {
        let count = self.count.unwrap_or(0);
        self.first_mode.filter(|&rows| rows < count).map_or([count, count, 0], |rows| [rows, count - rows, rows])
    }

    fn settle(&mut self) -> bool {
        let usable =
            || Some(self.labels.len() as u64) == self.count && all_distinct(self.labels.values().map(String::as_str));
        let named = self.named.unwrap_or_else(usable);
        *self.named.insert(named)
    }

    fn tie(&mut self, ends: [i64; 2], weight: Option<&str>, line: u64, sink: &mut Sink) -> Result<()> {
        let named = self.settle();
        sink.tie(
            ends.map(|end| if named { self.labels[&end].as_str().into() } else { Label::Integer(end) }),
            weight,
            line,
        )
    }
}

fn recognises(head: &Head) -> bool {
    let first = head.first_words().first().map(|word| word.to_lowercase()).unwrap_or_default();
    first.starts_with("*vertices") || first.starts_with("*network")
}

fn read(text: &mut Text, sink: &mut Sink) -> Result<()> {
    let (mut section, mut vertices, mut in_arcs) = (Section::None, Vertices::default(), false);
    let close = |section: Section, [rows, columns, _]: [u64; 3]| match section {
        Section::Matrix(cells) if cells != rows.saturating_mul(columns) => {
            Err(cut_off(rows.saturating_mul(columns), cells, "cells"))
        }
        _ => Ok(()),
    };
    text.for_each_line(|line, text| {
        let (mut words, count) = (text.split_whitespace(), vertices.count.unwrap_or(0));
        let Some(first) = words.next().filter(|word| !word.starts_with(['%', '#'])) else { return Ok(()) };
        if let Some(name) = first.strip_prefix('*') {
            close(section, vertices.matrix())?;
            let name = name.to_lowercase();
            section = match (&name[..], vertices.count) {
                ("vertices", _) if section == Section::Ignored => Section::Ignored,
                ("network", None) => Section::None,
                ("vertices", None) => {
                    vertices.count = Some(whole_number(words.next(), line, "the number of vertices")?);
                    vertices.first_mode = words.next().and_then(|word| word.parse().ok()).filter(|&first| first > 0);
                    Section::Vertices
                }
                ("network" | "vertices", _) => {
                    return Err(Error::at(line, "a second network starts here; save each in a file of its own"));
                }
                ("edges" | "arcs", Some(_)) => Section::Pairs,
                ("edgeslist" | "arcslist", Some(_)) => Section::Lists,
                ("matrix", Some(_)) => Section::Matrix(0),
                ("partition" | "vector" | "permutation" | "cluster" | "hierarchy", _) => Section::Ignored,
                _ => {
                    return Err(Error::at(
                        line,
                        format!("{} is not a Pajek section, or comes before *Vertices; mend it", quoted(first)),
                    ));
                }
            };
            in_arcs = name.starts_with("arcs");
            return Ok(());
        }
        sink.found.directed |= in_arcs;
        match &mut section {
            Section::None => {
                return Err(Error::at(
                    line,
                    message!("Pajek data must follow a line *Vertices N; add it, or give `--*format`"),
                ));
            }
            Section::Ignored => {}
            Section::Vertices => {
                let (node, rest) = (node_number(Some(first), count, line)?, text[first.len()..].trim_start());
                let label = match rest.strip_prefix('"') {
                    Some(inside) => {
                        inside
                            .split_once('"')
                            .ok_or_else(|| Error::at(line, "a quote opens here and never closes; close it"))?
                            .0
                    }
                    None => words.next().unwrap_or(""),
                };
                // igraph writes a quote as a character reference.
                vertices.labels.insert(node, label.trim().replace("&#34;", "\""));
            }
            Section::Pairs => {
                // A relation's number may come first, as in `2: 1 5`.
                let first = if first.ends_with(':') { words.next() } else { Some(first) };
                let ends = [node_number(first, count, line)?, node_number(words.next(), count, line)?];
                vertices.tie(ends, words.next().filter(|word| word.parse::<f64>().is_ok()), line, sink)?;
            }
            Section::Lists => {
                let from = node_number(Some(first), count, line)?;
                for to in words {
                    {
                        vertices.tie(
                            [from, node_number(Some(to.trim_start_matches('-')), count, line)?],
                            None,
                            line,
                            sink,
                        )
                    }?;
                }
            }
            Section::Matrix(cells) => {
                let [rows, columns, before] = vertices.matrix();
                for word in text.split_whitespace() {
                    let value: f64 = word
                        .parse()
                        .map_err(|_| Error::at(line, format!("{} is not a number; mend it", quoted(word))))?;
                    if cells.checked_div(columns).is_none_or(|row| row >= rows) {
                        return Err(Error::at(
                            line,
                            "the matrix has more cells than its vertices allow; mend it or the count",
                        ));
                    }
                    if value != 0.0 {
                        vertices.tie(
                            [*cells / columns, before + *cells % columns].map(|at| at as i64 + 1),
                            Some(word),
                            line,
                            sink,
                        )?;
                    }
                    *cells += 1;
                }
            }
        }
        Ok(())
    })?;
    let count =
        vertices.count.ok_or_else(|| Error::new(message!("has no line *Vertices N; add it, or give `--*format`")))?;
    limits::check_declared(count, sink.request.meter.bytes())?;
    close(section, vertices.matrix())?;
    if section == Section::Vertices && (1..count).contains(&(vertices.labels.len() as u64)) {
        return Err(cut_off(count, vertices.labels.len() as u64, "vertices"));
    }
    if vertices.settle() {
        return vertices.labels.values().try_for_each(|label| sink.node(label));
    }
    if vertices.labels.values().any(|label| !label.is_empty()) {
        sink.found.notices.note("some vertices have no label or share one, so all go by their numbers");
    }
    sink.numbered_nodes(count)
}
