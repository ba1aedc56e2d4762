//! A figure as the page shows it, and as its file holds it.

use maud::{Markup, html};

use crate::colour::INK;

pub(crate) const FONT_SIZE: f64 = 13.0;
pub(crate) const NOTE_SIZE: f64 = 11.0;

/// A drawing with its size.
pub(crate) struct Panel {
    pub(crate) size: [f64; 2],
    /// What a screen reader says of it.
    pub(crate) label: String,
    pub(crate) content: Markup,
}

impl Panel {
    pub(crate) fn svg(&self) -> Markup {
        let [width, height] = self.size.map(f64::ceil);
        html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (width) " " (height) } width=(width) height=(height) role="img"
                aria-label=(self.label) font-family="Helvetica, Arial, sans-serif" font-size=(FONT_SIZE) fill=(INK) {
                rect width=(width) height=(height) fill="#fff" {}
                (self.content)
            }
        }
    }
}

pub(crate) struct Figure {
    pub(crate) title: String,
    pub(crate) caption: String,
    pub(crate) body: Markup,
    /// Whether it takes the page's whole width.
    pub(crate) wide: bool,
    /// The name and the content of each of its files.
    pub(crate) files: Vec<(String, String)>,
}

impl Figure {
    pub(crate) fn single(name: &str, title: &str, caption: impl Into<String>, panel: Panel) -> Self {
        Self::grid(name, title, caption, vec![panel], 1)
    }

    /// The page lets the panels flow; the file has them in `columns`.
    pub(crate) fn grid(
        name: &str,
        title: &str,
        caption: impl Into<String>,
        mut panels: Vec<Panel>,
        columns: usize,
    ) -> Self {
        for panel in &mut panels {
            panel.label = format!("{title}: {}", panel.label);
        }
        let cell = [0, 1].map(|axis| panels.iter().map(|panel| panel.size[axis]).fold(0.0, f64::max));
        let corner =
            |at: usize| format!("translate({} {})", (at % columns) as f64 * cell[0], (at / columns) as f64 * cell[1]);
        let whole = Panel {
            size: [cell[0] * columns as f64, cell[1] * panels.len().div_ceil(columns) as f64],
            label: title.into(),
            content: html! { @for (at, panel) in panels.iter().enumerate() { g transform=(corner(at)) { (panel.content) } } },
        };
        let body = html! { div class={ "panels of-" (columns) } { @for panel in &panels { (panel.svg()) } } };
        Self {
            title: title.into(),
            caption: caption.into(),
            body,
            wide: columns > 1,
            files: vec![(name.into(), whole.svg().into_string())],
        }
    }
}

/// A coordinate to a tenth of a pixel.
pub(crate) fn px(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

/// About how wide a text is drawn.
pub(crate) fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * 0.54 * FONT_SIZE
}

/// Small print, a line each, the last on `baseline`.
pub(crate) fn small_print(lines: &[String], left: f64, baseline: f64) -> Markup {
    html! {
        @for (line, above) in lines.iter().zip((0..lines.len()).rev()) {
            text.note x=(left) y=(px(baseline - 14.0 * above as f64)) font-size=(NOTE_SIZE) fill="#555" { (line) }
        }
    }
}
