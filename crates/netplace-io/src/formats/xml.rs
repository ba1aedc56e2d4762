//! GraphML and GEXF, under any namespace or none. Nested graphs are flattened.
//!
//! Only the five built-in entities and character references are expanded, and nothing outside the file is loaded.

use std::collections::BTreeMap;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::document::{Document, Node};
use super::{Format, Head, Reader, Sink};
use crate::bytes::Text;
use crate::options::Setting;
use crate::wording::quoted;
use crate::{Error, Result, limits};

pub(super) const GRAPHML: Format = Format {
    name: "graphml",
    also: &[],
    settings: &[Setting::Encoding],
    reader: Reader::Graph { recognises: |head| has_root(head, "graphml"), read },
};
pub(super) const GEXF: Format = Format {
    name: "gexf",
    also: &[],
    settings: &[Setting::Encoding],
    reader: Reader::Graph { recognises: |head| has_root(head, "gexf"), read },
};

/// Whether the text is XML whose root element has this name.
pub(super) fn has_root(head: &Head, name: &str) -> bool {
    if !head.text.starts_with('<') {
        return false;
    }
    let mut reader = quick_xml::Reader::from_str(head.text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                return root.local_name().as_ref().eq_ignore_ascii_case(name);
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

/// What an open element is.
#[derive(Clone, PartialEq)]
enum Open {
    Graph,
    Node(usize),
    Edge,
    /// The declaration of an attribute: its name, and whether edges have it and whether nodes do.
    Key(String, [bool; 2]),
    /// GEXF's list of declarations, and whether they are for edges.
    Keys(bool),
    /// A value of the named attribute, or with no name the default of the enclosing declaration.
    Value(Option<String>),
    Other,
}

#[derive(Default)]
struct Parser {
    document: Document,
    open: Vec<Open>,
    /// The name of each declared attribute, by whether it is for edges and its id.
    keys: BTreeMap<(bool, String), String>,
    value: String,
    graphs: usize,
}

fn read(text: &mut Text, sink: &mut Sink) -> Result<()> {
    let source = text.whole()?;
    let mut reader = quick_xml::Reader::from_str(&source);
    reader.config_mut().expand_empty_elements = true;
    let (mut parser, mut line, mut counted) = (Parser::default(), 1, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, source.len());
        line += memchr::memchr_iter(b'\n', &source.as_bytes()[counted..position]).count() as u64;
        counted = position;
        let in_value = matches!(parser.open.last(), Some(Open::Value(_)));
        match reader.read_event().map_err(|error| malformed(line, error))? {
            Event::Start(element) => parser.start(&element, line, sink)?,
            Event::End(_) => parser.end(sink),
            Event::Text(text) if in_value => parser.value.push_str(&text.xml10_content()),
            Event::CData(text) if in_value => parser.value.push_str(&text),
            Event::GeneralRef(name) if in_value => {
                parser.value.push_str(
                    &quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(|error| malformed(line, error))?,
                );
            }
            Event::Eof if parser.open.is_empty() && parser.graphs > 0 => break,
            Event::Eof => return Err(Error::at(line, "ends before its graph does; if it is cut off, fetch it again")),
            _ => {}
        }
    }
    // igraph numbers the nodes n0, n1, … and keeps their names in an attribute.
    let numbered = parser.document.nodes.iter().enumerate().all(|(at, node)| node.id == format!("n{at}"));
    parser.document.finish(numbered.then_some("name"), sink)
}

pub(super) fn malformed(line: u64, cause: impl std::fmt::Display) -> Error {
    Error::at(
        line,
        format!(
            "is not well-formed XML, or uses an entity of its own ({}); mend it, or export it again",
            quoted(&cause.to_string())
        ),
    )
}

impl Parser {
    fn start(&mut self, element: &BytesStart, line: u64, sink: &mut Sink) -> Result<()> {
        if self.open.len() >= limits::NESTING {
            return Err(Error::at(line, "nests elements more than 128 deep; export it again without nested graphs"));
        }
        let mut attributes = BTreeMap::new();
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(line, error))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| malformed(line, error))?;
            attributes.insert(attribute.key.0.rsplit(':').next().unwrap_or(""), value.into_owned());
        }
        let get = |name: &str| attributes.get(name).map(String::as_str);
        let owner =
            self.open.iter().rev().find(|open| matches!(open, Open::Node(_) | Open::Edge | Open::Graph)).cloned();
        let key_name =
            |id: &str| self.keys.get(&(owner == Some(Open::Edge), id.into())).map_or(id, String::as_str).to_owned();
        let inside_value = self.open.iter().any(|open| matches!(open, Open::Value(_)));
        let opened = match element.local_name().as_ref() {
            _ if inside_value => Open::Other,
            "graph" => {
                self.graphs += usize::from(owner.is_none());
                if self.graphs > 1 {
                    return Err(Error::at(line, "a second graph starts here; save each graph in a file of its own"));
                }
                sink.found.directed |= get("edgedefault").or(get("defaultedgetype")) == Some("directed");
                Open::Graph
            }
            "node" => {
                let attributes = get("label").map(|label| ("label".into(), label.into())).into_iter().collect();
                self.document.nodes.push(Node { id: get("id").unwrap_or("").into(), line, attributes });
                Open::Node(self.document.nodes.len() - 1)
            }
            "edge" => {
                self.document.add_edge([get("source"), get("target")], line)?;
                sink.found.directed |= get("directed") == Some("true") || get("type") == Some("directed");
                if let Some(weight) = get("weight") {
                    self.set(Some(&Open::Edge), "weight", weight, sink);
                }
                Open::Edge
            }
            "gexf" => {
                // Its edges weigh 1 unless they say otherwise.
                if sink.request.weight.is_some() && Document::is_weight("weight", sink) {
                    self.document.default_weight = Some("1".into());
                }
                Open::Other
            }
            "hyperedge" => {
                return Err(Error::at(
                    line,
                    "has a hyperedge, and the model knows only ties of two; replace it by edges",
                ));
            }
            "attributes" => Open::Keys(get("class") == Some("edge")),
            "key" | "attribute" => {
                let (id, target) = (get("id").unwrap_or(""), get("for").unwrap_or("all"));
                let name = get("attr.name").or(get("title")).unwrap_or(id);
                let users = match self.open.last() {
                    Some(&Open::Keys(edges)) => [edges, !edges],
                    _ => ["edge", "node"].map(|user| target == user || target == "all"),
                };
                self.keys.extend(
                    [true, false]
                        .into_iter()
                        .zip(users)
                        .filter(|entry| entry.1)
                        .map(|(edges, _)| ((edges, id.into()), name.into())),
                );
                Open::Key(name.into(), users)
            }
            "default" => Open::Value(None),
            "data" => Open::Value(Some(key_name(get("key").unwrap_or("")))),
            "attvalue" => {
                let name = key_name(get("for").or(get("id")).unwrap_or(""));
                self.set(owner.as_ref(), &name, get("value").unwrap_or(""), sink);
                Open::Other
            }
            _ => Open::Other,
        };
        self.open.push(opened);
        Ok(())
    }

    fn end(&mut self, sink: &Sink) {
        let Some(Open::Value(name)) = self.open.pop() else { return };
        let value = std::mem::take(&mut self.value);
        match (name, self.open.last().cloned()) {
            (Some(name), owner) => self.set(owner.as_ref(), &name, &value, sink),
            (None, Some(Open::Key(name, [edges, nodes]))) => {
                if edges && Document::is_weight(&name, sink) {
                    self.document.default_weight = Some(value.trim().into());
                }
                self.document.defaults.extend(nodes.then_some((name, value)));
            }
            _ => {}
        }
    }

    fn set(&mut self, owner: Option<&Open>, name: &str, value: &str, sink: &Sink) {
        match owner {
            Some(&Open::Node(node)) if sink.request.attributes || name == "name" => {
                self.document.nodes[node].attributes.insert(name.into(), value.into());
            }
            Some(Open::Edge) if Document::is_weight(name, sink) => self.document.weigh_last_edge(name, value),
            _ => {}
        }
    }
}
