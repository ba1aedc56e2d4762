//! Union–find with path halving (Tarjan and van Leeuwen, 1984): 4 bytes for each member, and a logarithmic amortised
//! cost for each step.
//!
//! A set is named by its least member, so that the names do not depend on the order of the joins. That is why this is
//! written here: the published crates join by rank or size, and name a set by whichever member that leaves on top.

pub struct DisjointSets {
    /// A parent is never greater than its child.
    parents: Vec<u32>,
}

impl DisjointSets {
    /// The sets that `pairs` make of so many members.
    pub fn new(members: usize, pairs: &[[u32; 2]]) -> Self {
        let mut sets = Self { parents: (0..members as u32).collect() };
        for &pair in pairs {
            sets.join(pair);
        }
        sets
    }

    /// The least member of the set that `member` is in.
    #[inline]
    pub fn first(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Returns whether the two were apart.
    #[inline]
    pub fn join(&mut self, pair: [u32; 2]) -> bool {
        let [a, b] = pair.map(|member| self.first(member));
        self.parents[a.max(b) as usize] = a.min(b);
        a != b
    }

    /// [`first`](Self::first) for every member.
    pub fn into_firsts(self) -> Vec<u32> {
        let mut parents = self.parents;
        // A parent comes before its children, so it already points to the root.
        for member in 0..parents.len() {
            parents[member] = parents[parents[member] as usize];
        }
        parents
    }
}
