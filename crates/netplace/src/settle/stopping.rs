//! When to stop sweeping, if the user did not say: once the energy has stopped falling.

/// The energy is set against what it was so many sweeps before.
const WINDOW: usize = 10;
/// It has stopped falling if over that window it fell by less than this share of itself, plus this much for each tie.
const LEAST_RELATIVE_FALL: f64 = 0.05;
const LEAST_FALL_PER_TIE: f64 = 0.001;
const MOST_SWEEPS: usize = 500;

/// `energies` has that of the start, and that after each sweep.
pub(super) fn should_stop(energies: &[f64], ties: usize) -> bool {
    let Some(&[earlier, .., latest]) = energies.last_chunk::<{ WINDOW + 1 }>() else { return false };
    energies.len() > MOST_SWEEPS || earlier - latest <= LEAST_RELATIVE_FALL * latest + LEAST_FALL_PER_TIE * ties as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sweeps(energy: impl Fn(f64) -> f64, ties: usize) -> usize {
        let energies: Vec<f64> = (0..1000).map(|sweep| energy(sweep.into())).collect();
        (0..1000).find(|&sweep| should_stop(&energies[..=sweep], ties)).unwrap()
    }

    #[test]
    fn a_run_stops_when_its_fall_is_small_for_its_energy_or_for_its_ties() {
        assert_eq!(sweeps(|_| 0.0, 0), 10);
        // With x = 1,000 e^(−s/10) the fall is (e − 1) x, which is under 0.05 (100 + x) from s = 58.1 on.
        assert_eq!(sweeps(|sweep| 100.0 + 1000.0 * libm::exp(-sweep / 10.0), 0), 59);
        assert_eq!(sweeps(|sweep| libm::exp(-sweep / 10.0), 0), 500);
        assert_eq!(sweeps(|sweep| libm::exp(-sweep / 10.0), 1000), 10);
    }
}
