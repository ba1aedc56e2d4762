//! The walk law: a mix of the [four kinds of tie](super::kinds) that the paper's rule makes.
//!
//! A pair's share is Σ over kinds of weight × the kind's share. A row takes two sparse solves. On a large map the law is a
//! Monte Carlo sample of four million ties instead.

use rayon::prelude::*;

use super::Rows;
use super::counted::Listed;
use super::kinds::{KINDS, Kinds, Weights};
use crate::numerics::random::{Draws, Purpose};
use crate::rule::walk::{GROUP, Walker};
use crate::{Places, Result, Tie};

/// Ties drawn for a large map. A share of ties then has a standard error of 0.0003 at most.
const SAMPLED_TIES: f64 = (1 << 22) as f64;

const SHAPES: [Shape; KINDS] = [
    Shape { from_a_follower: false, in_one_star: true },
    Shape { from_a_follower: true, in_one_star: true },
    Shape { from_a_follower: false, in_one_star: false },
    Shape { from_a_follower: true, in_one_star: false },
];

/// How a kind of tie is drawn. Its second end is always a follower.
struct Shape {
    from_a_follower: bool,
    in_one_star: bool,
}

pub(super) struct Walked {
    weights: Weights,
    kinds: Kinds,
    places: u32,
}

impl Walked {
    pub(super) fn new(places: &Places, q: f64, weights: Weights) -> Result<Self> {
        Ok(Self { weights, kinds: Kinds::new(places, q)?, places: places.count() as u32 })
    }
}

impl Rows for Walked {
    fn row(&self, origin: u32) -> Vec<(u32, f64)> {
        let row = self.kinds.rows::<1>([origin].into_iter());
        let share = |by_kind: [f64; KINDS]| (0..KINDS).map(|kind| self.weights[kind] * by_kind[kind]).sum();
        (0..self.places).map(|place| (place, share(row.shares(0, place)))).collect()
    }
}

/// A sample of the law's ties, at 16 bytes each. A tie counts wholly in the row of its first end, which no sum over
/// unordered pairs can tell from half each way.
pub(super) fn sample(places: &Places, q: f64, weights: Weights) -> Result<Listed> {
    let walker = Walker::new(places, q)?;
    let of_source = |(home, &share): (usize, &f64)| draw_ties(&walker, home as u32, weights.map(|kind| kind * share));
    let by_source: Vec<Vec<(Tie, f64)>> = places.attractiveness().par_iter().enumerate().map(of_source).collect();
    let mut rows = vec![Vec::new(); places.count()];
    for ([first, second], share) in by_source.into_iter().flatten() {
        rows[first as usize].push((second, share));
    }
    Ok(Listed(rows))
}

/// Ties whose first end is in a star of `home`, with the given share for each kind.
fn draw_ties(walker: &Walker, home: u32, shares: Weights) -> Vec<(Tie, f64)> {
    let mut draws = Draws::new(0, 0, Purpose::PairSample).stream(home.into());
    let mut ties = Vec::new();
    for (shape, share) in SHAPES.iter().zip(shares) {
        let count = (share * SAMPLED_TIES).ceil() as usize;
        let (mut firsts, mut seconds) = (vec![home; count], vec![home; count]);
        if !shape.in_one_star {
            seconds.fill_with(|| walker.home(draws.bits()));
        }
        let followers = if shape.from_a_follower { &mut firsts[..] } else { &mut [] };
        for places in followers.chunks_mut(GROUP).chain(seconds.chunks_mut(GROUP)) {
            let mut keys: Vec<u64> = places.iter().map(|_| draws.bits()).collect();
            walker.walk(Draws::new(0, 0, Purpose::Walk), &mut keys, places);
        }
        ties.extend(firsts.into_iter().zip(seconds).map(|(first, second)| ([first, second], share / count as f64)));
    }
    ties
}
