//! Logarithms and powers of two, good to single precision. A map has millions of pairs, and these run in vector lanes,
//! which `libm`'s do not. They use only sums and products, so they give the same bits on every platform.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// For positive numbers.
#[inline(always)]
pub(crate) fn log2(value: f32) -> f32 {
    let bits = value.max(f32::MIN_POSITIVE).to_bits() as i32;
    let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let near_one = f32::from_bits((bits - (exponent << 23)) as u32);
    // The series of 2 artanh(z).
    let z = (near_one - 1.0) / (near_one + 1.0);
    let square = z * z;
    let series = 2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * (2.0 / 7.0)));
    exponent as f32 + z * series * LOG2_E
}

/// Powers beyond ±120 count as ±120.
#[inline(always)]
pub(crate) fn exp2(power: f32) -> f32 {
    // Adding this rounds to a whole number, and leaves it in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let power = power.clamp(-120.0, 120.0);
    let shifted = power + ROUNDER;
    let rest = (power - (shifted - ROUNDER)) * LN_2;
    let series =
        [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0].iter().fold(1.0 / 720.0, |sum, term| sum * rest + term);
    f32::from_bits(f32::to_bits(series).wrapping_add(shifted.to_bits() << 23))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_agree_with_double_precision() {
        for step in -10_000..10_000 {
            let power = step as f32 / 97.0;
            let exact = libm::exp2(power.into());
            assert!((f64::from(exp2(power)) / exact - 1.0).abs() < 4e-7, "2^{power}");
            assert!((log2(exact as f32) - power).abs() < 2e-7 * power.abs().max(1.0), "log2 of 2^{power}");
        }
    }
}
