//! Inhabited places in nested balls, halved down to single places. It needs only distances, so it serves hops too.
//!
//! This is a ball tree (Omohundro, 1989), split along its two farthest members. Building it takes O(P log² P) time.

use std::ops::Range;

use super::Metric;

pub(super) struct Ball {
    /// The members, as a span of the tree's order.
    pub(super) span: Range<usize>,
    pub(super) centre: u32,
    pub(super) radius: f64,
    /// Absent for a single place.
    pub(super) halves: Option<[usize; 2]>,
}

pub(super) struct Tree {
    pub(super) order: Vec<u32>,
    /// Where each member stands in the order.
    pub(super) positions: Vec<usize>,
    /// The whole map comes first.
    pub(super) balls: Vec<Ball>,
}

impl Tree {
    /// Of the `members` among so many `places`.
    pub(super) fn new(metric: &Metric, members: Vec<u32>, places: usize) -> Self {
        let count = members.len();
        let mut tree = Self { order: members, positions: vec![0; places], balls: Vec::with_capacity(2 * count) };
        tree.add_ball(metric, 0..count);
        for (position, &place) in tree.order.iter().enumerate() {
            tree.positions[place as usize] = position;
        }
        tree
    }

    fn add_ball(&mut self, metric: &Metric, span: Range<usize>) -> usize {
        let members = &mut self.order[span.clone()];
        let ends = line_up(metric, members);
        let reach = |place: u32| metric.gap_squared(ends[0], place).max(metric.gap_squared(ends[1], place));
        let centre = greatest(members, |place| -reach(place));
        let radius = metric.gap(centre, greatest(members, |place| metric.gap_squared(centre, place)));
        let index = self.balls.len();
        self.balls.push(Ball { span: span.clone(), centre, radius, halves: None });
        if span.len() > 1 {
            let middle = span.start + span.len() / 2;
            let halves = [span.start..middle, middle..span.end].map(|half| self.add_ball(metric, half));
            self.balls[index].halves = Some(halves);
        }
        index
    }

    /// The nearest place that is not at the same point.
    pub(super) fn nearest(&self, metric: &Metric, origin: u32) -> Option<u32> {
        let (mut nearest, mut least_gap) = (None, f64::INFINITY);
        let gap_to = |ball: usize| metric.gap(origin, self.balls[ball].centre);
        let mut waiting = vec![0];
        while let Some(index) = waiting.pop() {
            let (ball, gap) = (&self.balls[index], gap_to(index));
            if gap > 0.0 && gap < least_gap {
                (nearest, least_gap) = (Some(ball.centre), gap);
            }
            let may_hold_nearer = ball.radius > 0.0 && gap - ball.radius < least_gap;
            if let Some([first, second]) = ball.halves.filter(|_| may_hold_nearer) {
                waiting.extend(if gap_to(first) < gap_to(second) { [second, first] } else { [first, second] });
            }
        }
        nearest
    }
}

/// Sorts `members` along the line between two that lie far apart, and returns those two.
pub(crate) fn line_up(metric: &Metric, members: &mut [u32]) -> [u32; 2] {
    let farthest_from = |origin: u32| greatest(members, |place| metric.gap_squared(origin, place));
    let start = farthest_from(members[0]);
    let end = farthest_from(start);
    let along = |place: u32| metric.gap_squared(start, place) - metric.gap_squared(end, place);
    let mut lined_up: Vec<(f64, u32)> = members.iter().map(|&place| (along(place), place)).collect();
    lined_up.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    for (member, (_, place)) in members.iter_mut().zip(lined_up) {
        *member = place;
    }
    [start, end]
}

fn greatest(members: &[u32], score: impl Fn(u32) -> f64) -> u32 {
    let scored = members.iter().map(|&place| (score(place), place));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a ball has members").1
}
