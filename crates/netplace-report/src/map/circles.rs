//! Counts as circles of proportional area, with their key.

use std::f64::consts::PI;

use maud::{Markup, html};
use netplace_io::wording::rounded;

use super::Frame;
use super::sketch::{Sketch, WIDTH};
use crate::colour::INK;
use crate::figure::px;

/// The radii in pixels of the largest circle, and of the smallest that is drawn.
const LARGEST: f64 = 22.0;
const SMALLEST: f64 = 1.2;
/// The circles of a frame cover at most this share of the picture, so that the colours show between them.
const MOST_COVER: f64 = 0.04;
pub(super) const KEY_HEIGHT: f64 = 2.0 * LARGEST + 12.0;

/// One scale for all frames.
pub(super) struct Circles {
    most: f64,
    largest: f64,
}

impl Circles {
    /// `None` if no frame has a case.
    pub(super) fn fitting(frames: &[Frame], sketch: &Sketch) -> Option<Self> {
        let most = frames.iter().flat_map(|frame| &frame.cases).copied().fold(0.0, f64::max);
        let total = frames.iter().map(|frame| frame.cases.iter().sum()).fold(0.0, f64::max);
        let room = MOST_COVER * WIDTH * sketch.height / 100.0;
        (most > 0.0).then(|| Self { most, largest: (room * most / total / PI).sqrt().clamp(SMALLEST, LARGEST) })
    }

    fn radius(&self, cases: f64) -> f64 {
        self.largest * (cases / self.most).sqrt()
    }

    pub(super) fn draw(&self, cases: &[f64], sketch: &Sketch) -> Markup {
        let circle = |(&cases, centre): (&f64, &Option<[i32; 2]>)| {
            let [x, y] = centre.filter(|_| self.radius(cases) >= SMALLEST)?.map(|tenths| f64::from(tenths) / 10.0);
            Some([x, y, self.radius(cases)])
        };
        group("cases", cases.iter().zip(&sketch.centres).filter_map(circle))
    }

    /// Up to three round numbers of cases, in a row.
    pub(super) fn key(&self, left: f64, top: f64) -> Markup {
        let power = 10f64.powf(self.most.log10().floor());
        let round =
            [5.0, 2.0].map(|digit| digit * power).into_iter().find(|&cases| cases <= self.most).unwrap_or(power);
        let shown = [round, round / 5.0, round / 20.0].into_iter().filter(|&cases| self.radius(cases) >= SMALLEST);
        let (samples, y): (Vec<_>, _) = (shown.zip([120.0, 240.0, 340.0]).collect(), top + KEY_HEIGHT / 2.0);
        html! {
            text.key x=(left) y=(y + 4.5) { "Cases" }
            (group("cases-key", samples.iter().map(|&(cases, x)| [x, y, self.radius(cases)])))
            @for (cases, x) in samples { text.key x=(px(x + self.radius(cases) + 5.0)) y=(y + 4.5) { (rounded(cases)) } }
        }
    }
}

fn group(class: &str, circles: impl Iterator<Item = [f64; 3]>) -> Markup {
    html! {
        g class=(class) fill=(INK) fill-opacity=".12" stroke=(INK) stroke-width=".8" {
            @for [x, y, radius] in circles { circle cx=(x) cy=(y) r=(px(radius)) {} }
        }
    }
}
