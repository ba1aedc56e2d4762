//! Colours that readers with any common colour blindness can tell apart: Okabe and Ito's, ColorBrewer's and viridis.

pub(crate) const INK: &str = "#1a1a1a";
pub(crate) const GREY: &str = "#777777";
pub(crate) const BLUE: &str = "#0072b2";
pub(crate) const VERMILION: &str = "#d55e00";
pub(crate) const GREEN: &str = "#009e73";
pub(crate) const ORANGE: &str = "#e69f00";
pub(crate) const PURPLE: &str = "#cc79a7";
pub(crate) const PALE: &str = "#b5b5b5";
/// Observed data has this colour in every chart, and what is fitted or simulated is blue.
pub(crate) const OBSERVED: &str = PALE;
pub(crate) const NO_VALUE: &str = "#dddddd";
/// Darker than any faded colour.
pub(crate) const UNREACHED: &str = "#c8c8c8";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ramp {
    /// Pale for little, so that lines over a map stand out.
    Amount,
    /// Bright for early.
    Time,
    /// Pale for few cases, and red for many.
    Cases,
    /// Pale in the middle.
    Deviation,
}

impl Ramp {
    pub(crate) fn at(self, share: f64) -> String {
        let colour = match self {
            Ramp::Amount => colorous::YELLOW_GREEN_BLUE.eval_continuous(0.04 + 0.78 * share),
            Ramp::Cases => colorous::YELLOW_ORANGE_RED.eval_continuous(0.95 * share),
            Ramp::Time => colorous::VIRIDIS.eval_continuous(0.96 * (1.0 - share)),
            Ramp::Deviation => colorous::RED_BLUE.eval_continuous(0.92 - 0.84 * share),
        };
        format!("#{colour:x}")
    }
}
