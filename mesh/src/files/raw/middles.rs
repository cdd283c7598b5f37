//! The mid-side node of each edge.

/// Ends a chain.
const NONE: u32 = u32::MAX;

/// The edges from each node to higher ones form a chain. Neighbours are thus close in memory, as in no hash table.
#[derive(Clone, Default)]
pub(super) struct Middles {
    first_links: Vec<u32>,
    links: Vec<Link>,
}

#[derive(Clone)]
struct Link {
    end: u32,
    middle: u32,
    next: u32,
}

impl Middles {
    pub fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    pub fn get(&self, a: usize, b: usize) -> Option<usize> {
        let mut link = self.links.get(*self.first_links.get(a.min(b))? as usize)?;
        while link.end as usize != a.max(b) {
            link = self.links.get(link.next as usize)?;
        }
        Some(link.middle as usize)
    }

    /// Of two nodes for one edge, the later holds.
    pub fn insert(&mut self, a: usize, b: usize, middle: usize) {
        if self.first_links.len() <= a.min(b) {
            self.first_links.resize(a.min(b) + 1, NONE);
        }
        let next = std::mem::replace(&mut self.first_links[a.min(b)], self.links.len() as u32);
        self.links.push(Link { end: a.max(b) as u32, middle: middle as u32, next });
    }
}
