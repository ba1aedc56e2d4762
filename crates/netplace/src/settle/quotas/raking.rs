//! The expected households of each composition at each place, by generalised raking (Deville, Särndal and Sautory, 1993).
//!
//! All compositions begin spread like the whole population. Each round takes the strata in turn. Where a place has A
//! people of the stratum and should have T, a composition with m members of it is multiplied by
//!
//! ```text
//! (T / A) ^ (m / m̄)
//! ```
//!
//! where m̄ is the mean of m over those A people. That is a Newton step, and with m = 1 it is iterative proportional
//! fitting. Each composition is then scaled back to its number of households.
//!
//! The households may be unable to meet the census, as when a place has children and no adults. The rounds then stall.
//! In any case the result has every household, and every place has its total of people.

use super::compositions::Composition;
use crate::numerics::column_sums;

const MOST_ROUNDS: usize = 200;
/// In people. Rounding to whole households misses by far more.
const TOLERANCE: f64 = 0.01;
/// The rounds have stalled if the sum of the misses falls by less than this share.
const LEAST_PROGRESS: f64 = 0.002;
/// A rare composition with many members would otherwise overshoot.
const LARGEST_EXPONENT: f64 = 2.0;
/// These keep a composition alive where the census has no room for it, in case it has none anywhere.
const LEAST_RATIO: f64 = 1e-15;
const LEAST_CELL: f64 = 1e-100;
const ROUNDS_FOR_TOTALS: usize = 20;

/// `counts` has the households of each composition, and `room` their people by stratum and place.
pub(super) fn rake(compositions: &[Composition], counts: &[u32], room: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let totals = column_sums(room);
    let mut table = Table { compositions, counts, rows: vec![totals.clone(); counts.len()] };
    table.keep_households();
    if room.len() == 1 {
        return table.rows;
    }
    let mut earlier_miss = f64::INFINITY;
    for _ in 0..MOST_ROUNDS {
        let misses: Vec<f64> = (0..).zip(room).flat_map(|(stratum, room)| table.fit_stratum(stratum, room)).collect();
        table.keep_households();
        let miss: f64 = misses.iter().sum();
        if misses.iter().all(|&miss| miss < TOLERANCE) || (earlier_miss - miss).abs() < LEAST_PROGRESS * miss {
            break;
        }
        earlier_miss = miss;
    }
    table.meet_totals(&totals);
    table.rows
}

/// Leaves zeros as they are.
pub(super) fn scale_to(values: &mut [f64], total: f64) {
    let sum: f64 = values.iter().sum();
    if sum > 0.0 {
        for value in values {
            *value *= total / sum;
        }
    }
}

struct Table<'a> {
    compositions: &'a [Composition],
    counts: &'a [u32],
    /// By composition and place.
    rows: Vec<Vec<f64>>,
}

impl Table<'_> {
    fn keep_households(&mut self) {
        for (row, &count) in self.rows.iter_mut().zip(self.counts) {
            scale_to(row, count.into());
        }
    }

    /// For each place, the sum of `weight` over its households.
    fn sums(&self, weight: impl Fn(&Composition) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.rows[0].len()];
        for (row, weight) in self.rows.iter().zip(self.compositions.iter().map(weight)).filter(|entry| entry.1 > 0.0) {
            for (sum, households) in sums.iter_mut().zip(row) {
                *sum += weight * households;
            }
        }
        sums
    }

    /// Returns how far each place was from its `room`.
    fn fit_stratum(&mut self, stratum: u32, room: &[f64]) -> Vec<f64> {
        let members = |composition: &Composition| f64::from(composition.members_in(stratum));
        let (people, squares) = (self.sums(members), self.sums(|composition| members(composition).powi(2)));
        let factor = |members: u32, place: usize| match people[place] > 0.0 {
            true => {
                let exponent = (f64::from(members) * people[place] / squares[place]).min(LARGEST_EXPONENT);
                libm::pow((room[place] / people[place]).max(LEAST_RATIO), exponent)
            }
            false => 1.0,
        };
        let mut factors_by_members = std::collections::BTreeMap::<u32, Vec<f64>>::new();
        for (row, composition) in self.rows.iter_mut().zip(self.compositions) {
            let members @ 1.. = composition.members_in(stratum) else { continue };
            let factors = factors_by_members
                .entry(members)
                .or_insert_with(|| (0..room.len()).map(|place| factor(members, place)).collect());
            for (households, factor) in row.iter_mut().zip(factors) {
                *households = (*households * *factor).clamp(LEAST_CELL, 1.0 / LEAST_CELL);
            }
        }
        people.iter().zip(room).map(|(people, room)| (people - room).abs()).collect()
    }

    /// Scales each place toward its total, by a factor of at most `most`.
    fn scale_places(&mut self, totals: &[f64], most: f64) {
        let people = self.sums(|composition| composition.size.into());
        let factor = |(total, &people): (&f64, &f64)| if people > 0.0 { (total / people).min(most) } else { 1.0 };
        let factors: Vec<f64> = totals.iter().zip(&people).map(factor).collect();
        for row in &mut self.rows {
            for (households, factor) in row.iter_mut().zip(&factors) {
                *households *= factor;
            }
        }
    }

    /// Proportional fitting may be slow to end. So what is still too much at a place is taken off, and shared among
    /// the places that lack people (Altschuler, Weed and Rigollet, 2017).
    fn meet_totals(&mut self, totals: &[f64]) {
        for _ in 0..ROUNDS_FOR_TOTALS {
            self.scale_places(totals, f64::INFINITY);
            self.keep_households();
        }
        self.scale_places(totals, 1.0);
        let people = self.sums(|composition| composition.size.into());
        let mut lack: Vec<f64> = totals.iter().zip(people).map(|(total, people)| (total - people).max(0.0)).collect();
        scale_to(&mut lack, 1.0);
        for (row, &count) in self.rows.iter_mut().zip(self.counts) {
            let homeless = (f64::from(count) - row.iter().sum::<f64>()).max(0.0);
            for (households, share) in row.iter_mut().zip(&lack) {
                *households += homeless * share;
            }
        }
    }
}
