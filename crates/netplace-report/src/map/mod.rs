//! A map coloured by a value, with ties over it. One with several frames gets a slider, and a file for each frame.

mod layout;
mod projection;
mod sketch;

use maud::{Markup, PreEscaped, html};
use netplace::Tie;
use netplace_io::atlas::Atlas;
use serde_json::{Value, json};

pub(crate) use layout::layout;
use sketch::{Sketch, WIDTH};

use crate::colour::{INK, NO_VALUE, Ramp};
use crate::figure::{Figure, Panel, px, small_print};
use crate::scale::{Scale, Spacing};

/// A frame's colours travel as one of these letters for each place.
const SHADES: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUV";
const MOST_BORDERS: usize = 12_000;
/// Places times frames: past this, frames are skipped.
const MOST_CELLS: usize = 300_000;

/// Ties of one kind, each with its strength.
pub(crate) struct Lines {
    pub(crate) name: String,
    pub(crate) colour: &'static str,
    pub(crate) dashed: bool,
    pub(crate) ties: Vec<(Tie, f64)>,
}

#[derive(Default)]
pub(crate) struct Frame {
    pub(crate) label: String,
    /// What colours each place. NaN is no value.
    pub(crate) values: Vec<f64>,
    /// What is told of a place when it is pointed at.
    pub(crate) facts: Vec<(&'static str, Vec<f64>)>,
    pub(crate) lines: Vec<Lines>,
}

pub(crate) struct Map<'a> {
    pub(crate) atlas: &'a Atlas,
    /// What the colours stand for.
    pub(crate) quantity: &'a str,
    pub(crate) ramp: Ramp,
    pub(crate) scale: Scale,
    pub(crate) frames: Vec<Frame>,
    /// For each place, the places that it has most ties with. May be empty.
    pub(crate) partners: Vec<Vec<(u32, f64)>>,
}

impl<'a> Map<'a> {
    pub(crate) fn new(atlas: &'a Atlas, quantity: &'a str, ramp: Ramp, spacing: Spacing, frames: Vec<Frame>) -> Self {
        let scale = Scale::over(frames.iter().flat_map(|frame| frame.values.iter().copied()), spacing);
        Self { atlas, quantity, ramp, scale, frames, partners: Vec::new() }
    }

    pub(crate) fn figure(mut self, name: &str, title: &str, caption: impl Into<String>) -> Figure {
        let mut sketch = Sketch::new(self.atlas);
        let (all, room) = (self.frames.len(), (MOST_CELLS / sketch.shapes.len().max(1)).clamp(2, 24));
        if all > room {
            let kept: Vec<usize> = (0..room).map(|at| at * (all - 1) / (room - 1)).collect();
            self.frames = self
                .frames
                .into_iter()
                .enumerate()
                .filter(|entry| kept.contains(&entry.0))
                .map(|entry| entry.1)
                .collect();
            sketch.notes.push(format!("The maps show {room} of the {all} settings."));
        }
        let palette: Vec<String> =
            (0..SHADES.len()).map(|shade| self.ramp.at((shade as f64 + 0.5) / SHADES.len() as f64)).collect();
        let file = |(at, frame): (usize, &Frame)| {
            let suffix: String = frame.label.replace(" = ", "_").replace(' ', "_").to_lowercase();
            (
                if all > 1 { format!("{name}_{suffix}") } else { name.into() },
                self.draw(&sketch, &palette, at, false).svg().into_string(),
            )
        };
        let body = html! {
            div.map {
                @if all > 1 {
                    label.slider {
                        span { (self.frames[0].label) }
                        input type="range" min="0" max=(self.frames.len() - 1) value="0" aria-label="The setting that the map shows" autocomplete="off";
                        span { (self.frames[self.frames.len() - 1].label) }
                    }
                }
                div.canvas tabindex="0" role="application" aria-label="Map. Arrow keys move between places, and Escape lets go." {
                    (self.draw(&sketch, &palette, 0, true).svg())
                }
                p.readout aria-live="polite" { "Point at a place, click to hold it, or use the arrow keys." }
                // In JSON `<` can only be inside a string, where its escape means the same and cannot end the element.
                script type="application/json" { (PreEscaped(self.data(&sketch, &palette).to_string().replace('<', "\\u003c"))) }
            }
        };
        Figure {
            title: title.into(),
            caption: caption.into(),
            body,
            wide: true,
            files: self.frames.iter().enumerate().map(file).collect(),
        }
    }

    fn shade(&self, value: f64) -> Option<usize> {
        (!value.is_nan()).then(|| ((self.scale.share(value) * SHADES.len() as f64) as usize).min(SHADES.len() - 1))
    }

    /// What the page's script needs, for the places that are drawn.
    fn data(&self, sketch: &Sketch, palette: &[String]) -> Value {
        let drawn = || sketch.shapes.iter().map(|shape| shape.0);
        let mut slots = vec![None; sketch.centres.len()];
        drawn().enumerate().for_each(|(slot, place)| slots[place] = Some(slot));
        let short = |value: f64| match value {
            _ if value.abs() >= 1000.0 || value.fract() == 0.0 => json!(value.round() as i64),
            _ => json!(format!("{value:.2e}").parse::<f64>().ok()),
        };
        let frame = |frame: &Frame| {
            let shades: String = drawn()
                .map(|place| self.shade(frame.values[place]).map_or('-', |shade| SHADES[shade].into()))
                .collect();
            let facts = frame
                .facts
                .iter()
                .map(|(name, values)| json!([name, drawn().map(|place| short(values[place])).collect::<Value>()]));
            json!({ "label": frame.label, "shades": shades, "facts": facts.collect::<Value>() })
        };
        // On a thinned map the strongest partners may not be drawn, and the others would mislead.
        let thinned = sketch.shapes.len() < sketch.centres.iter().flatten().count();
        let partners = |place: usize| -> Value {
            let partners = self.partners.get(place).filter(|_| !thinned).into_iter().flatten();
            partners.filter_map(|&(other, ties)| Some(json!([slots[other as usize]?, short(ties)]))).collect()
        };
        let colours =
            SHADES.iter().map(|&letter| char::from(letter).to_string()).zip(palette.iter().map(|colour| json!(colour)));
        json!({
            "names": drawn().map(|place| self.atlas.describe(place)).collect::<Value>(),
            "centres": drawn().map(|place| json!(sketch.centres[place])).collect::<Value>(),
            "partners": drawn().map(partners).collect::<Value>(),
            "colours": colours.chain([("-".into(), json!(NO_VALUE))]).collect::<serde_json::Map<_, _>>(),
            "frames": self.frames.iter().map(frame).collect::<Value>(),
        })
    }

    /// Frame `shown`, and for the page the lines of the others too, hidden.
    fn draw(&self, sketch: &Sketch, palette: &[String], shown: usize, for_page: bool) -> Panel {
        let (frame, top) = (&self.frames[shown], (sketch.height / 10.0).ceil());
        let fill = |place: usize| self.shade(frame.values[place]).map_or(NO_VALUE, |shade| &palette[shade]);
        let places: String = sketch
            .shapes
            .iter()
            .flat_map(|(place, path)| ["<path d=\"", path, "\" fill=\"", fill(*place), "\"/>"])
            .collect();
        let ends = |tie: &Tie| sketch.centres[tie[0] as usize].zip(sketch.centres[tie[1] as usize]);
        let borders = Some(self.atlas.borders().ties())
            .filter(|ties| !sketch.has_polygons && ties.len() <= MOST_BORDERS)
            .unwrap_or_default();
        let borders: String =
            borders.iter().filter_map(ends).map(|(a, b)| format!("M{} {}L{} {}", a[0], a[1], b[0], b[1])).collect();
        let outline = (250.0 / (sketch.shapes.len() as f64).sqrt()).min(9.0) * f64::from(sketch.shapes.len() < 10_000);

        let strongest = self
            .frames
            .iter()
            .flat_map(|frame| &frame.lines)
            .flat_map(|lines| &lines.ties)
            .map(|tie| tie.1)
            .fold(f64::MIN_POSITIVE, f64::max);
        let arc = |(tie, strength): &(Tie, f64)| {
            let ([x, y], [far_x, far_y]) = ends(tie)?;
            // Bent to the left, and so upwards, so that ties along one line stay apart.
            let (across, down, side) = (far_x - x, far_y - y, if far_x > x { 8 } else { -8 });
            let path = format!("M{x} {y}q{} {} {across} {down}", across / 2 + down / side, down / 2 - across / side);
            Some(html! { path d=(path) stroke-width=((3.0 + 30.0 * (strength / strongest).powf(0.7)).round()) {} })
        };
        let height = top + 84.0 + 14.0 * sketch.notes.len() as f64;
        let content = html! {
            g.ground transform="scale(.1)" stroke-linejoin="round" stroke-linecap="round" {
                @for [x, y, width, height] in &sketch.insets { rect x=(x) y=(px(*y)) width=(px(*width)) height=(height) fill="none" stroke="#bbb" stroke-width="8" {} }
                path d=(borders) stroke="#d0d0d0" stroke-width="6" fill="none" {}
                g.places stroke="#777" stroke-width=(px(outline)) fill-rule="evenodd" shape-rendering=[(outline == 0.0).then_some("crispEdges")] { (PreEscaped(places)) }
            }
            @for (at, frame) in self.frames.iter().enumerate().filter(|entry| for_page || entry.0 == shown) {
                g.frame display=[(at != shown).then_some("none")] pointer-events="none" {
                    @for (lines, row) in frame.lines.iter().zip(0..) {
                        g transform="scale(.1)" fill="none" stroke=(lines.colour) stroke-opacity=".85" stroke-dasharray=[lines.dashed.then_some("60 40")] {
                            @for arc in lines.ties.iter().filter_map(arc) { (arc) }
                        }
                        @let y = top + 22.0 + 28.0 * f64::from(row);
                        path d={ "M480 " (y) "h30" } stroke=(lines.colour) stroke-width="2.5" stroke-dasharray=[lines.dashed.then_some("6 4")] {}
                        text x="518" y=(y + 4.5) { (lines.name) }
                    }
                    text x="950" y="24" text-anchor="end" font-weight="bold" font-size="17" { (frame.label) }
                }
            }
            (self.colour_bar(palette, top, frame.values.iter().any(|value| value.is_nan())))
            (small_print(&sketch.notes, 20.0, height - 8.0))
        };
        Panel { size: [WIDTH / 10.0, height], label: format!("A map coloured by: {}", self.quantity), content }
    }

    fn colour_bar(&self, palette: &[String], top: f64, has_gaps: bool) -> Markup {
        let (left, step) = (20.0, 7.0);
        let x = |tick: f64| px(left + self.scale.share(tick) * step * palette.len() as f64);
        html! {
            text x=(left) y=(top + 22.0) { (self.quantity) @if self.scale.spacing != Spacing::Linear { ", log scale" } }
            @for (colour, at) in palette.iter().zip(0..) {
                rect x=(left + step * f64::from(at)) y=(top + 31.0) width=(step) height="12" fill=(colour) shape-rendering="crispEdges" {}
            }
            @for tick in self.scale.ticks() {
                path d={ "M" (x(tick)) " " (top + 43.0) "v4" } stroke=(INK) {}
                text.tick x=(x(tick)) y=(top + 63.0) text-anchor="middle" { (self.scale.label(tick)) }
            }
            @if has_gaps {
                rect x="390" y=(top + 31.0) width="34" height="12" fill=(NO_VALUE) {}
                text.tick x="407" y=(top + 63.0) text-anchor="middle" { "none" }
            }
        }
    }
}
