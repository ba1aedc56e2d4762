//! What a study of an epidemic sets.

use crate::Result;
use crate::error::require;

/// Who the index cases are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FirstCase {
    /// Somebody else in each run.
    #[default]
    Random,
    /// The node with this index.
    Person(usize),
    /// A resident of the place with this index. A run in which too few live there is skipped.
    InPlace(usize),
}

/// A change to the rate of transmission along ties between places.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cordon {
    /// Multiplies that rate: 0 cuts the ties.
    pub factor: f64,
    /// The time from which it holds.
    pub from: f64,
    /// The time at which it is lifted, which may be infinity.
    pub until: f64,
}

impl Cordon {
    /// A cordon that holds from the time `from`, for ever.
    pub fn new(factor: f64, from: f64) -> Self {
        Self { factor, from, until: f64::INFINITY }
    }
}

/// The disease, and how its runs are summed up.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Epidemic {
    /// β: the rate of transmission along a tie.
    pub transmission: f64,
    /// γ: the rate of recovery.
    pub recovery: f64,
    /// Who the index cases are.
    pub first_case: FirstCase,
    /// How many index cases there are. They are infectious at time 0.
    pub first_cases: u32,
    /// The mean of the exponential time from infection to being infectious. 0 gives SIR.
    pub latent_period: f64,
    /// If there is one, each run is made with it and without it, on the same draws.
    pub cordon: Option<Cordon>,
    /// A run is an outbreak if it spreads and reaches this share of the people. Its index cases count as one.
    pub outbreak_share: f64,
    /// The length of the periods in which new cases are counted. By default a power of two that gives at most 64.
    pub period: Option<f64>,
    /// The most places times periods that there is memory for.
    #[doc(hidden)]
    pub most_cells: u64,
}

impl Epidemic {
    /// SIR with one random index case and no cordon. An outbreak reaches 5% of the people.
    pub fn new(transmission: f64, recovery: f64) -> Self {
        Self {
            transmission,
            recovery,
            first_case: FirstCase::Random,
            first_cases: 1,
            latent_period: 0.0,
            cordon: None,
            outbreak_share: 0.05,
            period: None,
            most_cells: 30_000_000,
        }
    }

    /// Whether a run with so many `cases` among so many `people` is an outbreak.
    pub(super) fn is_outbreak(&self, cases: usize, people: usize) -> bool {
        let infected = cases - self.first_cases as usize;
        infected > 0 && (infected + 1) as f64 >= self.outbreak_share * people as f64
    }

    pub(super) fn check(&self, nodes: usize) -> Result<()> {
        let from_zero = |name: &str, value: f64, kind: &str| {
            require((0.0..1e100).contains(&value), name, value, &format!("a finite {kind}, 0 or more"))
        };
        require((1e-100..1e100).contains(&self.recovery), "gamma", self.recovery, "a finite rate above 0")?;
        from_zero("beta", self.transmission, "rate")?;
        from_zero("the latent period", self.latent_period, "time")?;
        if let Some(cordon) = self.cordon {
            from_zero("the factor between places", cordon.factor, "number")?;
            from_zero("the start of the cordon", cordon.from, "time")?;
            require(cordon.until > cordon.from, "the end of the cordon", cordon.until, "later than its start")?;
        }
        if let Some(period) = self.period {
            require((1e-100..1e100).contains(&period), "the period", period, "a finite time above 0")?;
        }
        let share = self.outbreak_share;
        require((0.0..=1.0).contains(&share), "the share of an outbreak", share, "a number from 0 to 1")?;
        let (most, expected) = match self.first_case {
            FirstCase::Person(node) => {
                require(node < nodes, "the index case", "too large", "a node")?;
                (1, "1 where the index case is named")
            }
            _ => (nodes, "from 1 to the number of people"),
        };
        require(
            (1..=most).contains(&(self.first_cases as usize)),
            "the number of index cases",
            self.first_cases,
            expected,
        )
    }
}
