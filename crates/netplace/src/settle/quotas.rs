//! How many people each place gets: its share, rounded to whole people.

use super::regions::Regions;
use crate::numerics::random::Draws;

/// The seats of each place for those of so many `people` who are not `known` to live somewhere.
pub(super) fn room(shares: &[f64], people: usize, known: &[Option<u32>], regions: &Regions, draws: Draws) -> Vec<u32> {
    let mut room: Vec<f64> = shares.iter().map(|share| share * people as f64).collect();
    for &place in known.iter().flatten() {
        room[place as usize] = (room[place as usize] - 1.0).max(0.0);
    }
    quotas(&room, people - known.iter().flatten().count(), regions, draws)
}

/// Shares out `seats` in proportion to `room`, by randomised systematic sampling (Madow, 1949). Each place is within
/// one of its share, without bias. So is each region, since its places are taken in a row. The order is otherwise
/// random: in label order, a map with less than a person to a place would fill in stripes.
fn quotas(room: &[f64], seats: usize, regions: &Regions, draws: Draws) -> Vec<u32> {
    let mut order: Vec<u32> = (0..room.len() as u32).collect();
    order.sort_by_cached_key(|&place| (draws.block(regions.of(place).into(), 0)[0], draws.block(place.into(), 0)[1]));
    let total: f64 = order.iter().map(|&place| room[place as usize]).sum();
    let offset = draws.stream(u64::MAX).uniform();

    let (mut quotas, mut room_so_far, mut seats_so_far) = (vec![0; room.len()], 0.0, 0);
    for place in order {
        room_so_far += room[place as usize];
        let rounded = ((room_so_far / total * seats as f64 + offset) as usize).min(seats);
        quotas[place as usize] = (rounded - seats_so_far) as u32;
        seats_so_far = rounded;
    }
    quotas
}

/// Fisher and Yates's shuffle.
pub(super) fn shuffle(items: &mut [u32], draws: Draws) {
    for last in 1..items.len() {
        items.swap(last, draws.stream(last as u64).below(last + 1));
    }
}
