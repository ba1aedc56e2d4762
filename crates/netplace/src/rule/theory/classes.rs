//! The kinds of people and ties, and the `network` theory that counts them by sampling stars.
//!
//! The places of a tie's two ends have a law that depends only on their depths in their stars and, inside one star, on
//! the depth of their deepest common ancestor. At radius 1 that makes four kinds.

use crate::error::require;
use crate::numerics::moments::Moments;
use crate::rule::stars::Stars;
use crate::runs::fold::in_run_order;
use crate::{Monitor, Networks, Result, StarRule, Tie};

/// Sampling stops once every standard error is under this share of the ties, or of the nodes for the sources.
const TOLERANCE: f64 = 1e-3;
const FIRST_SAMPLES: u32 = 32;
const MOST_SAMPLES: u32 = 1 << 18;
/// Up to this size all orders of the nodes are counted, and there is no error at all.
const ENUMERATED_NODES: usize = 8;
/// Samples are runs from here up, so that they are independent of an ensemble with the same seed.
const FIRST_RUN: u32 = 1 << 31;

/// A kind of tie: the depths of its ends, the lesser first, and of their common ancestor if they share a star.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind {
    pub(crate) ancestor: Option<usize>,
    pub(crate) depths: [usize; 2],
}

/// The headline counts, in the paper's letters where it has them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Counts {
    /// t*: the sources.
    pub sources: f64,
    /// The followers, and so the ties along which someone followed.
    pub alpha: f64,
    /// Followers' ends of all other ties.
    pub beta: f64,
    /// Sources' ends of all other ties.
    pub gamma: f64,
    /// Ties inside a star along which nobody followed.
    pub sigma: f64,
    /// (α + σ) over all ties.
    pub local_share: f64,
}

/// The expected number of people at each depth, and of ties of each kind.
#[derive(Clone, Debug)]
pub struct Classes {
    pub(crate) people: Vec<f64>,
    pub(crate) ties: Vec<(Kind, f64)>,
    errors: Counts,
    samples: u32,
}

impl Classes {
    /// Radius 1 with no ties among a source's followers. `between` counts the ties between stars that have 0, 1 and 2
    /// followers at their ends.
    pub(crate) fn treelike(sources: f64, followers: f64, between: [f64; 3]) -> Self {
        let apart = [[0, 0], [0, 1], [1, 1]].map(|depths| Kind { ancestor: None, depths }).into_iter().zip(between);
        let ties = [(Kind { ancestor: Some(0), depths: [0, 1] }, followers)].into_iter().chain(apart).collect();
        Self { people: vec![sources, followers], ties, errors: Counts::default(), samples: 0 }
    }

    /// The `network` theory. Without `samples`, it samples until each standard error is under 0.1% of the total.
    pub fn sample<'a>(
        networks: impl Into<Networks<'a>>,
        rule: StarRule,
        seed: u64,
        samples: Option<u32>,
        monitor: &Monitor,
    ) -> Result<Self> {
        Self::sample_ties(networks.into(), None, rule, seed, samples, monitor)
    }

    /// [`sample`](Self::sample), counting only the ties in `subset` if there is one.
    pub(crate) fn sample_ties(
        networks: Networks,
        subset: Option<&[Tie]>,
        rule: StarRule,
        seed: u64,
        samples: Option<u32>,
        monitor: &Monitor,
    ) -> Result<Self> {
        rule.check()?;
        let asked = samples.unwrap_or(FIRST_SAMPLES);
        require((2..FIRST_RUN).contains(&asked), "the number of samples", asked, "from 2 to 2 billion")?;
        let mut sums = Sums::new(rule.radius);
        if let (Networks::Fixed(network), None) = (networks, samples)
            && network.node_count() <= ENUMERATED_NODES
            && rule.sources == crate::Sources::Uniform
        {
            for order in orders(network.node_count()) {
                let stars = Stars::with_priorities(network, &order, rule.radius);
                sums.add(&Census::of(&stars, subset.unwrap_or(network.ties()), rule.radius));
            }
            return Ok(Self { errors: Counts::default(), ..sums.classes() });
        }
        let mut target = asked;
        loop {
            monitor.begin("sampling stars", (target - sums.samples).into());
            let count = |run| {
                let network = networks.get(run);
                Ok(Census::of(&Stars::draw(&network, rule, seed, run), subset.unwrap_or(network.ties()), rule.radius))
            };
            in_run_order(FIRST_RUN + sums.samples..FIRST_RUN + target, monitor, count, |census| sums.add(&census))?;
            let classes = sums.classes();
            let Counts { sources, gamma, sigma, local_share, .. } = classes.errors;
            let worst =
                (gamma.max(sigma) / classes.tie_count().max(1.0)).max(local_share).max(sources / classes.nodes());
            if samples.is_some() || worst <= TOLERANCE || target >= MOST_SAMPLES {
                return Ok(classes);
            }
            target = ((1.1 * f64::from(target) * (worst / TOLERANCE).powi(2)) as u32).min(MOST_SAMPLES);
        }
    }

    /// The number of people.
    pub fn nodes(&self) -> f64 {
        self.people.iter().sum()
    }

    /// The number of ties.
    pub fn tie_count(&self) -> f64 {
        self.ties.iter().map(|(_, count)| count).sum()
    }

    /// The expected counts.
    pub fn counts(&self) -> Counts {
        let (mut local, mut gamma, mut sigma, all) = (0.0, 0.0, 0.0, self.tie_count());
        for &(kind, count) in &self.ties {
            let (source_ends, inside) = kind.weights();
            gamma += count * source_ends as f64;
            sigma += count * inside as f64;
            local += count * f64::from(u8::from(kind.ancestor.is_some()));
        }
        let beta = 2.0 * (all - local + sigma) - gamma;
        let local_share = if all > 0.0 { local / all } else { 0.0 };
        Counts { sources: self.people[0], alpha: self.people[1..].iter().sum(), beta, gamma, sigma, local_share }
    }

    /// The standard errors of [`counts`](Self::counts). Zero where nothing was left to chance.
    pub fn standard_errors(&self) -> Counts {
        self.errors
    }

    /// How many draws of the stars the counts rest on.
    pub fn samples(&self) -> u32 {
        self.samples
    }
}

impl Kind {
    /// What one such tie adds to γ and to σ.
    fn weights(self) -> (u64, u64) {
        match self.ancestor {
            None => (self.depths.iter().filter(|&&depth| depth == 0).count() as u64, 0),
            Some(ancestor) => (0, u64::from(self.depths != [ancestor, ancestor + 1])),
        }
    }

    fn number(self, levels: usize) -> usize {
        (self.ancestor.unwrap_or(levels) * levels + self.depths[0]) * levels + self.depths[1]
    }

    fn numbered(number: usize, levels: usize) -> Self {
        let ancestor = Some(number / levels / levels).filter(|&depth| depth < levels);
        Self { ancestor, depths: [number / levels % levels, number % levels] }
    }
}

/// People by depth and ties by the number of their kind.
struct Census {
    people: Vec<u64>,
    ties: Vec<u64>,
}

impl Census {
    fn new(radius: u8) -> Self {
        let levels = usize::from(radius) + 1;
        Self { people: vec![0; levels], ties: vec![0; (levels + 1) * levels * levels] }
    }

    fn of(stars: &Stars, ties: &[Tie], radius: u8) -> Self {
        let mut census = Self::new(radius);
        for node in 0..stars.sources.len() {
            census.people[stars.depth(node)] += 1;
        }
        for tie in ties {
            let [a, b] = tie.map(|end| end as usize);
            let depths = [stars.depth(a).min(stars.depth(b)), stars.depth(a).max(stars.depth(b))];
            let ancestor = (stars.sources[a] == stars.sources[b]).then(|| {
                let (mut a, mut b) = (a, b);
                while a != b {
                    (a, b) = if stars.depth(a) > stars.depth(b) { (stars.parent(a), b) } else { (a, stars.parent(b)) };
                }
                stars.depth(a)
            });
            census.ties[Kind { ancestor, depths }.number(census.people.len())] += 1;
        }
        census
    }

    fn kinds(&self) -> impl Iterator<Item = (Kind, u64)> {
        let kinds = self.ties.iter().enumerate().filter(|entry| *entry.1 > 0);
        kinds.map(|(number, &count)| (Kind::numbered(number, self.people.len()), count))
    }
}

struct Sums {
    samples: u32,
    totals: Census,
    /// Of the sources, β, γ, σ and the ties inside a star.
    moments: [Moments; 5],
}

impl Sums {
    fn new(radius: u8) -> Self {
        Self { samples: 0, totals: Census::new(radius), moments: Default::default() }
    }

    fn add(&mut self, census: &Census) {
        let (mut gamma, mut sigma, mut local, mut all) = (0, 0, 0, 0);
        for (kind, count) in census.kinds() {
            gamma += count * kind.weights().0;
            sigma += count * kind.weights().1;
            local += count * u64::from(kind.ancestor.is_some());
            all += count;
        }
        let headline = [census.people[0], 2 * (all - local + sigma) - gamma, gamma, sigma, local];
        for (moments, count) in self.moments.iter_mut().zip(headline) {
            *moments += Moments::of(count);
        }
        let totals = self.totals.people.iter_mut().chain(&mut self.totals.ties);
        for (total, count) in totals.zip(census.people.iter().chain(&census.ties)) {
            *total += count;
        }
        self.samples += 1;
    }

    fn classes(&self) -> Classes {
        let samples = f64::from(self.samples);
        let ties: Vec<(Kind, f64)> = self.totals.kinds().map(|(kind, total)| (kind, total as f64 / samples)).collect();
        let [sources, beta, gamma, sigma, local] =
            self.moments.map(|m| m.estimate(self.samples.into()).sd / samples.sqrt());
        let local_share = local / ties.iter().map(|kind| kind.1).sum::<f64>().max(1.0);
        Classes {
            people: self.totals.people.iter().map(|&total| total as f64 / samples).collect(),
            ties,
            errors: Counts { sources, alpha: sources, beta, gamma, sigma, local_share },
            samples: self.samples,
        }
    }
}

/// Every permutation of `0..count`.
fn orders(count: usize) -> impl Iterator<Item = Vec<u32>> {
    (0..(1..=count).product()).map(move |mut number: usize| {
        let mut order = Vec::with_capacity(count);
        for next in 0..count {
            order.insert(number % (next + 1), next as u32);
            number /= next + 1;
        }
        order
    })
}
