//! The maximum of a quadratic in a few variables, each between bounds: the step of Newton's method.

/// slope · x − x · curvature x / 2.
#[derive(Clone, Copy)]
pub(crate) struct Quadratic<const N: usize> {
    pub(crate) slope: [f64; N],
    /// Symmetric, and positive definite around a maximum.
    pub(crate) curvature: [[f64; N]; N],
}

impl<const N: usize> Quadratic<N> {
    pub(crate) const ZERO: Self = Self { slope: [0.0; N], curvature: [[0.0; N]; N] };

    /// Adds the term of one observation: `slope` times its scores, and `curvature` times their products.
    #[inline]
    pub(crate) fn add_term(&mut self, scores: [f64; N], slope: f64, curvature: f64) {
        for a in 0..N {
            self.slope[a] += slope * scores[a];
            for b in 0..N {
                self.curvature[a][b] += curvature * scores[a] * scores[b];
            }
        }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let add = |mine: [f64; N], theirs: [f64; N]| std::array::from_fn(|at| mine[at] + theirs[at]);
        let curvature = std::array::from_fn(|row| add(self.curvature[row], other.curvature[row]));
        Self { slope: add(self.slope, other.slope), curvature }
    }

    pub(crate) fn at(&self, point: [f64; N]) -> f64 {
        dot(self.slope, point) - dot(point, self.curvature.map(|row| dot(row, point))) / 2.0
    }

    /// The highest point between `low` and `high`, which enclose 0. Each variable is at one of its bounds or free, and
    /// there are few enough to try every choice.
    pub(crate) fn argmax_within(&self, low: [f64; N], high: [f64; N]) -> [f64; N] {
        let mut best = [0.0; N];
        for choice in 0..3usize.pow(N as u32) {
            let held =
                std::array::from_fn(|at| [None, Some(low[at]), Some(high[at])][choice / 3usize.pow(at as u32) % 3]);
            let point = self.level_point(held);
            let is_within = (0..N).all(|at| point[at].is_finite() && (low[at]..=high[at]).contains(&point[at]));
            if is_within && self.at(point) > self.at(best) {
                best = point;
            }
        }
        best
    }

    /// Where the slope is 0 along every variable that is not held, by Gauss and Jordan's elimination. A variable that
    /// the others all but determine stays at 0.
    pub(crate) fn level_point(&self, held: [Option<f64>; N]) -> [f64; N] {
        let start = held.map(|value| value.unwrap_or(0.0));
        let mut rows = self.curvature;
        let mut sides: [f64; N] = std::array::from_fn(|at| self.slope[at] - dot(rows[at], start));
        let mut solved = [false; N];
        for pivot in 0..N {
            solved[pivot] = held[pivot].is_none() && rows[pivot][pivot] > 1e-11 * self.curvature[pivot][pivot].abs();
            if !solved[pivot] {
                continue;
            }
            for other in (0..N).filter(|&other| other != pivot) {
                let factor = rows[other][pivot] / rows[pivot][pivot];
                rows[other] = std::array::from_fn(|column| rows[other][column] - factor * rows[pivot][column]);
                sides[other] -= factor * sides[pivot];
            }
        }
        std::array::from_fn(|at| if solved[at] { sides[at] / rows[at][at] } else { start[at] })
    }
}

#[inline]
pub(crate) fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    (0..N).map(|at| a[at] * b[at]).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_maximum_is_inside_or_on_a_side_or_at_a_corner() {
        let hill = Quadratic { slope: [4.0, 5.0], curvature: [[2.0, 1.0], [1.0, 2.0]] };
        assert_eq!(hill.argmax_within([-9.0; 2], [f64::INFINITY; 2]), [1.0, 2.0]);
        assert_eq!(hill.argmax_within([-9.0; 2], [9.0, 1.0]), [1.5, 1.0]);
        let bowl = Quadratic { slope: [1.0, 0.0], curvature: [[-1.0, 0.0], [0.0, -1.0]] };
        assert_eq!(bowl.argmax_within([-1.0, -2.0], [1.0, 1.0]), [1.0, -2.0]);
        let ridge = Quadratic { slope: [1.0, 1.0], curvature: [[1.0; 2]; 2] };
        assert_eq!(ridge.at(ridge.argmax_within([0.0; 2], [f64::INFINITY; 2])), 0.5);
    }
}
