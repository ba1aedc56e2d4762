//! The radiation law (Simini, González, Maritan and Barabási, 2012), as a law of deterrence.
//!
//! With m people at each place, and s others nearer to i than j is, the radiation model has a flow from i to j of
//!
//! ```text
//! m_i × m_i m_j / ((m_i + s) (m_i + s + m_j))
//! ```
//!
//! The two brackets are the people nearer than j, and those no farther, which also settles places that are equally
//! far. Ties have no direction, so the two directions are averaged geometrically, and balancing takes the place of the
//! numerator. The model has no flow inside a place. There both brackets are the place's own people, and `home` scales
//! the result.

use super::{Decay, Family, Law, Separation};

/// The separation is the geometric mean of the brackets, so this power gives their product.
const EXPONENT: f64 = 2.0;

pub(super) const RADIATION: Family = Family {
    name: "radiation",
    keys: &[("home", Some(1.0))],
    example: "radiation:home=1",
    build: |values| Law::radiation(values[0]),
    decay: Some(Decay {
        separation: |geography, people, sampled| Separation::by_people_between(geography, people, sampled, rank),
        fixed_exponent: Some(EXPONENT),
    }),
};

fn rank(nearer: f64, no_farther: f64) -> f64 {
    if nearer > 0.0 { (nearer * no_farther).sqrt() } else { no_farther }
}

impl Law {
    /// The radiation law.
    pub fn radiation(home: f64) -> crate::Result<Self> {
        super::check_decay(EXPONENT, home)?;
        Ok(Law::Radiation { home })
    }
}
