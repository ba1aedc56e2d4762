//! Laws: the share of ties that each pair of places should have.
//!
//! A [`Law`] is a few parameters or a table. On a map it becomes [`Shares`], which gives one place's row at a time,
//! so nobody holds a table of all pairs of a large map.
//!
//! [`FAMILIES`] is the one table of laws. Parsing, printing, the help and `fit` all read it.

mod counted;
mod deterrence;
mod kinds;
mod powers;
mod radiation;
mod separation;
mod spec;
mod walked;

use serde::{Deserialize, Serialize};

pub use counted::Counts;
pub(crate) use deterrence::Deterrence;
pub(crate) use kinds::{KINDS, Kinds, Mix, Weights};
use radiation::RADIATION;
pub(crate) use separation::Separation;

use crate::data::geography::Geography;
use crate::error::require;
use crate::rule::walk::check_q;
use crate::{Places, Result, Tie};

/// Fits to five location-sharing networks gave exponents of 0.67 to 0.84, and 2.5 to 4.5 for `home`.
const RANK_EXPONENT: f64 = 0.75;
const RANK_HOME: f64 = 3.0;
/// Beyond these the weights of one map span more than single precision does.
pub(crate) const MOST_EXPONENT: f64 = 5.0;
pub(crate) const HOMES: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

/// How ties are shared among pairs of places. The default is the rank law with exponent 0.75 and `home` 3.
///
/// A law with parameters is also read from text, and prints as it is read:
///
/// ```
/// let law: netplace::Law = "gravity:exponent=1.5".parse()?;
/// assert_eq!(law.to_string(), "gravity:exponent=1.5,home=1");
/// # Ok::<(), netplace::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Law {
    /// Ties fall off with the number of people who live nearer (Liben-Nowell and others, 2005), made symmetric.
    #[non_exhaustive]
    Rank {
        /// How fast they fall off.
        exponent: f64,
        /// The factor on ties within a place.
        home: f64,
    },
    /// Ties fall off as a power of distance.
    #[non_exhaustive]
    Gravity {
        /// How fast they fall off.
        exponent: f64,
        /// The factor on ties within a place.
        home: f64,
    },
    /// Some ties join a person to the end of a walk from their home, and the rest mix at random.
    #[non_exhaustive]
    Walk {
        /// The chance of stopping before each step.
        q: f64,
        /// The share of ties that lie inside one star.
        local: f64,
        /// The share of those that join two followers, each a walk from their source.
        siblings: f64,
        /// The share of the other ties that have a source at one end.
        sources: f64,
    },
    /// As someone counted them.
    Observed(Counts),
    /// Ties fall off with the people who live in between (Simini and others, 2012), made symmetric.
    #[non_exhaustive]
    Radiation {
        /// The factor on ties within a place.
        home: f64,
    },
}

/// One kind of law with parameters.
pub(crate) struct Family {
    pub(crate) name: &'static str,
    /// Each key, with its default if it has one.
    keys: &'static [(&'static str, Option<f64>)],
    example: &'static str,
    /// From a value for each key.
    pub(crate) build: fn(&[f64]) -> Result<Law>,
    /// For a law of [`Deterrence`]. Its keys are the exponent, unless that is fixed, and `home`.
    pub(crate) decay: Option<Decay>,
}

pub(crate) struct Decay {
    pub(crate) separation: fn(&Geography, people: &[f64], sampled: bool) -> Separation,
    pub(crate) fixed_exponent: Option<f64>,
}

/// A new row goes last, since this is the order of the columns of `fit`'s profile.
pub(crate) const FAMILIES: &[Family] = &[GRAVITY, RANK, WALK, RADIATION];

const GRAVITY: Family = Family {
    name: "gravity",
    keys: &[("exponent", None), ("home", Some(1.0))],
    example: "gravity:exponent=1,home=2",
    build: |values| Law::gravity(values[0], values[1]),
    decay: Some(Decay { separation: Separation::by_distance, fixed_exponent: None }),
};

const RANK: Family = Family {
    name: "rank",
    keys: &[("exponent", Some(RANK_EXPONENT)), ("home", Some(RANK_HOME))],
    example: "rank:exponent=0.75,home=3",
    build: |values| Law::rank(values[0], values[1]),
    decay: Some(Decay { separation: Separation::by_rank, fixed_exponent: None }),
};

const WALK: Family = Family {
    name: "walk",
    keys: &[("q", None), ("local", None), ("siblings", Some(0.0)), ("sources", Some(0.0))],
    example: "walk:q=0.6,local=0.4",
    build: |values| Law::walk_with(values[0], values[1], values[2], values[3]),
    decay: None,
};

impl Default for Law {
    fn default() -> Self {
        Law::Rank { exponent: RANK_EXPONENT, home: RANK_HOME }
    }
}

impl Law {
    /// The rank law.
    pub fn rank(exponent: f64, home: f64) -> Result<Self> {
        check_decay(exponent, home)?;
        Ok(Law::Rank { exponent, home })
    }

    /// The gravity law.
    pub fn gravity(exponent: f64, home: f64) -> Result<Self> {
        check_decay(exponent, home)?;
        Ok(Law::Gravity { exponent, home })
    }

    /// The law of the paper's walk.
    pub fn walk(q: f64, local: f64) -> Result<Self> {
        Self::walk_with(q, local, 0.0, 0.0)
    }

    /// The same with all four kinds of tie that the paper's rule makes.
    pub fn walk_with(q: f64, local: f64, siblings: f64, sources: f64) -> Result<Self> {
        check_q(q)?;
        for (name, share) in [("local", local), ("siblings", siblings), ("sources", sources)] {
            require((0.0..=1.0).contains(&share), name, share, "a number from 0 to 1")?;
        }
        Ok(Law::Walk { q, local, siblings, sources })
    }

    /// Observed ties on any scale, summed over both directions of each pair. An unlisted pair has none.
    ///
    /// `None` makes a pair missing, and so are all ties within places if none is listed. The default rank law, scaled
    /// to the counted pairs, stands in for the missing ones.
    pub fn observed(places: &Places, counts: impl IntoIterator<Item = (Tie, Option<f64>)>) -> Result<Self> {
        Counts::new(places, counts).map(Law::Observed)
    }

    /// The law on one map. Rows are exact up to 4,096 places (10,000 without positions), and an unbiased sample of
    /// the pairs beyond.
    pub fn on(&self, places: &Places) -> Result<Shares> {
        let geography = Geography::new(places)?;
        self.shares(places, &geography, geography.is_sampled())
    }

    /// Its family, with a value for each key. A table has none.
    fn parameters(&self) -> Option<(&'static Family, Vec<f64>)> {
        Some(match *self {
            Law::Gravity { exponent, home } => (&GRAVITY, vec![exponent, home]),
            Law::Rank { exponent, home } => (&RANK, vec![exponent, home]),
            Law::Walk { q, local, siblings, sources } => (&WALK, vec![q, local, siblings, sources]),
            Law::Radiation { home } => (&RADIATION, vec![home]),
            Law::Observed(_) => return None,
        })
    }

    pub(crate) fn shares(&self, places: &Places, geography: &Geography, sampled: bool) -> Result<Shares> {
        let people = places.attractiveness();
        let rows: Box<dyn Rows> = match self {
            &Law::Walk { q, local, siblings, sources } => {
                let weights = Mix { local, siblings, sources }.weights();
                if sampled {
                    Box::new(walked::sample(places, q, weights)?)
                } else {
                    Box::new(walked::Walked::new(places, q, weights)?)
                }
            }
            Law::Observed(counts) => {
                Box::new(counts.completed(places, || Law::default().shares(places, geography, sampled))?)
            }
            _ => {
                let Some((Family { decay: Some(decay), .. }, values)) = self.parameters() else {
                    unreachable!("every other law is one of deterrence")
                };
                let (exponent, home) = (decay.fixed_exponent.unwrap_or(values[0]), values[values.len() - 1]);
                let separation = (decay.separation)(geography, people, sampled);
                Box::new(Deterrence::new(separation, people, exponent, home).checked(people)?)
            }
        };
        Ok(Shares { rows })
    }
}

fn check_decay(exponent: f64, home: f64) -> Result<()> {
    require((0.0..=MOST_EXPONENT).contains(&exponent), "the exponent", exponent, "a number from 0 to 5")?;
    require(HOMES.contains(&home), "home", home, "a number from 0.000001 to 1000000")
}

/// What each kind of law provides.
trait Rows: Send + Sync {
    fn row(&self, origin: u32) -> Vec<(u32, f64)>;
}

/// A [`Law`] on a map.
pub struct Shares {
    rows: Box<dyn Rows>,
}

impl Shares {
    /// Other places, each with the share of ties that run from `origin` to it. All rows together sum to 1, so a tie
    /// between two places counts half in each direction. A place may be absent, or come more than once.
    pub fn row(&self, origin: u32) -> Vec<(u32, f64)> {
        self.rows.row(origin)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::Map;
    use crate::data::geography::DistanceClasses;

    #[test]
    fn sampled_rows_have_the_shares_by_distance_of_exact_ones() {
        let places = Map::voronoi(900).unwrap().generate(3);
        let skewed = places.attractiveness().iter().map(|share| (share * 900.0).powi(6)).collect();
        let places = places.with_attractiveness(skewed).unwrap();
        let geography = Geography::new(&places).unwrap();
        let classes = DistanceClasses::new(&geography);
        for law in ["rank", "gravity:exponent=1.5,home=2", "walk:q=0.5,local=0.6,siblings=0.3,sources=0.4", "radiation"]
        {
            let law: Law = law.parse().unwrap();
            let [exact, sampled] = [false, true].map(|sampled| {
                let shares = law.shares(&places, &geography, sampled).unwrap();
                let mut by_class = vec![0.0; classes.bounds.len()];
                for origin in 0..900 {
                    for (place, share) in shares.row(origin) {
                        by_class[classes.lookup(&geography).class(origin, place)] += share;
                    }
                }
                by_class
            });
            for (exact, sampled) in exact.into_iter().zip(sampled) {
                assert!((exact - sampled).abs() < 0.003, "{sampled} for {exact} under {law}");
            }
        }
    }

    #[test]
    fn a_steep_law_on_sampled_rows_gives_a_tiny_place_its_share() {
        let places = Map::ring(3).unwrap().generate(1).with_attractiveness(vec![1.0, 1e8, 3.0]).unwrap();
        let law = Law::rank(5.0, 1000.0).unwrap();
        let shares = law.shares(&places, &Geography::new(&places).unwrap(), true).unwrap();
        for (origin, people) in (0..).zip(places.attractiveness()) {
            let tie_ends: f64 = shares.row(origin).iter().map(|entry| entry.1).sum();
            assert!((tie_ends / people - 1.0).abs() < 1e-3, "{tie_ends} for {people}");
        }
    }
}
