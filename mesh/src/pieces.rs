//! The parts of a mesh that hang together.

use crate::buckets::Buckets;
use crate::{DisjointSets, Mesh};

impl Mesh {
    /// The sorted nodes of each set of cells that are joined by faces, in the order of their first cells.
    pub fn pieces(&self) -> Vec<Vec<usize>> {
        let mut joined = DisjointSets::new(self.cell_count());
        self.visit_faces(
            |_| true,
            |faces| faces.windows(2).for_each(|pair| joined.join(pair[0].cell, pair[1].cell)),
        );
        let firsts: Vec<_> = (0..self.cell_count()).map(|cell| joined.lowest(cell)).collect();
        let cells_from = Buckets::new(firsts.len(), |put| {
            firsts.iter().zip(0..).for_each(|(&first, cell)| put(first, cell))
        });

        let mut pieces = Vec::new();
        let mut is_taken = vec![false; self.nodes.len()];
        for first in (0..firsts.len()).filter(|&cell| firsts[cell] == cell) {
            let listed = cells_from.get(first).iter().flat_map(|&cell| self.cell(cell)).copied();
            let mut nodes: Vec<_> =
                listed.filter(|&node| !std::mem::replace(&mut is_taken[node], true)).collect();
            nodes.sort_unstable();

            // Pieces may share a node or an edge.
            nodes.iter().for_each(|&node| is_taken[node] = false);
            pieces.push(nodes);
        }
        pieces
    }
}
