//! A mean with the range of the runs around it.

/// A mean over runs, and the range that holds the middle 95% of them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// The mean.
    pub mean: f64,
    /// The 2.5th percentile.
    pub low: f64,
    /// The 97.5th percentile.
    pub high: f64,
}

impl Band {
    /// `None` for no values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_unstable_by(f64::total_cmp);
        let last = values.len().checked_sub(1)?;
        let percentile = |share: f64| {
            let at = share * last as f64;
            let (below, above) = (values[at as usize], values[(at as usize + 1).min(last)]);
            below + at.fract() * (above - below)
        };
        Some(Self {
            mean: values.iter().sum::<f64>() / values.len() as f64,
            low: percentile(0.025),
            high: percentile(0.975),
        })
    }
}
