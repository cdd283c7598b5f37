//! Grouping items that are joined pair by pair.

/// Sets of the numbers below some count. Each set is known by its lowest member.
pub struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    /// Every item in a set of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// Makes one set of the sets of two items.
    pub fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.lowest(first), self.lowest(second));
        self.parents[first.max(second)] = first.min(second) as u32;
    }

    /// The lowest member of an item's set. The way there is halved for the next search.
    pub fn lowest(&mut self, mut item: usize) -> usize {
        while self.parents[item] as usize != item {
            self.parents[item] = self.parents[self.parents[item] as usize];
            item = self.parents[item] as usize;
        }
        item
    }
}
