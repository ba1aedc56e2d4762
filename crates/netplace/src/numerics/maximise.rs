//! The maximum of a costly function of one or two variables, by Newton's method on finite differences in a trust region.
//!
//! A step costs 2N + N(N − 1)/2 + 1 evaluations for N variables, and a few steps do. It is written here, and not taken
//! from a crate such as argmin, because its points must be the same on every platform and in every release: they
//! decide the printed digits of a fitted law. Refits from one start also ask for the same points, which callers cache.

use std::ops::RangeInclusive;

use crate::Result;
use crate::numerics::quadratic::Quadratic;

/// The variables are on scales where 1 is a large change.
const DIFFERENCE: f64 = 0.02;
const FIRST_REACH: f64 = 1.0;
/// After a step this short, the next would be about its square.
const LAST_STEP: f64 = 0.03;
const MOST_STEPS: usize = 40;

/// `height` is also asked for points a little outside `ranges`.
pub(crate) fn maximise<const N: usize>(
    start: [f64; N],
    ranges: &[RangeInclusive<f64>; N],
    mut height: impl FnMut([f64; N]) -> Result<f64>,
) -> Result<[f64; N]> {
    let (mut point, mut level, mut reach) = (start, height(start)?, FIRST_REACH);
    let mut model = local_model(point, level, &mut height)?;
    for _ in 0..MOST_STEPS {
        let low = std::array::from_fn(|at| (ranges[at].start() - point[at]).clamp(-reach, 0.0));
        let high = std::array::from_fn(|at| (ranges[at].end() - point[at]).clamp(0.0, reach));
        let step = model.argmax_within(low, high);
        let next = std::array::from_fn(|at| point[at] + step[at]);
        let length = step.iter().fold(0.0, |longest, part| part.abs().max(longest));
        if length < LAST_STEP {
            return Ok(next);
        }
        let next_level = height(next)?;
        if next_level > level {
            (point, level, reach) = (next, next_level, reach.max(2.0 * length));
            model = local_model(point, level, &mut height)?;
        } else {
            reach = length / 3.0;
        }
    }
    Ok(point)
}

fn local_model<const N: usize>(
    point: [f64; N],
    level: f64,
    height: &mut impl FnMut([f64; N]) -> Result<f64>,
) -> Result<Quadratic<N>> {
    let mut rise = |variables: &[usize], by: f64| -> Result<f64> {
        let moved = std::array::from_fn(|at| if variables.contains(&at) { point[at] + by } else { point[at] });
        Ok(height(moved)? - level)
    };
    let (mut model, mut ahead) = (Quadratic::ZERO, [0.0; N]);
    for a in 0..N {
        let behind = rise(&[a], -DIFFERENCE)?;
        ahead[a] = rise(&[a], DIFFERENCE)?;
        model.slope[a] = (ahead[a] - behind) / (2.0 * DIFFERENCE);
        model.curvature[a][a] = -(ahead[a] + behind) / DIFFERENCE.powi(2);
        for b in 0..a {
            let twist = (ahead[a] + ahead[b] - rise(&[a, b], DIFFERENCE)?) / DIFFERENCE.powi(2);
            (model.curvature[a][b], model.curvature[b][a]) = (twist, twist);
        }
    }
    Ok(model)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_a_far_maximum_on_a_slanting_ridge_or_the_bound_before_it() {
        let ridge = |[x, y]: [f64; 2]| Ok(-libm::cosh(x - 4.0) - 3.0 * libm::log1p((y + x - 1.0).powi(2)));
        for (most, argmax) in [(9.0, [4.0, -3.0]), (2.0, [2.0, -1.0])] {
            let found = maximise([0.0; 2], &[-9.0..=most, -9.0..=9.0], ridge).unwrap();
            assert!((0..2).all(|at| (found[at] - argmax[at]).abs() < 2e-3), "{found:?}");
        }
    }
}
