//! An absorbing Markov chain with an alias table for each state (Walker, 1977): one hop costs two loads.
//!
//! Of n places, the states below n mean "stopped there" and lead to themselves, and a walk from place i starts in
//! state n + i. Walkers advance side by side, which lets their random bits come from vector lanes and their cache
//! misses overlap. 16 bytes per transition.

use super::GROUP;
use crate::numerics::prefetch::{asking_ahead, prefetch};
use crate::numerics::random::Draws;

const CACHED_BYTES: usize = 4 << 20;

#[derive(Clone, Copy)]
struct Column {
    /// The chance of `targets[0]`, in units of 2^-64.
    threshold: u64,
    targets: [u32; 2],
}

pub(super) struct Chain {
    places: u32,
    /// The first column and the number of columns of each state.
    rows: Vec<[u32; 2]>,
    columns: Vec<Column>,
    /// After this many pairs of hops, a walker in state n + i moves to the ith of these states.
    horizon: Option<(u32, Vec<u32>)>,
}

impl Chain {
    pub(super) fn new(places: usize) -> Self {
        let mut chain = Self { places: places as u32, rows: Vec::new(), columns: Vec::new(), horizon: None };
        for place in 0..places as u32 {
            chain.add_state([(place, 1.0)]);
        }
        chain
    }

    /// Adds the next state, with its targets and their weights on any scale.
    pub(super) fn add_state(&mut self, moves: impl IntoIterator<Item = (u32, f64)>) {
        let (targets, mut mass): (Vec<u32>, Vec<f64>) = moves.into_iter().filter(|&(_, weight)| weight > 0.0).unzip();
        let start = self.columns.len();
        self.rows.push([start as u32, targets.len() as u32]);
        self.columns.extend(targets.iter().map(|&target| Column { threshold: u64::MAX, targets: [target; 2] }));
        let total: f64 = mass.iter().sum();
        for mass in &mut mass {
            *mass = *mass / total * targets.len() as f64;
        }
        let (mut light, mut heavy): (Vec<usize>, Vec<usize>) = (0..mass.len()).partition(|&at| mass[at] < 1.0);
        while let (Some(short), Some(&donor)) = (light.pop(), heavy.last()) {
            let threshold = (mass[short] * 2f64.powi(64)) as u64;
            self.columns[start + short] = Column { threshold, targets: [targets[short], targets[donor]] };
            mass[donor] = (mass[donor] + mass[short]) - 1.0;
            if mass[donor] < 1.0 {
                light.extend(heavy.pop());
            }
        }
    }

    pub(super) fn set_horizon(&mut self, hops: usize, states: Vec<u32>) {
        self.horizon = Some(((hops / 2) as u32, states));
    }

    #[inline]
    pub(super) fn hop(&self, state: u32, bits: u64) -> u32 {
        self.target(self.choose(state, bits))
    }

    /// A column of the state, and the bits that are left to choose within it.
    #[inline]
    fn choose(&self, state: u32, bits: u64) -> (usize, u64) {
        let [start, width] = self.rows[state as usize];
        let scaled = u128::from(bits) * u128::from(width);
        (start as usize + (scaled >> 64) as usize, scaled as u64)
    }

    #[inline]
    fn target(&self, (column, bits): (usize, u64)) -> u32 {
        let column = &self.columns[column];
        column.targets[usize::from(bits >= column.threshold)]
    }

    /// One hop for each walker, in stages that ask ahead for what they will read.
    fn hop_from_memory(&self, states: &mut [u32], bits: &[u64]) {
        let mut choices = [(0, 0); GROUP];
        let rows = asking_ahead(states, |&state| prefetch(&self.rows, state as usize));
        for (choice, (&state, &bits)) in choices.iter_mut().zip(rows.zip(bits)) {
            *choice = self.choose(state, bits);
        }
        let choices = asking_ahead(&choices[..states.len()], |choice| prefetch(&self.columns, choice.0));
        for (state, &choice) in states.iter_mut().zip(choices) {
            *state = self.target(choice);
        }
    }

    pub(super) fn run(&self, draws: Draws, keys: &mut [u64], places: &mut [u32]) {
        let (mut first, mut second) = ([0; GROUP], [0; GROUP]);
        let (mut states, mut slots) = ([0; GROUP], [0; GROUP]);
        let mut walking = places.len();
        for (slot, &place) in places.iter().enumerate() {
            (states[slot], slots[slot]) = (self.places + place, slot as u16);
        }
        let mut round = 0;
        while walking > 0 {
            if let Some((_, forgetful)) = self.horizon.as_ref().filter(|horizon| horizon.0 == round) {
                for state in &mut states[..walking] {
                    *state = forgetful[(*state - self.places) as usize];
                }
            }
            draws.fill(&keys[..walking], round, &mut first, &mut second);
            for bits in [&first, &second] {
                if size_of_val(&self.columns[..]) > CACHED_BYTES {
                    self.hop_from_memory(&mut states[..walking], bits);
                } else {
                    for (state, &bits) in states[..walking].iter_mut().zip(bits) {
                        *state = self.hop(*state, bits);
                    }
                }
            }
            let mut kept = 0;
            for at in 0..walking {
                let (state, slot) = (states[at], slots[at]);
                places[usize::from(slot)] = state;
                (states[kept % GROUP], slots[kept % GROUP], keys[kept]) = (state, slot, keys[at]);
                kept += usize::from(state >= self.places);
            }
            (walking, round) = (kept, round + 1);
        }
    }
}
