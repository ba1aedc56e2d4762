//! A map coloured by a value, with ties over it. One with several frames gets a slider, and a file for each frame.

mod circles;
mod draw;
mod layout;
mod projection;
mod sketch;

use maud::{PreEscaped, html};
use netplace::Tie;
use netplace_io::place_map::PlaceMap;
use serde_json::{Value, json};

pub(crate) use layout::layout;
pub use projection::projection_of;
use sketch::Sketch;
pub use sketch::parts_of;

use crate::colour::{NO_VALUE, Ramp, UNREACHED};
use crate::epidemic::Layer;
use crate::figure::Figure;
use crate::scale::{Scale, Spacing};

/// A frame's colours travel as one of these letters for each place.
const SHADES: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUV";
/// The fill of a place without residents, which `draw` defines.
const HATCHED: &str = "url(#hatched)";
/// Places times frames: past this, frames are skipped.
const MOST_CELLS: usize = 300_000;
/// On the scale of a slider.
const MOST_LABELS: usize = 12;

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
    /// Drawn as circles. May be empty.
    pub(crate) cases: Vec<f64>,
}

pub(crate) struct Map<'a> {
    pub(crate) place_map: &'a PlaceMap,
    /// What the colours stand for.
    pub(crate) quantity: &'a str,
    pub(crate) ramp: Ramp,
    pub(crate) scale: Scale,
    pub(crate) frames: Vec<Frame>,
    /// For each place, the places that it has most ties with. May be empty.
    pub(crate) partners: Vec<Vec<(u32, f64)>>,
    /// How far along the frames the page opens, from 0 to 1.
    pub(crate) opening: f64,
    /// Places with a ring round them, and what that means.
    pub(crate) marked: Option<(&'static str, Vec<usize>)>,
    /// For an epidemic, which places are faded or empty. Any other place without a value was never reached.
    pub(crate) epidemic: Option<&'a Layer>,
}

impl<'a> Map<'a> {
    pub(crate) fn new(
        place_map: &'a PlaceMap,
        quantity: &'a str,
        ramp: Ramp,
        spacing: Spacing,
        frames: Vec<Frame>,
    ) -> Self {
        let scale = Scale::over(frames.iter().flat_map(|frame| frame.values.iter().copied()), spacing);
        Self {
            place_map,
            quantity,
            ramp,
            scale,
            frames,
            partners: Vec::new(),
            opening: 0.0,
            marked: None,
            epidemic: None,
        }
    }

    pub(crate) fn figure(mut self, name: &str, title: &str, caption: impl Into<String>) -> Figure {
        let mut sketch = Sketch::new(self.place_map);
        let (all, room) = (self.frames.len(), (MOST_CELLS / sketch.shapes.len().max(1)).clamp(2, 24));
        if all > room {
            let kept: Vec<usize> = (0..room).map(|at| at * (all - 1) / (room - 1)).collect();
            let frames = self.frames.into_iter().enumerate();
            self.frames = frames.filter(|(at, _)| kept.contains(at)).map(|(_, frame)| frame).collect();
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
        let opening = (self.opening * (self.frames.len() - 1) as f64).round() as usize;
        let (last, stride) = (self.frames.len() - 1, self.frames.len().div_ceil(MOST_LABELS));
        let is_labelled = |at: usize| at == last || at.is_multiple_of(stride) && at + stride <= last;
        let hint = match self.partners.is_empty() {
            true => "Point at a place, click to hold it, or use the arrow keys.",
            false => {
                "Point at a place for its figures, and click it to see where its ties go. The arrow keys work too."
            }
        };
        let body = html! {
            div.map {
                @if all > 1 {
                    label.slider {
                        input type="range" min="0" max=(self.frames.len() - 1) value=(opening) aria-label="The setting that the map shows" autocomplete="off";
                        span.scale aria-hidden="true" {
                            @for (at, frame) in self.frames.iter().enumerate() { span { @if is_labelled(at) { (frame.label) } } }
                        }
                    }
                }
                div.canvas tabindex="0" role="application" aria-label="Map. Arrow keys move between places, and Escape lets go." {
                    (self.draw(&sketch, &palette, opening, true).svg())
                }
                p.readout aria-live="polite" { (hint) }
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

    fn is_empty(&self, place: usize) -> bool {
        self.epidemic.is_some_and(|layer| layer.is_empty[place])
    }

    /// The colour of a place that has no value, though it may have residents.
    fn gap_colour(&self) -> &'static str {
        if self.epidemic.is_some() { UNREACHED } else { NO_VALUE }
    }

    /// What the page's script needs, for the places that are drawn.
    fn data(&self, sketch: &Sketch, palette: &[String]) -> Value {
        let drawn = || sketch.shapes.iter().map(|shape| shape.0);
        let mut slots = vec![None; sketch.centres.len()];
        for (slot, place) in drawn().enumerate() {
            slots[place] = Some(slot);
        }
        let short = |value: f64| match value {
            _ if value.abs() >= 1000.0 || value.fract() == 0.0 => json!(value.round() as i64),
            _ => json!(format!("{value:.2e}").parse::<f64>().ok()),
        };
        let frame = |frame: &Frame| {
            let shades: String = drawn()
                .map(|place| match self.shade(frame.values[place]) {
                    Some(shade) => SHADES[shade].into(),
                    None if self.is_empty(place) => '/',
                    None => '-',
                })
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
            "names": drawn().map(|place| self.place_map.describe(place)).collect::<Value>(),
            "centres": drawn().map(|place| json!(sketch.centres[place])).collect::<Value>(),
            "partners": drawn().map(partners).collect::<Value>(),
            "colours": colours.chain([("-".into(), json!(self.gap_colour())), ("/".into(), json!(HATCHED))]).collect::<serde_json::Map<_, _>>(),
            "frames": self.frames.iter().map(frame).collect::<Value>(),
        })
    }
}
