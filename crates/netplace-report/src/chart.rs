//! Lines, bands and points between two axes.

use std::fmt::Write;

use maud::{Markup, html};
use netplace_io::wording::count;

use crate::colour::{GREY, INK};
use crate::figure::{Panel, px, small_print, text_width};
use crate::scale::{Scale, Spacing};

const WIDTH: f64 = 460.0;
const LEFT: f64 = 68.0;
const RIGHT: f64 = 442.0;
const PLOT_HEIGHT: f64 = 260.0;
/// Keeps marks at the ends of a scale off the axes.
const INSET: f64 = 9.0;
/// Points closer than this many pixels are drawn once.
const GRAIN: f64 = 1.5;

pub(crate) type Points = Vec<[f64; 2]>;

pub(crate) fn points(x: &[f64], y: &[f64]) -> Points {
    x.iter().zip(y).map(|(&x, &y)| [x, y]).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Line,
    Dashed,
    Dotted,
    /// The points go round its edge.
    Band,
    /// As a band, but solid.
    Bars,
    Dots,
    /// Small enough to show inside the other marks.
    Specks,
    Rings,
    Crosses,
    Pluses,
}

#[derive(Clone)]
struct Series {
    name: String,
    mark: Mark,
    colour: String,
    points: Points,
}

pub(crate) struct Chart {
    axes: [(String, Spacing); 2],
    series: Vec<Series>,
    heading: Option<String>,
    /// The name of the line on which both values are equal.
    equality: Option<&'static str>,
    /// Names for the positions 0, 1, 2, … along x.
    classes: Vec<String>,
    reach: Points,
    /// The name, the look and the x of each vertical line.
    rules: Vec<(&'static str, Mark, f64)>,
}

impl Chart {
    pub(crate) fn new(x: &str, y: &str) -> Self {
        let axes = [x, y].map(|title| (title.into(), Spacing::Linear));
        Self {
            axes,
            series: Vec::new(),
            heading: None,
            equality: None,
            classes: Vec::new(),
            reach: Vec::new(),
            rules: Vec::new(),
        }
    }

    /// Both axes on one scale, with the line of equality.
    pub(crate) fn against(x: &str, y: &str) -> Self {
        Self { equality: Some("equal"), ..Self::new(x, y).spaced(Spacing::Fitting, Spacing::Fitting) }
    }

    pub(crate) fn spaced(mut self, x: Spacing, y: Spacing) -> Self {
        (self.axes[0].1, self.axes[1].1) = (x, y);
        self
    }

    pub(crate) fn headed(self, heading: impl Into<String>) -> Self {
        Self { heading: Some(heading.into()), ..self }
    }

    /// Names the positions 0, 1, 2, … along x.
    pub(crate) fn with_classes(mut self, classes: Vec<String>) -> Self {
        self.reach.extend([[-0.45, 0.0], [classes.len() as f64 - 0.55, 0.0]]);
        Self { classes, ..self }
    }

    /// For each class, a bar of each series side by side. A series is its name, its colour and its heights.
    pub(crate) fn bars(mut self, series: &[(&str, &str, Vec<f64>)]) -> Self {
        let width = 0.8 / series.len() as f64;
        for (slot, (name, colour, heights)) in series.iter().enumerate() {
            let bar = |(class, &height): (usize, &f64)| {
                let left = class as f64 - 0.4 + slot as f64 * width;
                [[left, 0.0], [left, height], [left + width, height], [left + width, 0.0]]
            };
            self = self.add(name, Mark::Bars, colour, heights.iter().enumerate().flat_map(bar).collect());
        }
        self
    }

    /// Makes the y axis reach `y`.
    pub(crate) fn reaching(mut self, y: f64) -> Self {
        self.reach.push([f64::NAN, y]);
        self
    }

    /// A vertical line at `x`.
    pub(crate) fn ruled(mut self, name: &'static str, mark: Mark, x: f64) -> Self {
        self.rules.push((name, mark, x));
        self
    }

    /// A series with no name stays out of the legend, and one with no points is in the legend alone.
    pub(crate) fn add(mut self, name: &str, mark: Mark, colour: &str, points: Points) -> Self {
        self.series.push(Series { name: name.into(), mark, colour: colour.into(), points });
        self
    }

    pub(crate) fn band(self, name: &str, colour: &str, x: &[f64], low: &[f64], high: &[f64]) -> Self {
        self.add(
            name,
            Mark::Band,
            colour,
            points(x, low).into_iter().chain(points(x, high).into_iter().rev()).collect(),
        )
    }

    pub(crate) fn draw(mut self) -> Panel {
        let values = |axis: usize| {
            self.series.iter().flat_map(|series| &series.points).chain(&self.reach).map(move |point| point[axis])
        };
        let scales = match self.equality {
            Some(_) => [Scale::over(values(0).chain(values(1)), self.axes[0].1); 2],
            None => [0, 1].map(|axis| Scale::over(values(axis), self.axes[axis].1)),
        };
        if let Some(name) = self.equality {
            self.series.push(Series {
                name: name.into(),
                mark: Mark::Dashed,
                colour: GREY.into(),
                points: scales[0].ends.map(|end| [end; 2]).into(),
            });
        }
        for (name, mark, x) in std::mem::take(&mut self.rules) {
            self = self.add(name, mark, INK, scales[1].ends.map(|y| [x, y]).into());
        }
        let (legend, top) = self.legend(if self.heading.is_some() { 36.0 } else { 14.0 });
        let bottom = top + PLOT_HEIGHT;
        let x = |value: f64| px(LEFT + INSET + scales[0].share(value) * (RIGHT - LEFT - 2.0 * INSET));
        let y = |value: f64| px(bottom - INSET - scales[1].share(value) * (PLOT_HEIGHT - 2.0 * INSET));

        let (mut marks, mut hidden, mut all) = (Vec::new(), 0, 0);
        for series in &self.series {
            let mut spots: Points = series
                .points
                .iter()
                .map(|point| [x(point[0]), y(point[1])])
                .filter(|spot| (spot[0] + spot[1]).is_finite())
                .collect();
            if matches!(series.mark, Mark::Dots | Mark::Specks | Mark::Rings | Mark::Crosses | Mark::Pluses) {
                let (before, mut taken) = (spots.len(), vec![false; 1 << 18]);
                let cell = |spot: &[f64; 2]| ((spot[0] / GRAIN) as usize & 511) << 9 | (spot[1] / GRAIN) as usize & 511;
                spots.retain(|spot| before <= 5000 || !std::mem::replace(&mut taken[cell(spot)], true));
                (hidden, all) = (hidden + before - spots.len(), all + before);
            }
            marks.push(draw_marks(series, &spots));
        }
        let mut notes = Vec::new();
        if hidden > 0 {
            notes.push(format!("{} of {} points are left out: others cover them.", count(hidden), count(all)));
        }

        let labelled = |scale: Scale| scale.ticks().into_iter().map(move |tick| (tick, scale.label(tick)));
        let stride = (self.classes.iter().map(|name| text_width(name) + 8.0).fold(0.0, f64::max)
            * self.classes.len() as f64
            / (RIGHT - LEFT))
            .ceil();
        let across: Vec<(f64, String)> = match self.classes.len() {
            0 => labelled(scales[0]).collect(),
            _ => (0..).map(f64::from).zip(self.classes).step_by(stride as usize).collect(),
        };
        let [x_title, y_title] = [0, 1].map(|axis| {
            format!("{}{}", self.axes[axis].0, if scales[axis].spacing == Spacing::Linear { "" } else { ", log scale" })
        });
        let height = bottom + 50.0 + 14.0 * notes.len() as f64;
        let content = html! {
            @if let Some(heading) = &self.heading { text x="8" y="17" font-weight="bold" { (heading) } }
            (legend)
            @for (tick, label) in labelled(scales[1]) {
                path d={ "M" (LEFT) " " (y(tick)) "H" (RIGHT) } stroke="#ececec" {}
                path d={ "M" (LEFT) " " (y(tick)) "h-4" } stroke=(INK) {}
                text x=(LEFT - 7.0) y=(px(y(tick) + 4.5)) text-anchor="end" { (label) }
            }
            @for (tick, label) in across {
                path d={ "M" (x(tick)) " " (bottom) "v4" } stroke=(INK) {}
                text x=(x(tick)) y=(bottom + 19.0) text-anchor="middle" { (label) }
            }
            @for mark in marks { (mark) }
            path d={ "M" (LEFT) " " (top) "V" (bottom) "H" (RIGHT) } fill="none" stroke=(INK) {}
            text.axis x=(LEFT.midpoint(RIGHT)) y=(bottom + 40.0) text-anchor="middle" { (x_title) }
            text.axis transform={ "translate(14 " (top.midpoint(bottom)) ") rotate(-90)" } text-anchor="middle" { (y_title) }
            (small_print(&notes, LEFT, height - 5.0))
        };
        Panel { size: [WIDTH, height], label: format!("{y_title} against {x_title}"), content }
    }

    /// The legend from `y` down, and where the plot may begin.
    fn legend(&self, mut y: f64) -> (Markup, f64) {
        let (mut x, mut entries) = (LEFT, Vec::new());
        for series in self.series.iter().filter(|series| !series.name.is_empty()) {
            let width = 36.0 + text_width(&series.name);
            if x + width > WIDTH + 8.0 {
                (x, y) = (LEFT, y + 18.0);
            }
            let sample = match series.mark {
                Mark::Line | Mark::Dashed | Mark::Dotted => vec![[x, y], [x + 20.0, y]],
                Mark::Band | Mark::Bars => vec![[x, y - 5.0], [x + 20.0, y - 5.0], [x + 20.0, y + 5.0], [x, y + 5.0]],
                _ => vec![[x + 13.0, y]],
            };
            entries.push(html! { (draw_marks(series, &sample)) text x=(px(x + 24.0)) y=(y + 4.5) { (series.name) } });
            x = px(x + width);
        }
        (html! { @for entry in &entries { (entry) } }, if entries.is_empty() { y - 6.0 } else { y + 14.0 })
    }
}

fn draw_marks(series: &Series, spots: &[[f64; 2]]) -> Markup {
    let crowded = series.points.len() > 300;
    let (arm, mut path) = (
        if crowded && spots.len() > 1 {
            2.0
        } else if series.mark == Mark::Rings {
            4.0
        } else {
            3.0
        },
        String::new(),
    );
    for (at, [x, y]) in spots.iter().enumerate() {
        let (left, top, span) = (px(x - arm), px(y - arm), 2.0 * arm);
        _ = match series.mark {
            Mark::Dots | Mark::Specks => write!(path, "M{x} {y}h.01"),
            Mark::Rings => write!(path, "M{left} {y}a{arm} {arm} 0 1 0 0-.01z"),
            Mark::Crosses => write!(path, "M{left} {top}l{span} {span}m0-{span}l-{span} {span}"),
            Mark::Pluses => write!(path, "M{left} {y}h{span}M{x} {top}v{span}"),
            _ => write!(path, "{}{x} {y}", if at == 0 { 'M' } else { 'L' }),
        };
    }
    let (width, dashes) = match series.mark {
        Mark::Band => return html! { path d=(path) fill=(series.colour) fill-opacity=".2" {} },
        Mark::Bars => return html! { path d=(path) fill=(series.colour) {} },
        Mark::Line => (1.8, None),
        Mark::Dashed => (1.5, Some("6 5")),
        Mark::Dotted => (2.0, Some(".1 4")),
        Mark::Dots => (if crowded && spots.len() > 1 { 3.0 } else { 6.0 }, None),
        Mark::Specks => (if crowded && spots.len() > 1 { 1.4 } else { 2.6 }, None),
        _ => (if crowded { 0.7 } else { 1.2 }, None),
    };
    html! { path d=(path) fill="none" stroke=(series.colour) stroke-width=(width) stroke-dasharray=[dashes] stroke-linecap="round" stroke-linejoin="round" {} }
}
