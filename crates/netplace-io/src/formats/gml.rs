//! GML: nested lists of keys and values.

use std::collections::BTreeMap;

use super::document::{Document, Node};
use super::{Format, Head, Reader, Sink};
use crate::bytes::Text;
use crate::options::Setting;
use crate::wording::quoted;
use crate::{Error, Result, limits};

pub(super) const FORMAT: Format =
    Format { name: "gml", also: &[], settings: &[Setting::Encoding], reader: Reader::Graph { recognises, read } };

#[derive(Debug, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
}

struct Tokens<'a> {
    rest: &'a str,
    line: u64,
}

impl<'a> Tokens<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        (self.rest, self.line) = (rest, self.line + taken.matches('\n').count() as u64);
        taken
    }

    fn next(&mut self) -> Result<Option<Token<'a>>> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let length = match self.rest.chars().next() {
                None => return Ok(None),
                Some('[' | ']') => 1,
                Some('#') => self.rest.find('\n').unwrap_or(self.rest.len()),
                Some('"') => {
                    2 + self.rest[1..]
                        .find('"')
                        .ok_or_else(|| Error::at(self.line, "a quote opens here and never closes; close it"))?
                }
                Some(_) => self
                    .rest
                    .find(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"'))
                    .unwrap_or(self.rest.len()),
            };
            return Ok(Some(match self.take(length) {
                "[" => Token::Open,
                "]" => Token::Close,
                comment if comment.starts_with('#') => continue,
                text if text.starts_with('"') => Token::Quoted(&text[1..text.len() - 1]),
                word => Token::Word(word),
            }));
        }
    }
}

/// Whether `graph [` comes after at most a few keys with their values.
fn recognises(head: &Head) -> bool {
    let mut tokens = Tokens { rest: head.text, line: 1 };
    (0..8).any(|_| matches!((tokens.next(), tokens.next()), (Ok(Some(Token::Word("graph"))), Ok(Some(Token::Open)))))
}

fn read(text: &mut Text, sink: &mut Sink) -> Result<()> {
    let source = text.whole()?;
    let mut tokens = Tokens { rest: &source, line: 1 };
    let (mut document, mut path, mut graphs) = (Document::default(), Vec::new(), 0);
    let (mut values, mut start_line) = (BTreeMap::<String, String>::new(), 0);
    while let Some(token) = tokens.next()? {
        let line = tokens.line;
        let key = match (token, &path[..]) {
            (Token::Word(key), _) => key,
            (Token::Close, ["graph", "node"]) => {
                let id = values.remove("id").unwrap_or_default();
                values.retain(|key, _| sink.request.attributes || key == "label" || key == "name");
                document.nodes.push(Node { id, line: start_line, attributes: std::mem::take(&mut values) });
                path.pop();
                continue;
            }
            (Token::Close, ["graph", "edge"]) => {
                document.add_edge(["source", "target"].map(|end| values.get(end).map(String::as_str)), start_line)?;
                let weights = std::mem::take(&mut values).into_iter().filter(|(key, _)| Document::is_weight(key, sink));
                for (name, weight) in weights {
                    document.weigh_last_edge(&name, &weight);
                }
                path.pop();
                continue;
            }
            (Token::Close, [_, ..]) => {
                path.pop();
                continue;
            }
            _ => return Err(Error::at(line, "a key is missing here, or a bracket is one too many; mend the line")),
        };
        let value = match tokens.next()? {
            // Ids are integers, so 01 is 1.
            Some(Token::Word(word)) if matches!(key, "id" | "source" | "target") => {
                word.parse::<i64>().map_or(word.into(), |id| id.to_string().into())
            }
            Some(Token::Word(word)) => word.into(),
            Some(Token::Quoted(text)) => html_escape::decode_html_entities(text),
            Some(Token::Open) if path.len() < limits::NESTING => {
                path.push(key);
                graphs += usize::from(path == ["graph"]);
                if graphs > 1 {
                    return Err(Error::at(line, "a second graph starts here; save each graph in a file of its own"));
                }
                start_line = if path.len() == 2 { line } else { start_line };
                continue;
            }
            Some(Token::Open) => return Err(Error::at(line, "nests lists more than 128 deep; export it again")),
            _ => {
                return Err(Error::at(
                    line,
                    format!("the key {} has no value; if the file is cut off, fetch it again", quoted(key)),
                ));
            }
        };
        match path[..] {
            ["graph"] => sink.found.directed |= key == "directed" && value == "1",
            ["graph", "node" | "edge"] => drop(values.insert(key.into(), value.into_owned())),
            _ => {}
        }
    }
    if !path.is_empty() || graphs == 0 {
        return Err(Error::at(tokens.line - 1, "ends before its graph does; if it is cut off, fetch it again"));
    }
    // igraph keeps the names of its vertices under their own key.
    let has_labels = document.nodes.iter().any(|node| node.attributes.contains_key("label"));
    let is_from_igraph =
        source.lines().next().is_some_and(|line| line.starts_with("Creator") && line.contains("igraph"));
    document.finish(Some(if is_from_igraph && !has_labels { "name" } else { "label" }), sink)
}
