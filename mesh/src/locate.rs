//! Finding a point among the cells of a mesh.

use crate::{MAX_NODES, Mesh};
use glam::DVec3;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// A point may lie outside its cell by this share of the cell, as one on a curved side does.
const LEEWAY: f64 = 0.01;
/// Newton's steps, of which a straight-sided cell needs one and a quarter-point cell many.
const MOST_STEPS: usize = 40;
/// A point is found to within this share of its cell's size.
const FOUND: f64 = 1e-9;
/// No point of a curved cell is further from its centre than this, in distances of its furthest node.
const BULGE: f64 = 1.2;

/// A point that is in no cell is looked for in this many of the cells whose boxes are nearest to it.
const CANDIDATES: usize = 16;

/// A mesh in which many points are to be found.
#[derive(Debug)]
pub struct Locator {
    /// The mesh.
    pub mesh: Mesh,
    boxes: RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>,
}

impl Locator {
    /// Sorts the cells of a mesh by where they lie.
    pub fn new(mesh: Mesh) -> Self {
        let box_of = |(cell, nodes): (usize, &[usize])| GeomWithData::new(mesh.box_round(nodes), cell);
        Self { boxes: RTree::bulk_load(mesh.cells().enumerate().map(box_of).collect()), mesh }
    }

    /// Whether a point lies in the mesh.
    pub fn holds(&self, point: DVec3) -> bool {
        self.inside(point).is_some()
    }

    fn inside(&self, point: DVec3) -> Option<(usize, [f64; 4])> {
        let is_inside = |at: &[f64; 4]| at[..self.mesh.shape.corners()].iter().all(|&share| share >= -FOUND);
        let mut cells = self.boxes.locate_all_at_point(point.to_array()).map(|around| around.data);
        cells.find_map(|cell| Some((cell, self.mesh.place_in(cell, point).filter(is_inside)?)))
    }

    /// The cell that holds a point, and the point's barycentric coordinates in it. A point outside the mesh, as another
    /// mesh of a curved surface may have, is taken to the nearest cell.
    pub fn find(&self, point: DVec3) -> (usize, [f64; 4]) {
        let corners = self.mesh.shape.corners();
        if let Some(found) = self.inside(point) {
            return found;
        }

        let mut best = None;
        for near in self.boxes.nearest_neighbor_iter(point.to_array()).take(CANDIDATES) {
            let (mut at, mut depth) = ([1.0; 4], f64::NEG_INFINITY);
            if let Some(found) = self.mesh.place_in(near.data, point) {
                (at, depth) = (found, found[..corners].iter().copied().fold(f64::INFINITY, f64::min));
            }
            if best.is_none_or(|(_, _, deepest)| depth > deepest) {
                best = Some((near.data, at, depth));
            }
        }

        let (cell, at, _) = best.unwrap_or((0, [1.0; 4], 0.0));
        let inside: [f64; 4] = std::array::from_fn(|i| if i < corners { at[i].max(0.0) } else { 0.0 });
        (cell, inside.map(|share| share / inside.iter().sum::<f64>()))
    }
}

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
