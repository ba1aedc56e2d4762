//! 95% confidence intervals for a chance and for a mean over runs.

use special::Beta;

/// The chance that is left out at each end.
const TAIL: f64 = 0.025;

/// Clopper and Pearson's interval (1934). Wilson's is narrower, but misses a rare outbreak's chance up to 16% of the time.
pub(super) fn of_chance(successes: impl Iterator<Item = bool>) -> [f64; 2] {
    of_mean(&successes.map(f64::from).collect::<Vec<f64>>(), [0.0, 1.0])
}

/// Gaffke's interval (2005) for the mean of `values` that can lie anywhere within `range`.
///
/// An epidemic either takes off or dies out, and the rarer outcome may not be among the runs at all. Student's
/// interval is then far too narrow. This one allows for one unseen run at the end of the range: each limit is a
/// quantile of the mean of the values and that run, under uniform Dirichlet weights. The quantile is taken from the
/// beta law of the same mean and variance, which for two-valued data gives Clopper and Pearson's interval exactly.
pub(super) fn of_mean(values: &[f64], range: [f64; 2]) -> [f64; 2] {
    let limit = |unseen: f64, tail: f64| {
        let all = || values.iter().copied().chain([unseen]);
        let (least, most) = (all().fold(unseen, f64::min), all().fold(unseen, f64::max));
        if least == most {
            return least;
        }
        let (count, scaled) = (all().count() as f64, |value: f64| (value - least) / (most - least));
        let mean = all().map(scaled).sum::<f64>() / count;
        let variance = all().map(|value| (scaled(value) - mean).powi(2)).sum::<f64>() / count / (count + 1.0);
        let concentration = mean * (1.0 - mean) / variance - 1.0;
        let (alpha, beta) = (mean * concentration, (1.0 - mean) * concentration);
        least + (most - least) * tail.inv_inc_beta(alpha, beta, alpha.ln_beta(beta))
    };
    [limit(range[0], TAIL), limit(range[1], 1.0 - TAIL)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_interval(found: [f64; 2], expected: [f64; 2], tolerance: f64) {
        assert!((0..2).all(|end| (found[end] - expected[end]).abs() < tolerance), "{found:?}");
    }

    #[test]
    fn both_agree_with_newcombes_worked_example() {
        assert_interval(of_chance((0..263).map(|run| run < 81)), [0.2527, 0.3676], 1e-4);
        let values: Vec<f64> = (0..263).map(|run| if run < 81 { 1000.0 } else { 0.0 }).collect();
        assert_interval(of_mean(&values, [0.0, 1000.0]), [252.7, 367.6], 0.1);
    }

    #[test]
    fn an_outcome_that_no_run_had_is_allowed_for() {
        assert_interval(of_mean(&[0.0; 20], [0.0, 1.0]), [0.0, 1.0 - TAIL.powf(0.05)], 1e-9);
        assert_interval(of_mean(&[1.0; 20], [0.0, 1.0]), [TAIL.powf(0.05), 1.0], 1e-9);
    }

    #[test]
    fn many_runs_give_the_normal_interval() {
        let values: Vec<f64> = (0..1_000_000).map(|run| f64::from(run % 3)).collect();
        let reach = 1.959_964 * (2.0f64 / 3e6).sqrt();
        assert_interval(of_mean(&values, [0.0, 2.0]), [1.0 - reach, 1.0 + reach], 1e-5);
    }
}
