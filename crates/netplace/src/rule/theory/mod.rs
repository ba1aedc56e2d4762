//! The outcome without simulating it.
//!
//! Stars do not depend on the map, so a prediction has two steps. A theory counts the people and ties of each kind
//! ([`Classes`]), and an [`Expectation`] spreads each kind over the map by its own law. There are three theories:
//! [`Classes::sample`] is exact for any network, [`degree`] needs only the degrees, and [`paper`] is as printed.

mod classes;
mod course;
mod degree;
mod expectation;
mod paper;

pub use classes::{Classes, Counts};
pub use course::{Moment, simulate_course};
pub use degree::{Degrees, degree};
pub use expectation::Expectation;
pub use paper::{Closure, paper};

/// What an analytic theory says of a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The people and ties of each kind at the end.
    pub classes: Classes,
    /// The course of the assignment.
    pub course: Vec<Moment>,
    /// Where and how the equations stopped making sense, if they did.
    pub breakdown: Option<String>,
}

/// One classical Runge–Kutta step of a system that does not depend on time.
fn runge_kutta<const N: usize>(state: [f64; N], step: f64, slope: impl Fn([f64; N]) -> [f64; N]) -> [f64; N] {
    let along = |slope: [f64; N], length: f64| std::array::from_fn(|at| state[at] + length * slope[at]);
    let first = slope(state);
    let second = slope(along(first, step / 2.0));
    let third = slope(along(second, step / 2.0));
    let fourth = slope(along(third, step));
    along(std::array::from_fn(|at| first[at] + 2.0 * (second[at] + third[at]) + fourth[at]), step / 6.0)
}
