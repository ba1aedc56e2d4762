//! Items grouped by a small key, by counting sort.

/// Each group's items lie side by side, in the order in which they came.
pub(crate) struct Groups {
    pub(crate) members: Vec<u32>,
    /// Where each group begins, and then the number of items.
    pub(crate) starts: Vec<u32>,
}

impl Groups {
    /// From items, each with its key, which is below `count`.
    pub(crate) fn new(count: usize, items: impl Iterator<Item = (u32, usize)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        for (_, key) in items.clone() {
            starts[key + 1] += 1;
        }
        for key in 0..count {
            starts[key + 1] += starts[key];
        }
        let (mut next, mut members) = (starts.clone(), vec![0; starts[count] as usize]);
        for (item, key) in items {
            members[next[key] as usize] = item;
            next[key] += 1;
        }
        Self { members, starts }
    }

    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn of(&self, key: usize) -> &[u32] {
        &self.members[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
