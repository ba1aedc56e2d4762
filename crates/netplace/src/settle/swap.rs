//! What a swap would do to the ties of its two people: the cell of the energy that each tie leaves, and the one it enters.
//!
//! Four ties are taken at a time, in vector lanes. A comparison of lanes gives −1 (all bits set) for true and 0 for
//! false. So subtracting a mask counts its true lanes, and `class & !mask` puts the masked lanes in class 0, which is
//! within a place. Lanes past a person's last friend hold other people: they are masked out of the counts, and their
//! transfers are overwritten or never read.

use wide::i32x4;

use super::energy::{Transfer, distance_cells, regions_cells};
use super::seats::{Home, Homes};
use crate::data::geography::{Classifier, LANES};
use crate::data::network::Adjacency;
use crate::data::pairs::Pairs;

/// One of the two people.
#[derive(Clone, Copy)]
pub(super) struct Mover<'a> {
    pub(super) person: u32,
    pub(super) home: Home,
    pub(super) degree: usize,
    /// Their friends, and then other people's, so that lanes can be filled past the end.
    friends: &'a [u32],
}

impl<'a> Mover<'a> {
    #[inline(always)]
    pub(super) fn new(person: u32, homes: &[Home], adjacency: &'a Adjacency) -> Self {
        let (start, end) = (adjacency.starts[person as usize], adjacency.starts[person as usize + 1]);
        Self { person, home: homes[person as usize], degree: end - start, friends: &adjacency.neighbors[start..] }
    }

    #[inline(always)]
    fn friends_from(&self, first: usize) -> [u32; LANES] {
        let rest = &self.friends[first..];
        rest.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|lane| rest[lane.min(rest.len() - 1)]))
    }
}

/// Where a mover's friends live.
pub(super) struct Friends {
    /// The other person counts among these.
    pub(super) at_destination: u32,
    pub(super) left_behind: u32,
    /// The ties to the other person. Two households may have several.
    pub(super) among_the_two: u32,
}

/// What becomes of the ties that a swap moves. It is kept from one swap to the next for its memory.
pub(super) struct Transfers {
    region_pairs: Pairs,
    room: Vec<Transfer>,
    count: usize,
}

impl Transfers {
    pub(super) fn new(region_pairs: Pairs) -> Self {
        Self { region_pairs, room: Vec::new(), count: 0 }
    }

    #[inline(always)]
    pub(super) fn all(&self) -> &[Transfer] {
        &self.room[..self.count]
    }

    /// Makes way for so many ties.
    #[inline(always)]
    pub(super) fn reset(&mut self, ties: usize) {
        self.count = 0;
        if self.room.len() < ties + LANES {
            self.room.resize(ties + LANES, Transfer::default());
        }
    }

    /// Adds the ties of `mover`, who goes to the home of `other`.
    #[inline(always)]
    pub(super) fn add<C: Classifier>(&mut self, mover: Mover, other: Mover, homes: &[Home], classes: &C) -> Friends {
        let (from, to) = (mover.home, other.home);
        let spots = [classes.spot(from.place()), classes.spot(to.place())];
        let [mut at_destination, mut left_behind, mut among_the_two] = [i32x4::ZERO; 3];
        let groups = self.room[self.count..].as_chunks_mut::<LANES>().0;
        for (group, transfers) in groups[..mover.degree.div_ceil(LANES)].iter_mut().enumerate() {
            let friends = mover.friends_from(group * LANES);
            let home = |lane: usize| homes[friends[lane] as usize];
            let far = [home(0), home(1), home(2), home(3)];
            let apart = classes.classes_apart(spots, [far[0].place(), far[1].place(), far[2].place(), far[3].place()]);

            let far = Homes::new(far);
            let is_a_friend = i32x4::from([0, 1, 2, 3]).simd_lt((mover.degree - group * LANES) as i32);
            let [is_left, is_joined] =
                [far.places().simd_eq(from.place() as i32), far.places().simd_eq(to.place() as i32)];
            // A tie between the two joins the same places as before.
            let is_other = bytemuck::cast::<_, i32x4>(friends).simd_eq(other.person as i32);
            at_destination -= is_a_friend & is_joined;
            left_behind -= is_a_friend & is_left;
            among_the_two -= is_a_friend & is_other;

            let degrees = far.degree_classes().max((from.degree_class() as i32).into());
            let (distance, regions) = (
                distance_cells(degrees, apart[0] & !is_left),
                regions_cells(self.region_pairs, from.region(), far.regions()),
            );
            let new_distance = is_other.select(distance, distance_cells(degrees, apart[1] & !is_joined));
            let new_regions = is_other.select(regions, regions_cells(self.region_pairs, to.region(), far.regions()));
            *transfers = bytemuck::cast(i32x4::transpose([distance, new_distance, regions, new_regions]));
        }
        self.count += mover.degree;
        let count = |lanes: i32x4| lanes.reduce_add() as u32;
        Friends {
            at_destination: count(at_destination),
            left_behind: count(left_behind),
            among_the_two: count(among_the_two),
        }
    }
}
