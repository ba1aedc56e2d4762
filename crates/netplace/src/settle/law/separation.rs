//! How far apart two places are, as the base-2 logarithm of their distance or of their rank distance. It is the part of
//! a law of deterrence that does not depend on its parameters. 4 bytes per pair, or 12 per sampled pair.

use multiversion::multiversion;
use rayon::prelude::*;

use super::powers::log2;
use crate::data::geography::{Geography, Partner, Partners};

/// One number for each partner of a place. An empty place has none.
#[derive(Clone, Default)]
pub(crate) struct Row {
    /// Absent where the partners are all places, in order.
    pub(crate) sample: Option<Vec<Partner>>,
    pub(crate) values: Vec<f32>,
}

impl Row {
    /// The place that an entry is for.
    pub(crate) fn partner(&self, at: usize) -> u32 {
        self.sample.as_ref().map_or(at as u32, |partners| partners[at].place)
    }

    pub(crate) fn value_of(&self, place: u32) -> Option<f32> {
        let at = match &self.sample {
            Some(partners) => partners.iter().position(|partner| partner.place == place)?,
            None => place as usize,
        };
        self.values.get(at).copied()
    }
}

type Rank = fn(nearer: f64, no_farther: f64) -> f64;

#[derive(Clone)]
pub(crate) struct Separation {
    pub(crate) rows: Vec<Row>,
}

impl Separation {
    /// Distance, in units of the distance within a place: half the map's spacing.
    pub(crate) fn by_distance(geography: &Geography, people: &[f64], sampled: bool) -> Self {
        let (partners, within) = (Partners::new(geography, people, sampled), geography.spacing / 2.0);
        let rows = for_inhabited(people, |origin| {
            let partners = partners.of(origin);
            let separation = |partner: &Partner| match geography.metric.distance(origin, partner.place) {
                0.0 => 0.0,
                distance => log2((distance / within) as f32),
            };
            Row { values: partners.iter().map(separation).collect(), sample: sampled.then_some(partners) }
        });
        Self { rows }
    }

    /// The geometric mean of the two ranks. That of j from i is the share of people no farther from i than j is.
    pub(crate) fn by_rank(geography: &Geography, people: &[f64], sampled: bool) -> Self {
        Self::by_people_between(geography, people, sampled, |_, no_farther| no_farther)
    }

    /// The same for another `rank`, made from the shares of people who are nearer to i than j is, and no farther.
    pub(crate) fn by_people_between(geography: &Geography, people: &[f64], sampled: bool, rank: Rank) -> Self {
        let partners = Partners::new(geography, people, sampled);
        let ranking = |origin: u32| Ranking::new(geography, people, origin, partners.of(origin), rank);
        if sampled {
            return Self::by_sampled_rank(&for_inhabited(people, ranking));
        }
        let mut rows = for_inhabited(people, |origin| ranking(origin).by_place());
        average_with_transpose(&mut rows);
        Self { rows }
    }

    fn by_sampled_rank(rankings: &[Ranking]) -> Self {
        let row = |ranking: &Ranking| {
            let both_ways = |at: usize| {
                let back = rankings[ranking.partners[at].place as usize].rank_at(ranking.gaps[at]);
                (log2(ranking.ranks[at]) + log2(back)) / 2.0
            };
            Row { sample: Some(ranking.partners.clone()), values: (0..ranking.gaps.len()).map(both_ways).collect() }
        };
        Self { rows: rankings.par_iter().map(row).collect() }
    }
}

fn for_inhabited<T: Default + Send>(people: &[f64], work: impl Fn(u32) -> T + Sync) -> Vec<T> {
    let or_nothing = |(place, &share): (usize, &f64)| if share > 0.0 { work(place as u32) } else { T::default() };
    people.par_iter().enumerate().map(or_nothing).collect()
}

/// In strips of rows, so that each line of memory that a column touches serves the whole strip.
fn average_with_transpose(rows: &mut [Row]) {
    const STRIP: usize = 32;
    for first in (0..rows.len()).step_by(STRIP) {
        for b in first + 1..rows.len() {
            let (earlier, later) = rows.split_at_mut(b);
            let backs = later[0].values.iter_mut().skip(first).take(STRIP);
            for (row, back) in earlier[first..].iter_mut().zip(backs) {
                if let Some(forth) = row.values.get_mut(b) {
                    *forth = (*forth + *back) / 2.0;
                    *back = *forth;
                }
            }
        }
    }
}

/// A place's partners from near to far.
#[derive(Default)]
struct Ranking {
    partners: Vec<Partner>,
    /// Squared, and in single precision, which makes equal the distances that differ only by rounding.
    gaps: Vec<f32>,
    ranks: Vec<f32>,
}

impl Ranking {
    fn new(geography: &Geography, people: &[f64], origin: u32, unsorted: Vec<Partner>, rank: Rank) -> Self {
        // Positive floats order as their bits do.
        let key = |(at, partner): (usize, &Partner)| {
            let gap = geography.metric.gap_squared(origin, partner.place) as f32;
            u64::from(gap.to_bits()) << 32 | at as u64
        };
        let mut keys: Vec<u64> = unsorted.iter().enumerate().map(key).collect();
        keys.sort_unstable();
        let partners: Vec<Partner> = keys.iter().map(|&key| unsorted[key as u32 as usize]).collect();
        let gaps: Vec<f32> = keys.iter().map(|&key| f32::from_bits((key >> 32) as u32)).collect();

        let (mut ranks, mut nearer) = (Vec::with_capacity(gaps.len()), 0.0);
        for equally_far in gaps.chunk_by(f32::eq) {
            // Of the others that a sampled partner stands for, half are taken to be nearer than it.
            let (mut own, mut represented) = (0.0, 0.0);
            for partner in &partners[ranks.len()..][..equally_far.len()] {
                own += people[partner.place as usize];
                represented += people[partner.place as usize] * f64::from(partner.stands_for);
            }
            let rank = rank(nearer + (represented - own) / 2.0, nearer + (own + represented) / 2.0);
            ranks.resize(ranks.len() + equally_far.len(), rank as f32);
            nearer += represented;
        }
        Self { partners, gaps, ranks }
    }

    /// The logarithms of the ranks, for a ranking that holds every place.
    fn by_place(self) -> Row {
        let mut values = vec![0.0; self.ranks.len()];
        for (partner, rank) in self.partners.iter().zip(self.ranks) {
            values[partner.place as usize] = rank;
        }
        take_logarithms(&mut values);
        Row { sample: None, values }
    }

    /// The rank of a place at `gap`, from the partners on either side of it.
    fn rank_at(&self, gap: f32) -> f32 {
        let beyond = self.gaps.partition_point(|&nearer| nearer <= gap);
        let below = self.ranks[beyond - 1];
        if self.gaps[beyond - 1] == gap {
            below
        } else {
            below.midpoint(self.ranks.get(beyond).copied().unwrap_or(1.0))
        }
    }
}

#[multiversion(targets = "simd")]
fn take_logarithms(values: &mut [f32]) {
    for value in values {
        *value = log2(*value);
    }
}
