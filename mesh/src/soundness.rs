//! Finding folded cells, and mending them.

use crate::front::middle_share;
use crate::{Mesh, MeshError};

/// Straightening an edge can fold a neighbour that shares it, so folded cells are sought this many times.
const UNFOLDING_PASSES: usize = 4;

impl Mesh {
    /// Checks the Jacobian of every cell.
    pub fn check(&self) -> Result<(), MeshError> {
        for cell in 0..self.cell_count() {
            if self.is_folded(cell) {
                return Err(MeshError::Folded { cell, at: self.centre(cell) });
            }
        }
        Ok(())
    }

    /// Straightens the edges of folded cells. Only a cell that is flat even then stays folded.
    pub(crate) fn unfold(&mut self) {
        let on_front: Vec<_> =
            self.fronts.iter().flat_map(|front| &front.points).map(|point| point.node).collect();
        for _ in 0..UNFOLDING_PASSES {
            let folded: Vec<_> = (0..self.cell_count()).filter(|&cell| self.is_folded(cell)).collect();
            for cell in folded {
                self.straighten(cell, &on_front);
            }
        }
    }

    fn is_folded(&self, cell: usize) -> bool {
        !self.shape.is_sound(&self.positions(self.cell(cell)))
    }

    fn straighten(&mut self, cell: usize, on_front: &[usize]) {
        let nodes = self.cell(cell).to_vec();
        for (&middle, ends) in nodes[self.shape.corners()..].iter().zip(self.shape.edges()) {
            let [from, to] = ends.map(|local| nodes[local]);
            let share = middle_share([on_front.contains(&from), on_front.contains(&to)]);
            self.nodes[middle] = self.nodes[from] + (self.nodes[to] - self.nodes[from]) * share;
        }
    }
}
