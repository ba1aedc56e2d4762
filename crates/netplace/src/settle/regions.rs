//! Regions: groups of places, between which the shares of ties are matched pair by pair.
//!
//! Unless they are given, they come from recursive coordinate bisection by population (Berger and Bokhari, 1987), in
//! O(P log P) time for each level of halving on P places.

use crate::Result;
use crate::data::geography::{Metric, line_up};
use crate::data::pairs::Pairs;
use crate::error::require;

/// Enough to tell the parts of a country apart, and few enough that most pairs of them have ties.
const AUTOMATIC_REGIONS: usize = 128;
/// Every run holds a count for every pair of regions.
pub(super) const MOST_REGIONS: usize = 1024;

pub(super) struct Regions {
    pub(super) of_place: Vec<u16>,
    pub(super) count: usize,
}

impl Regions {
    /// At most how many regions come of these `numbers`, or of none.
    pub(super) fn count_of(numbers: Option<&[u32]>) -> usize {
        numbers.map_or(AUTOMATIC_REGIONS, |numbers| distinct(numbers).len().min(MOST_REGIONS))
    }

    /// Places with the same number share a region.
    pub(super) fn given(numbers: &[u32], places: usize) -> Result<Self> {
        require(numbers.len() == places, "the length of the regions", numbers.len(), "the number of places")?;
        let distinct = distinct(numbers);
        require(distinct.len() <= MOST_REGIONS, "the number of regions", distinct.len(), "at most 1,024")?;
        let of_place = numbers.iter().map(|number| distinct.partition_point(|lower| lower < number) as u16).collect();
        Ok(Self { of_place, count: distinct.len() })
    }

    /// Halves the most populous region across its length, until there are enough or each is one place.
    pub(super) fn by_halving(metric: &Metric, people: &[f64]) -> Self {
        let population = |members: &[u32]| members.iter().map(|&place| people[place as usize]).sum::<f64>();
        let inhabited: Vec<u32> = (0..people.len() as u32).filter(|&place| people[place as usize] > 0.0).collect();
        let mut regions = vec![(1.0, inhabited)];
        while regions.len() < AUTOMATIC_REGIONS {
            let divisible = regions.iter_mut().filter(|(_, members)| members.len() > 1);
            let Some((total, members)) = divisible.max_by(|a, b| f64::total_cmp(&a.0, &b.0)) else { break };
            line_up(metric, members);
            let (mut cut, mut before) = (1, people[members[0] as usize]);
            while cut + 1 < members.len() && before + people[members[cut] as usize] / 2.0 < *total / 2.0 {
                before += people[members[cut] as usize];
                cut += 1;
            }
            let second_half = members.split_off(cut);
            *total = before;
            regions.push((population(&second_half), second_half));
        }
        let mut of_place = vec![0; people.len()];
        for (region, (_, members)) in regions.iter().enumerate() {
            for &place in members {
                of_place[place as usize] = region as u16;
            }
        }
        Self { of_place, count: regions.len() }
    }

    #[inline(always)]
    pub(super) fn of(&self, place: u32) -> u32 {
        self.of_place[place as usize].into()
    }

    pub(super) fn members(&self) -> Vec<Vec<u32>> {
        let mut members = vec![Vec::new(); self.count];
        for (place, &region) in self.of_place.iter().enumerate() {
            members[usize::from(region)].push(place as u32);
        }
        members
    }

    pub(super) fn pairs(&self) -> Pairs {
        Pairs { places: self.count }
    }

    /// The number of the pair of regions that two places lie in.
    pub(super) fn pair_of(&self, a: u32, b: u32) -> usize {
        self.pairs().number(self.of(a), self.of(b))
    }
}

fn distinct(numbers: &[u32]) -> Vec<u32> {
    let mut distinct = numbers.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    distinct
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::generate::Map;
    use crate::data::geography::Geography;

    #[test]
    fn halving_an_even_map_gives_regions_of_one_size() {
        let places = Map::grid(16, 32).unwrap().generate(1);
        let regions = Regions::by_halving(&Geography::new(&places).unwrap().metric, places.attractiveness());
        assert_eq!(regions.members().iter().map(Vec::len).collect::<Vec<_>>(), [4; AUTOMATIC_REGIONS]);
    }
}
