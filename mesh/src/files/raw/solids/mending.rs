//! Changing the split of a solid whose tetrahedra would be folded or nearly so.

use super::body::{Body, Solid};
use crate::Shape;
use glam::DVec3;
use std::collections::VecDeque;

/// A cell is distorted if its Jacobian anywhere is below this share of what its solid has at the centre, for each cell.
const LEAST_JACOBIAN: f64 = 0.1;

impl Body<'_> {
    /// Crosses the faces of each solid with a distorted cell, and lets its edges curve, until it has none. What is folded
    /// even then tries every other cut of its faces.
    pub(super) fn mend(&mut self) {
        let mut waiting: VecDeque<_> = (0..self.solids.len()).collect();
        let mut distorted = Vec::new();
        while let Some(solid) = waiting.pop_front() {
            if !self.is_distorted(&self.solids[solid]) {
                continue;
            }
            // Curved faces call for curved edges within; otherwise straight ones are kept as long as can be.
            let is_newly_curved = self.has_curves(&self.solids[solid]) && self.curve(solid);
            let is_changed = is_newly_curved || self.cross(solid) || self.curve(solid);
            if is_changed {
                waiting.extend(self.with_neighbours(solid));
            } else {
                distorted.push(solid);
            }
        }

        for solid in distorted {
            // One solid that stays folded is enough to refuse the mesh.
            if !self.is_sound(solid) && !self.try_every_cut(solid) {
                return;
            }
        }
    }

    fn is_distorted(&self, solid: &Solid) -> bool {
        let cells = self.tetrahedra(solid);
        let is_straight = self.middles.is_empty() && !self.has_curves(solid);
        let (mut least, mut sum) = (f64::INFINITY, 0.0);
        for &cell in &cells {
            let positions = self.positions(solid, cell);
            let [a, b, c] = [1, 2, 3].map(|corner| positions[corner] - positions[0]);
            let [own_least, mean] = if is_straight { [a.cross(b).dot(c); 2] } else { jacobians(&positions) };
            least = least.min(own_least);
            sum += mean;
        }
        least <= LEAST_JACOBIAN * sum.abs() / cells.len() as f64
    }

    fn is_sound(&self, solid: usize) -> bool {
        let solid = &self.solids[solid];
        self.tetrahedra(solid)
            .into_iter()
            .all(|cell| Shape::Tetrahedron10.is_sound(&self.positions(solid, cell)))
    }

    fn with_neighbours(&self, solid: usize) -> Vec<usize> {
        let mut solids = vec![solid];
        for own in self.solids[solid].quadrilaterals().map(|index| &self.quadrilaterals[index]) {
            solids.extend(own.neighbour.into_iter().chain([own.owner.0]).filter(|&other| other != solid));
        }
        solids
    }

    /// Returns whether any face was not crossed before.
    fn cross(&mut self, solid: usize) -> bool {
        let mut is_changed = false;
        for index in self.solids[solid].quadrilaterals() {
            let own = &mut self.quadrilaterals[index];
            is_changed |= !own.is_settled && !std::mem::replace(&mut own.is_crossed, true);
        }
        is_changed
    }

    /// Returns whether the solid was straight before.
    fn curve(&mut self, solid: usize) -> bool {
        for index in self.solids[solid].quadrilaterals() {
            self.quadrilaterals[index].is_curved = true;
        }
        !std::mem::replace(&mut self.solids[solid].is_curved, true)
    }

    /// Seeks cuts of a solid's faces that make it sound, and fold no neighbour. Returns whether there are such.
    fn try_every_cut(&mut self, solid: usize) -> bool {
        /// A face is cut along either diagonal, or both.
        const CUTS: usize = 3;

        let mut affected = self.with_neighbours(solid);
        affected.retain(|&other| other == solid || self.is_sound(other));
        let open: Vec<_> = self.solids[solid]
            .quadrilaterals()
            .filter(|&index| !self.quadrilaterals[index].is_settled)
            .collect();
        for mut choice in 0..CUTS.pow(open.len() as u32) {
            for &index in &open {
                let (corners, cut) = (self.corners(index), choice % CUTS);
                self.quadrilaterals[index].diagonal = [corners[cut % 2], corners[cut % 2 + 2]];
                self.quadrilaterals[index].is_crossed = cut == 2;
                choice /= CUTS;
            }
            if affected.iter().all(|&own| self.is_sound(own)) {
                return true;
            }
        }
        self.cross(solid);
        false
    }
}

/// The least Jacobian at the nodes of a tetrahedron, and the one at its centre.
fn jacobians(positions: &[DVec3; 10]) -> [f64; 2] {
    let shape = Shape::Tetrahedron10;
    let determinant = |at: [f64; 4]| shape.jacobian(positions, at).determinant();
    let at_nodes = (0..shape.nodes()).map(|node| determinant(shape.node_position(node)));
    [at_nodes.fold(f64::INFINITY, f64::min), determinant([0.25; 4])]
}
