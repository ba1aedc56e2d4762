//! Sums over all the places seen from one, in time that does not grow with the map.
//!
//! As in Barnes and Hut's method (1986), near places are taken one by one and far ones by the ball. Each ball is
//! represented by one member, drawn by weight, so the sum of any function of the partner is unbiased.

use std::collections::BinaryHeap;

use super::Geography;
use crate::numerics::random::{Draws, Purpose};

/// Partners of a place of average weight or less. Heavier places count for more, and get more in proportion.
const LEAST_PARTNERS: f64 = 128.0;

#[derive(Clone, Copy)]
pub(crate) struct Partner {
    pub(crate) place: u32,
    /// The weight of the places that it stands for, over its own.
    pub(crate) stands_for: f32,
}

pub(crate) struct Partners<'a> {
    geography: &'a Geography,
    weights: &'a [f64],
    /// The weight before each position of the tree's order. Absent where every place is taken.
    weight_before: Option<Vec<f64>>,
}

impl<'a> Partners<'a> {
    /// `weights` sum to 1, and are 0 at empty places.
    pub(crate) fn new(geography: &'a Geography, weights: &'a [f64], sampled: bool) -> Self {
        let weight_before = sampled.then(|| {
            let mut sums = vec![0.0; geography.tree.order.len() + 1];
            for (position, &place) in geography.tree.order.iter().enumerate() {
                sums[position + 1] = sums[position] + weights[place as usize];
            }
            sums
        });
        Self { geography, weights, weight_before }
    }

    /// Every place in order, or a sample that holds `origin` itself. The sample is the same in every run.
    pub(crate) fn of(&self, origin: u32) -> Vec<Partner> {
        let Some(weight_before) = &self.weight_before else {
            return (0..self.weights.len() as u32).map(|place| Partner { place, stands_for: 1.0 }).collect();
        };
        let tree = &self.geography.tree;
        let mut draws = Draws::new(0, 0, Purpose::PairSample).stream(origin.into());
        let mut partners = Vec::new();
        for ball in self.balls_seen_from(origin) {
            let span = tree.balls[ball].span.clone();
            let weight = weight_before[span.end] - weight_before[span.start];
            let mark = weight_before[span.start] + draws.uniform() * weight;
            let drawn = weight_before[span.start + 1..span.end].partition_point(|&before| before <= mark);
            let place = tree.order[span.start + drawn];
            let own_weight = self.weights[place as usize];
            if own_weight > 0.0 && place != origin {
                partners.push(Partner { place, stands_for: (weight / own_weight).max(1.0) as f32 });
            }
        }
        partners.push(Partner { place: origin, stands_for: 1.0 });
        partners
    }

    /// Balls that cover the map, found by halving the one that looks largest from `origin`.
    fn balls_seen_from(&self, origin: u32) -> Vec<usize> {
        let Geography { metric, tree, .. } = self.geography;
        let relative_weight = self.weights[origin as usize] * tree.order.len() as f64;
        let wanted = (LEAST_PARTNERS * relative_weight.max(1.0)) as usize;
        let looks = |index: usize| {
            let ball = &tree.balls[index];
            let gap = metric.gap(origin, ball.centre);
            let size = match ball.halves {
                None => 0.0,
                Some(_) if ball.span.contains(&tree.positions[origin as usize]) => f64::INFINITY,
                Some(_) => (ball.radius / gap.max(f64::MIN_POSITIVE)).clamp(f64::MIN_POSITIVE, f64::MAX),
            };
            // Positive floats order as their bits do.
            (size.to_bits(), index)
        };
        let mut balls = BinaryHeap::from([looks(0)]);
        while balls.len() < wanted {
            let Some(halves) = balls.peek().and_then(|&(_, largest)| tree.balls[largest].halves) else { break };
            balls.pop();
            balls.extend(halves.map(looks));
        }
        let mut balls: Vec<usize> = balls.into_iter().map(|(_, index)| index).collect();
        balls.sort_unstable();
        balls
    }
}
