//! Random draws keyed by (seed, run, purpose, label).
//!
//! The generator is Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011). The seed is its key, and the label, run,
//! purpose and position in the label's stream are its counter, so no two draws share an input and none depends on
//! the order of the work. It is written here because the speed comes from running many counters side by side in
//! vector lanes, which the published crates do not offer.

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

/// What a draw is for. The numbers are part of every seeded result: never change one.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Purpose {
    Priority = 0,
    Home = 1,
    Walk = 2,
    SourceClock = 3,
    GenerateTies = 4,
    GenerateMap = 5,
    Infection = 6,
    FirstCase = 7,
    Thinning = 8,
    MixingProbe = 9,
    PairSample = 20,
    Quotas = 21,
    Swap = 22,
    Latency = 23,
    Resampling = 24,
    QuotaOrder = 25,
    Communities = 26,
    Start = 27,
    Immunity = 28,
    Exchange = 29,
}

/// The low bits of the last counter word number a label's blocks; the purpose takes the rest.
const BLOCK_BITS: u32 = 27;

/// All draws of one purpose in one run.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Draws {
    seed: u64,
    run: u32,
    purpose: Purpose,
}

impl Draws {
    pub(crate) fn new(seed: u64, run: u32, purpose: Purpose) -> Self {
        Self { seed, run, purpose }
    }

    /// The `index`th 128 bits of the stream of `key`.
    #[inline(always)]
    pub(crate) fn block(self, key: u64, index: u32) -> [u64; 2] {
        philox(self.seed, [key, key >> 32, self.run.into(), ((self.purpose as u32) << BLOCK_BITS | index).into()])
    }

    /// [`block`](Self::block) for many keys at once.
    pub(crate) fn fill(self, keys: &[u64], index: u32, first: &mut [u64], second: &mut [u64]) {
        fill(self, keys, index, first, second);
    }

    /// The draws of one key's [`stream`](Self::stream) that have these `numbers`.
    #[inline(always)]
    pub(crate) fn pick<'a>(self, key: u64, numbers: &[u32], room: &'a mut Vec<u64>) -> &'a [u64] {
        if room.len() < numbers.len() {
            room.resize(numbers.len(), 0);
        }
        pick(self, key, numbers, room);
        &room[..numbers.len()]
    }

    pub(crate) fn stream(self, key: u64) -> Stream {
        Stream { draws: self, key, index: 0, spare: None }
    }
}

#[multiversion(targets = "simd")]
fn fill(draws: Draws, keys: &[u64], index: u32, first: &mut [u64], second: &mut [u64]) {
    for ((&key, first), second) in keys.iter().zip(first).zip(second) {
        [*first, *second] = draws.block(key, index);
    }
}

#[multiversion(targets = "simd")]
fn pick(draws: Draws, key: u64, numbers: &[u32], picked: &mut [u64]) {
    for (&number, picked) in numbers.iter().zip(picked) {
        let [even, odd] = draws.block(key, number / 2);
        *picked = if number % 2 == 0 { even } else { odd };
    }
}

/// Uniform on (0, 1), ends excluded.
#[inline(always)]
pub(crate) fn uniform(bits: u64) -> f64 {
    ((bits >> 12) as f64 + 0.5) / (1u64 << 52) as f64
}

/// Exponential with mean 1. `libm` gives the same bits on every platform; the system's logarithm does not.
#[inline(always)]
pub(crate) fn exponential(bits: u64) -> f64 {
    -libm::log(uniform(bits))
}

/// Each 32-bit word lives in the low half of a `u64`, the shape that vector multiplies take. High halves are junk.
#[inline(always)]
fn philox(key: u64, mut words: [u64; 4]) -> [u64; 2] {
    const LOW: u64 = 0xFFFF_FFFF;
    let (mut key_low, mut key_high) = (key as u32, (key >> 32) as u32);
    for _ in 0..10 {
        let (left, right) = ((words[0] & LOW) * 0xD251_1F53, (words[2] & LOW) * 0xCD9E_8D57);
        words = [right >> 32 ^ words[1] ^ u64::from(key_low), right, left >> 32 ^ words[3] ^ u64::from(key_high), left];
        key_low = key_low.wrapping_add(0x9E37_79B9);
        key_high = key_high.wrapping_add(0xBB67_AE85);
    }
    [words[0] & LOW | words[1] << 32, words[2] & LOW | words[3] << 32]
}

/// The successive draws of one key: at most 2^28.
pub(crate) struct Stream {
    draws: Draws,
    key: u64,
    index: u32,
    spare: Option<u64>,
}

impl Stream {
    pub(crate) fn bits(&mut self) -> u64 {
        self.spare.take().unwrap_or_else(|| {
            debug_assert!(self.index < 1 << BLOCK_BITS);
            let [first, second] = self.draws.block(self.key, self.index);
            self.index += 1;
            self.spare = Some(second);
            first
        })
    }

    pub(crate) fn uniform(&mut self) -> f64 {
        uniform(self.bits())
    }

    pub(crate) fn exponential(&mut self) -> f64 {
        exponential(self.bits())
    }

    /// Uniform on `0..bound`, to within `bound` parts in 2^64.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn philox_gives_the_published_known_answers() {
        assert_eq!(philox(0, [0; 4]), [0xe169c58d_6627e8d5, 0x9b00dbd8_bc57ac4c]);
        assert_eq!(philox(u64::MAX, [0xffffffff; 4]), [0x41c83b0e_408f276d, 0x6d5451fd_a20bc7c6]);
        let digits_of_pi = [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344];
        assert_eq!(philox(0x299f31d0_a4093822, digits_of_pi), [0x94fdcceb_d16cfe09, 0x24126ea1_5001e420]);
    }

    #[test]
    fn vector_lanes_agree_with_single_draws() {
        let draws = Draws::new(7, 3, Purpose::Walk);
        let keys: Vec<u64> = (0..101u64).map(|key| key.wrapping_mul(0x9E37_79B9_7F4A_7C15)).collect();
        let (mut first, mut second) = (vec![0; 101], vec![0; 101]);
        draws.fill(&keys, 5, &mut first, &mut second);
        for (at, &key) in keys.iter().enumerate() {
            assert_eq!([first[at], second[at]], draws.block(key, 5));
        }
    }
}
