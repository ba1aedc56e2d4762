//! Means and standard deviations of counts, from integer sums that merge exactly.

use serde::{Deserialize, Serialize};

/// The mean of a count over runs, and its standard deviation between runs (0 for one run).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// The sample standard deviation.
    pub sd: f64,
}

/// The sum of some counts, and of their squares modulo 2^64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Moments {
    pub(crate) sum: u64,
    pub(crate) squares: u64,
}

impl Moments {
    #[inline]
    pub(crate) fn of(count: u64) -> Self {
        Self { sum: count, squares: count.wrapping_mul(count) }
    }

    /// The same sums with one count taken out.
    pub(crate) fn without(self, count: u64) -> Self {
        Self { sum: self.sum - count, squares: self.squares.wrapping_sub(count.wrapping_mul(count)) }
    }

    #[inline]
    pub(crate) fn estimate(self, runs: u64) -> Estimate {
        if runs < 2 {
            return Estimate { mean: self.sum as f64, sd: 0.0 };
        }
        // The squares about the whole part of the mean are small, so modular arithmetic gives them exactly.
        let (whole, rest) = (self.sum / runs, self.sum % runs);
        let about_whole = self.squares.wrapping_sub(whole.wrapping_mul(self.sum.wrapping_add(rest)));
        let about_mean = about_whole as f64 - (rest * rest) as f64 / runs as f64;
        Estimate { mean: self.sum as f64 / runs as f64, sd: (about_mean / (runs - 1) as f64).sqrt() }
    }
}

impl std::ops::AddAssign for Moments {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = Self { sum: self.sum + other.sum, squares: self.squares.wrapping_add(other.squares) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deviation_survives_squares_that_overflow() {
        for base in [0, 1 << 40] {
            let mut moments = Moments::default();
            for count in [1, 2, 3, 8] {
                moments += Moments::of(base + count);
            }
            assert_eq!(moments.estimate(4), Estimate { mean: base as f64 + 3.5, sd: (29.0f64 / 3.0).sqrt() });
        }
    }
}
