//! One frame of a map as SVG: the ground, the lines over it, and the keys below.

use maud::{Markup, html};
use netplace::Tie;

use super::circles::{self, Circles};
use super::sketch::{Sketch, Spot, WIDTH};
use super::{HATCHED, Lines, Map};
use crate::colour::{INK, NO_VALUE, UNREACHED};
use crate::figure::{Panel, px, small_print};
use crate::scale::Spacing;

const MOST_BORDERS: usize = 12_000;
/// Where the keys of lines and marks begin, in pixels, and how far apart they are.
const KEY_LEFT: f64 = 480.0;
const KEY_STEP: f64 = 24.0;
const DROPPED: &str = "#f1f1f1";

impl Map<'_> {
    /// Frame `shown`, and for the page the lines of the others too, hidden.
    pub(super) fn draw(&self, sketch: &Sketch, palette: &[String], shown: usize, for_page: bool) -> Panel {
        let (frame, top) = (&self.frames[shown], (sketch.height / 10.0).ceil());
        let all_lines = self.frames.iter().flat_map(|frame| &frame.lines);
        let strongest = all_lines.flat_map(|lines| &lines.ties).map(|tie| tie.1).fold(f64::MIN_POSITIVE, f64::max);
        let key_at = |row: usize| top + 22.0 + KEY_STEP * row as f64;
        let dropped_row = frame.lines.len() + usize::from(self.marked.is_some());
        let has_gaps =
            self.epidemic.is_none() && self.frames.iter().flat_map(|frame| &frame.values).any(|value| value.is_nan());
        let (swatches, circles) = (self.swatches(), Circles::fitting(&self.frames, sketch));
        let swatch_row = dropped_row + usize::from(!sketch.dropped.is_empty());

        let left_keys = top + 84.0 + if circles.is_some() { circles::KEY_HEIGHT } else { 0.0 };
        let height = left_keys.max(key_at(swatch_row + swatches.len()) - 10.0) + 14.0 * sketch.notes.len() as f64;
        let content = html! {
            (self.ground(sketch, palette, &frame.values))
            @for (at, frame) in self.frames.iter().enumerate().filter(|entry| for_page || entry.0 == shown) {
                g.frame display=[(at != shown).then_some("none")] pointer-events="none" {
                    @for (row, lines) in frame.lines.iter().enumerate() { (draw_lines(lines, sketch, strongest, key_at(row))) }
                    @if let Some(circles) = &circles { (circles.draw(&frame.cases, sketch)) }
                    text x="950" y="24" text-anchor="end" font-weight="bold" font-size="17" { (frame.label) }
                }
            }
            @if let Some((meaning, places)) = &self.marked {
                g.marked pointer-events="none" {
                    @for [x, y] in places.iter().filter_map(|&place| sketch.centres[place]) { (ring(f64::from(x) / 10.0, f64::from(y) / 10.0)) }
                }
                (ring(KEY_LEFT + 15.0, key_at(frame.lines.len())))
                (key_text(meaning, key_at(frame.lines.len())))
            }
            @if !sketch.dropped.is_empty() {
                rect x=(KEY_LEFT) y=(key_at(dropped_row) - 6.0) width="30" height="12" fill=(DROPPED) stroke="#999" stroke-dasharray="2 2" {}
                (key_text("Dropped from the map", key_at(dropped_row)))
            }
            @for ((fill, opacity, meaning), y) in swatches.iter().zip((swatch_row..).map(key_at)) {
                // At the scale of the ground, so that the hatching is as fine as there.
                rect.swatch transform="scale(.1)" x=(10.0 * KEY_LEFT) y=(10.0 * (y - 6.0)) width="300" height="120"
                    fill=(fill) fill-opacity=(opacity) stroke="#888" stroke-width="5" {}
                (key_text(meaning, y))
            }
            @if let Some(circles) = &circles { (circles.key(20.0, top + 74.0)) }
            (self.colour_bar(palette, top, has_gaps))
            (small_print(&sketch.notes, 20.0, height - 8.0))
        };
        Panel { size: [WIDTH / 10.0, height], label: format!("A map coloured by: {}", self.quantity), content }
    }

    /// The fill, the opacity and the meaning of each look that an epidemic's places have beside the colour bar's.
    fn swatches(&self) -> Vec<(String, f64, &str)> {
        let Some(layer) = self.epidemic else { return Vec::new() };
        let mut swatches: Vec<_> = layer.fades.iter().map(|fade| (self.ramp.at(0.75), fade.0, &fade.1[..])).collect();
        let mut values = self.frames.iter().flat_map(|frame| frame.values.iter().zip(&layer.is_empty));
        if values.any(|(value, is_empty)| value.is_nan() && !is_empty) {
            swatches.push((UNREACHED.into(), 1.0, "Never reached"));
        }
        if layer.is_empty.contains(&true) {
            swatches.push((HATCHED.into(), 1.0, "No residents"));
        }
        swatches
    }

    fn ground(&self, sketch: &Sketch, palette: &[String], values: &[f64]) -> Markup {
        let shape = |(place, path): &(usize, String)| {
            let gap = if self.is_empty(*place) { HATCHED } else { self.gap_colour() };
            let fill = self.shade(values[*place]).map_or(gap, |shade| &palette[shade]);
            let opacity = self.epidemic.map(|layer| layer.opacities[*place]).filter(|&opacity| opacity < 1.0);
            html! { path d=(path) fill=(fill) fill-opacity=[opacity] {} }
        };
        let borders = self.place_map.borders().ties();
        let borders = if sketch.has_polygons || borders.len() > MOST_BORDERS { &[] } else { borders };
        let border = |(a, b): (Spot, Spot)| format!("M{} {}L{} {}", a[0], a[1], b[0], b[1]);
        let borders: String = borders.iter().filter_map(|tie| ends(tie, sketch)).map(border).collect();
        let outline =
            if sketch.shapes.len() < 10_000 { (200.0 / (sketch.shapes.len() as f64).sqrt()).min(9.0) } else { 0.0 };
        html! {
            @if self.epidemic.is_some() {
                pattern #hatched width="36" height="36" patternUnits="userSpaceOnUse" patternTransform="rotate(45)" {
                    path d="M18 0v36" stroke="#999" stroke-width="6" {}
                }
            }
            g.ground transform="scale(.1)" stroke-linejoin="round" stroke-linecap="round" {
                @for [x, y, width, height] in &sketch.insets {
                    rect x=(x) y=(px(*y)) width=(px(*width)) height=(height) fill="none" stroke="#bbb" stroke-width="8" {}
                }
                path d=(borders) stroke="#d0d0d0" stroke-width="6" fill="none" {}
                @if !sketch.dropped.is_empty() {
                    path.dropped d=(sketch.dropped) fill=(DROPPED) stroke="#999" stroke-width="6" stroke-dasharray="15 20" {}
                }
                g.places stroke="#888" stroke-width=(px(outline)) fill-rule="evenodd" shape-rendering=[(outline == 0.0).then_some("crispEdges")] {
                    @for place in &sketch.shapes { (shape(place)) }
                }
            }
        }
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

fn ends(tie: &Tie, sketch: &Sketch) -> Option<(Spot, Spot)> {
    sketch.centres[tie[0] as usize].zip(sketch.centres[tie[1] as usize])
}

fn draw_lines(lines: &Lines, sketch: &Sketch, strongest: f64, key_y: f64) -> Markup {
    let arc = |(tie, strength): &(Tie, f64)| {
        let ([x, y], [far_x, far_y]) = ends(tie, sketch)?;
        // Bent to the left, and so upwards, so that ties along one line stay apart.
        let (across, down, side) = (far_x - x, far_y - y, if far_x > x { 8 } else { -8 });
        let path = format!("M{x} {y}q{} {} {across} {down}", across / 2 + down / side, down / 2 - across / side);
        Some(html! { path d=(path) stroke-width=((8.0 + 32.0 * (strength / strongest).powf(0.7)).round()) {} })
    };
    html! {
        g.lines transform="scale(.1)" fill="none" stroke=(lines.colour) stroke-opacity=".85" stroke-linecap="round"
            stroke-dasharray=[lines.dashed.then_some("50 60")] {
            @for arc in lines.ties.iter().filter_map(arc) { (arc) }
        }
        path d={ "M" (KEY_LEFT) " " (key_y) "h30" } stroke=(lines.colour) stroke-width="2.5" stroke-dasharray=[lines.dashed.then_some("6 4")] {}
        (key_text(&lines.name, key_y))
    }
}

fn key_text(text: &str, y: f64) -> Markup {
    html! { text.key x=(KEY_LEFT + 38.0) y=(y + 4.5) { (text) } }
}

/// Black on white, so that it shows on any colour.
fn ring(x: f64, y: f64) -> Markup {
    html! {
        @for (colour, width) in [("#fff", 4.5), (INK, 2.0)] {
            circle cx=(px(x)) cy=(px(y)) r="7" fill="none" stroke=(colour) stroke-width=(width) {}
        }
    }
}
