//! When an epidemic reaches each place, and whether that follows distance.
//!
//! That is Spearman's correlation between the order of arrival and the distance from the nearest index case. To hold
//! population fixed, it is taken again on differences between places of neighbouring size (Yatchew, 1997). A run costs
//! O(P log P) for the P places that it reaches.

use super::infect::History;
use crate::Embedding;
use crate::data::geography::DistanceFromNearest;

/// Fewer places than this give no correlation worth the name.
const FEWEST_PLACES: usize = 5;

/// One place over all runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PlaceOutcome {
    /// The mean population.
    pub population: f64,
    /// The share of runs with a case here.
    pub reached_share: f64,
    /// The mean time of the first case here, in those runs.
    pub arrival_time: Option<f64>,
    /// The mean distance from the nearest index case, in those runs: a length if the map has positions, else hops.
    pub distance: Option<f64>,
    /// Cases over residents, pooled over the runs.
    pub attack_rate: Option<f64>,
    /// The same over outbreaks alone.
    pub outbreak_attack_rate: Option<f64>,
    /// The share of runs with an index case here.
    pub start_share: f64,
}

struct Arrival {
    place: u32,
    time: f64,
    distance: Option<f64>,
}

/// One run, by place.
pub(super) struct Arrivals {
    populations: Vec<u64>,
    cases: Vec<u32>,
    /// In order of time.
    reached: Vec<Arrival>,
    /// So many of those hold an index case.
    starts: usize,
}

impl Arrivals {
    pub(super) fn new(
        history: &History,
        first_cases: usize,
        homes: &Embedding,
        distances: &DistanceFromNearest,
    ) -> Self {
        let (mut cases, mut reached, mut starts) = (vec![0; homes.place_count], Vec::new(), 0);
        for (earlier, &(time, node)) in history.infections.iter().enumerate() {
            let place = homes.people[node as usize].place;
            if cases[place as usize] == 0 {
                reached.push(Arrival { place, time, distance: None });
                starts += usize::from(earlier < first_cases);
            }
            cases[place as usize] += 1;
        }
        let origins: Vec<u32> = reached[..starts].iter().map(|arrival| arrival.place).collect();
        let distances = distances.measure(&origins, reached.iter().map(|arrival| arrival.place));
        for (arrival, distance) in reached.iter_mut().zip(distances) {
            arrival.distance = distance;
        }
        Self { populations: homes.populations(), cases, reached, starts }
    }

    pub(super) fn places_reached(&self) -> u64 {
        self.reached.len() as u64
    }

    /// The rank correlation of arrival with distance: as it is, and with population held fixed.
    pub(super) fn correlations(&self) -> [Option<f64>; 2] {
        let later = self.reached[self.starts..].iter();
        let (distances, people): (Vec<f64>, Vec<(u64, u32)>) = later
            .filter_map(|arrival| Some((arrival.distance?, (self.populations[arrival.place as usize], arrival.place))))
            .unzip();
        if distances.len() < FEWEST_PLACES {
            return [None; 2];
        }
        let (ranks, middle) = (centred_ranks(&distances), (distances.len() as f64 - 1.0) / 2.0);
        let plain = correlation(ranks.iter().enumerate().map(|(order, &rank)| [rank, order as f64 - middle]));

        // Each place is set against the next in size (Yatchew, 1997), which takes out any smooth effect of size. A linear
        // partial correlation would leave some behind, since the largest places lie together.
        let mut by_size: Vec<usize> = (0..people.len()).collect();
        by_size.sort_unstable_by_key(|&order| (people[order].0, scramble(people[order].1)));
        let difference = |pair: &[usize]| [ranks[pair[1]] - ranks[pair[0]], pair[1] as f64 - pair[0] as f64];
        [plain, correlation(by_size.windows(2).map(difference))]
    }
}

/// Orders places of equal size. Their indices would put neighbours on the map side by side, and hide distance.
fn scramble(place: u32) -> u32 {
    (place ^ place >> 5).wrapping_mul(0x9E37_79B9).rotate_left(13).wrapping_mul(0x85EB_CA6B)
}

/// Ranks less their mean. Equal values share their mean rank.
fn centred_ranks(values: &[f64]) -> Vec<f64> {
    let mut ascending: Vec<(u64, usize)> = values.iter().map(|value| value.to_bits()).zip(0..).collect();
    ascending.sort_unstable();
    let (mut ranks, mut below, middle) = (vec![0.0; values.len()], 0, (values.len() as f64 - 1.0) / 2.0);
    for equals in ascending.chunk_by(|a, b| a.0 == b.0) {
        for &(_, index) in equals {
            ranks[index] = (2 * below + equals.len() - 1) as f64 / 2.0 - middle;
        }
        below += equals.len();
    }
    ranks
}

/// Of pairs whose means are taken as zero.
fn correlation(pairs: impl Iterator<Item = [f64; 2]>) -> Option<f64> {
    let (mut product, mut x_squares, mut y_squares) = (0.0, 0.0, 0.0);
    for [x, y] in pairs {
        product += x * y;
        x_squares += x * x;
        y_squares += y * y;
    }
    (x_squares > 0.0).then(|| product / (x_squares * y_squares).sqrt())
}

/// One place's sums over runs.
#[derive(Clone, Copy, Default)]
pub(super) struct PlaceSums {
    people: f64,
    cases: f64,
    outbreak_people: f64,
    outbreak_cases: f64,
    started: f64,
    reached: f64,
    arrival_time: f64,
    measured: f64,
    distance: f64,
}

impl PlaceSums {
    pub(super) fn add_run(sums: &mut [Self], run: &Arrivals, is_outbreak: bool) {
        for ((sums, &people), &cases) in sums.iter_mut().zip(&run.populations).zip(&run.cases) {
            sums.people += people as f64;
            sums.cases += f64::from(cases);
            if is_outbreak {
                sums.outbreak_people += people as f64;
                sums.outbreak_cases += f64::from(cases);
            }
        }
        for (order, arrival) in run.reached.iter().enumerate() {
            let sums = &mut sums[arrival.place as usize];
            sums.started += f64::from(order < run.starts);
            sums.reached += 1.0;
            sums.arrival_time += arrival.time;
            if let Some(distance) = arrival.distance {
                sums.measured += 1.0;
                sums.distance += distance;
            }
        }
    }

    pub(super) fn outcome(&self, runs: f64) -> PlaceOutcome {
        let ratio = |sum: f64, count: f64| (count > 0.0).then(|| sum / count);
        PlaceOutcome {
            population: self.people / runs,
            reached_share: self.reached / runs,
            arrival_time: ratio(self.arrival_time, self.reached),
            distance: ratio(self.distance, self.measured),
            attack_rate: ratio(self.cases, self.people),
            outbreak_attack_rate: ratio(self.outbreak_cases, self.outbreak_people),
            start_share: self.started / runs,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_values_share_their_mean_rank() {
        assert_eq!(centred_ranks(&[1.0, 1.0, 3.0, 2.0, 5.0]), [-1.5, -1.5, 1.0, 0.0, 2.0]);
    }

    #[test]
    fn among_places_of_one_size_holding_it_fixed_changes_little() {
        // A wave that takes each 20 places backward: neighbours by index would show the opposite trend.
        let order = (0..400u32).map(|turn| turn / 20 * 20 + 19 - turn % 20);
        let reached = order.map(|place| Arrival { place, time: 0.0, distance: Some(place.into()) }).collect();
        let run = Arrivals { populations: vec![10; 400], cases: Vec::new(), reached, starts: 0 };
        let [plain, at_fixed_size] = run.correlations().map(Option::unwrap);
        assert!((plain - (1.0 - 2.0 * 399.0 / 159_999.0)).abs() < 1e-12, "{plain}");
        assert!((at_fixed_size - plain).abs() < 0.01, "{at_fixed_size}");
    }
}
