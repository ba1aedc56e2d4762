//! The page round the figures: what was run and what came out, in words, and how to run it again.

use maud::{DOCTYPE, PreEscaped, html};
use netplace_io::message::Dialect;
use netplace_io::outcome::Record;
use serde_json::Value;

use crate::figure::Figure;

/// Holds the page to its promise that it loads nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

fn heading(command: &str) -> &'static str {
    match command {
        "expect" => "What the model expects",
        "sweep" => "What changes with q",
        "calibrate" => "Attractiveness that yields the populations",
        "fit" => "What the data says",
        "compare" => "Observed ties against the model",
        "spread" => "An epidemic on the map",
        "reproduce" => "The paper's figures",
        _ => "A social network on a map",
    }
}

pub(crate) fn page(record: &Record, figures: &[Figure], dialect: &dyn Dialect) -> String {
    let said = |text: &str| record.in_dialect(text, dialect);
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (heading(&record.command)) " · netplace" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body { main {
                p.command { "netplace " (record.command) }
                h1 { (heading(&record.command)) }
                div.summary { @for sentence in &record.sentences { p { (said(sentence)) } } }
                @if !record.warnings.is_empty() {
                    section.warnings { h2 { "Warnings" } ul { @for warning in &record.warnings { li { (said(warning)) } } } }
                }
                div.figures {
                    @for figure in figures {
                        figure.wide[figure.wide] { h2 { (figure.title) } (figure.body) figcaption { (figure.caption) } }
                    }
                }
                @if record.notes().next().is_some() {
                    section.notes { h2 { "Notes" } ul { @for note in record.notes() { li { (said(note)) } } } }
                }
                details {
                    summary { "Parameters and inputs" }
                    dl {
                        @for (name, value) in record.parameters.iter().filter(|entry| entry.0 != "seed") { dt { (name) } dd { (plain(value)) } }
                        @for (role, input) in record.inputs.iter().filter(|input| input.1["blake3"].is_string()) {
                            dt { "BLAKE3 of " (role) } dd { (plain(&input["blake3"])) }
                        }
                    }
                }
                footer {
                    "Made by netplace " (record.version) @if let Some(seed) = record.seed { " with the seed " (seed) } ". "
                    "The rule with q is from Fernández-Gracia and Onnela, " cite { "Flexible model of network embedding" } ", Scientific Reports, 2019. "
                    "Settling is netplace's own."
                }
            }
            script { (PreEscaped(include_str!("page.js"))) } }
        }
    };
    page.into_string()
}
