//! What GraphML, GEXF and GML have in common: nodes with ids and attributes, and edges between ids.

use std::collections::BTreeMap;

use netplace::internal::Strings;

use super::Sink;
use super::cell::{all_distinct, is_like_a_weight, plain};
use super::sheet::Sheet;
use crate::wording::quoted;
use crate::{Error, Result};

/// Attributes past this many kinds are left out of the table, which has a cell for each node and kind.
const MOST_ATTRIBUTES: usize = 256;

pub(super) struct Node {
    pub(super) id: String,
    pub(super) line: u64,
    pub(super) attributes: BTreeMap<String, String>,
}

#[derive(Default)]
pub(super) struct Document {
    pub(super) nodes: Vec<Node>,
    /// For nodes that lack an attribute.
    pub(super) defaults: BTreeMap<String, String>,
    ends: Strings,
    /// The line of each edge, and its weight.
    edges: Vec<(u64, Option<Box<str>>)>,
    pub(super) default_weight: Option<String>,
    weight_name: Option<String>,
}

impl Document {
    pub(super) fn add_edge(&mut self, ends: [Option<&str>; 2], line: u64) -> Result<()> {
        for end in ends {
            self.ends.push(
                end.filter(|end| !end.is_empty())
                    .ok_or_else(|| Error::at(line, "an edge lacks its source or target; mend it"))?,
            );
        }
        self.edges.push((line, None));
        Ok(())
    }

    /// Whether `name` is the attribute of edges to keep.
    pub(super) fn is_weight(name: &str, sink: &Sink) -> bool {
        sink.request.weight.map_or(is_like_a_weight(name), |asked| name.eq_ignore_ascii_case(asked))
    }

    pub(super) fn weigh_last_edge(&mut self, name: &str, value: &str) {
        if self.weight_name.is_none() && value.trim().parse().is_ok_and(|weight: f64| weight != 1.0) {
            self.weight_name = Some(name.into());
        }
        if let Some(edge) = self.edges.last_mut() {
            edge.1 = Some(value.trim().into());
        }
    }

    /// Feeds the sink. Nodes go by the attribute `label` if all have one and no two the same, and else by their ids.
    pub(super) fn finish(self, label: Option<&str>, sink: &mut Sink) -> Result<()> {
        (sink.found.weights.are_named, sink.found.likely_weight) = (true, self.weight_name.clone());
        let labels = label.and_then(|label| {
            self.nodes.iter().map(|node| node.attributes.get(label).map(|text| text.trim())).collect::<Option<Vec<_>>>()
        });
        let labels = labels.filter(|labels| !labels.is_empty() && all_distinct(labels.iter().copied()));
        let mut by_id = BTreeMap::new();
        for (at, node) in self.nodes.iter().enumerate() {
            let name = labels.as_ref().map_or(&node.id[..], |labels| labels[at]);
            if node.id.is_empty() || by_id.insert(&node.id[..], name).is_some() {
                return Err(Error::at(
                    node.line,
                    format!("the node id {} is missing or used twice; give each node its own", quoted(&node.id)),
                ));
            }
            sink.node(name)?;
        }
        if let (Some(label), true) = (label, by_id.iter().any(|(id, name)| id != name)) {
            sink.found.notices.note(format!("nodes go by their {label}, not their id"));
        }
        for (at, (line, weight)) in self.edges.iter().enumerate() {
            let name = |end: usize| match (by_id.get(self.ends.get(2 * at + end)), self.ends.get(2 * at + end)) {
                (Some(&name), _) => Ok(name.into()),
                (None, id) if labels.is_none() => Ok(id.into()),
                (None, id) => Err(Error::at(
                    *line,
                    format!("an edge names the node {}, which is not declared; add it", quoted(id)),
                )),
            };
            sink.tie([name(0)?, name(1)?], weight.as_deref().or(self.default_weight.as_deref()), *line)?;
        }
        if sink.request.attributes {
            let kinds = self.nodes.iter().flat_map(|node| node.attributes.keys()).chain(self.defaults.keys());
            let kinds: std::collections::BTreeSet<&str> =
                kinds.map(String::as_str).filter(|kind| plain(kind) != "id").collect();
            let mut sheet = Sheet::with_header(["id"].iter().chain(kinds.iter().take(MOST_ATTRIBUTES)));
            for node in &self.nodes {
                let value = |&kind: &&str| {
                    node.attributes.get(kind).or(self.defaults.get(kind)).map_or("", |value| value.trim())
                };
                sheet.push(
                    node.line,
                    [by_id[&node.id[..]]].into_iter().chain(kinds.iter().take(MOST_ATTRIBUTES).map(value)),
                );
            }
            sink.found.attributes = Some(sheet);
        }
        Ok(())
    }
}
