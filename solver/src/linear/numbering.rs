//! The order in which nodes are eliminated.

/// The order in which nodes are eliminated. A node's place in it is its rank.
pub(crate) struct Numbering {
    /// The node of each rank.
    pub order: Vec<u32>,
    /// The rank of each node; `u32::MAX` for one that is left out.
    pub rank: Vec<u32>,
}

impl Numbering {
    /// Some nodes of a mesh, in a given order.
    pub fn new(order: Vec<u32>, node_count: usize) -> Self {
        let mut rank = vec![u32::MAX; node_count];
        for (position, &node) in order.iter().enumerate() {
            rank[node as usize] = position as u32;
        }
        Self { order, rank }
    }
}
