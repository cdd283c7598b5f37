//! Finding a point among the cells of a mesh.

use crate::{MAX_NODES, Mesh};
use glam::DVec3;

/// A point may lie outside its cell by this share of the cell, as one on a curved side does.
const LEEWAY: f64 = 0.01;
/// Newton's steps, of which a straight-sided cell needs one and a quarter-point cell many.
const MOST_STEPS: usize = 40;
/// A point is found to within this share of its cell's size.
const FOUND: f64 = 1e-9;
/// No point of a curved cell is further from its centre than this, in distances of its furthest node.
const BULGE: f64 = 1.2;

impl Mesh {
    /// The nodes of the cell that holds a point, each with its shape function there; `None` outside the mesh.
    pub fn interpolation(&self, point: DVec3) -> Option<Vec<(usize, f64)>> {
        let mut best = None;
        let mut deepest = -LEEWAY;
        for (cell, nodes) in self.cells().enumerate() {
            let Some(at) = self.place_in(cell, point) else { continue };
            let depth = at[..self.shape.corners()].iter().copied().fold(f64::INFINITY, f64::min);
            if depth > deepest {
                (best, deepest) = (Some((nodes, at)), depth);
            }
        }
        let (nodes, at) = best?;
        Some(nodes.iter().copied().zip(self.shape.values(at)).collect())
    }

    /// The barycentric coordinates of a point that is in a cell, or near it.
    fn place_in(&self, cell: usize, point: DVec3) -> Option<[f64; 4]> {
        let (shape, centre) = (self.shape, self.centre(cell));
        let positions: [DVec3; MAX_NODES] = self.positions(self.cell(cell));
        let size = positions[..shape.nodes()].iter().map(|node| node.distance(centre)).fold(0.0, f64::max);
        if point.distance(centre) > BULGE * size {
            return None;
        }

        let mut at = [0.0; 4];
        at[..shape.corners()].fill(1.0 / shape.corners() as f64);
        for _ in 0..MOST_STEPS {
            let reached: DVec3 =
                positions.iter().zip(shape.values(at)).map(|(&node, value)| node * value).sum();
            if reached.distance(point) <= FOUND * size {
                return Some(at);
            }
            let step = shape.jacobian(&positions, at).inverse() * (point - reached);
            for axis in 0..shape.dimension() {
                at[0] -= step[axis];
                at[axis + 1] += step[axis];
            }
        }
        None
    }
}
