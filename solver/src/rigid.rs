//! Finding the motions that a problem's supports leave free.

use crate::Problem;
use glam::DVec3;
use std::collections::HashMap;

/// A way in which a body can move without straining.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FreeMotion {
    /// Sliding along a direction.
    Slide(DVec3),
    /// Turning about an axis: its direction, and a point on it.
    Turn(DVec3, DVec3),
}

impl FreeMotion {
    /// The velocity at a position.
    pub fn at(&self, position: DVec3) -> DVec3 {
        match *self {
            Self::Slide(direction) => direction,
            Self::Turn(axis, centre) => axis.cross(position - centre),
        }
    }
}

impl Problem {
    /// A free motion, and the nodes of the piece that has it. Cells that share only a node or an edge count as
    /// separate pieces, each of which needs its own supports.
    pub fn free_motion(&self) -> Option<(FreeMotion, Vec<usize>)> {
        self.pieces().into_iter().find_map(|nodes| Some((self.free_motion_of(&nodes)?, nodes)))
    }

    /// The sorted nodes of each set of cells that are joined by faces.
    fn pieces(&self) -> Vec<Vec<usize>> {
        let mesh = &self.mesh;
        let mut parents: Vec<_> = (0..mesh.cell_count()).collect();
        let root = |parents: &mut [usize], mut cell: usize| {
            while parents[cell] != cell {
                parents[cell] = parents[parents[cell]];
                cell = parents[cell];
            }
            cell
        };
        let mut open = HashMap::new();
        for (cell, nodes) in mesh.cells().enumerate() {
            for face in mesh.shape.faces() {
                let mut key = [0, 1, 2].map(|corner| nodes[face[corner]]);
                key.sort_unstable();
                if let Some(other) = open.insert(key, cell) {
                    let (a, b) = (root(&mut parents, cell), root(&mut parents, other));
                    parents[a.max(b)] = a.min(b);
                }
            }
        }
        let mut pieces: Vec<_> = mesh
            .cells()
            .enumerate()
            .flat_map(|(cell, nodes)| nodes.iter().map(move |&node| (cell, node)))
            .collect();
        pieces.iter_mut().for_each(|entry| entry.0 = root(&mut parents, entry.0));
        pieces.sort_unstable();
        pieces.dedup();
        pieces.chunk_by(|a, b| a.0 == b.0).map(|piece| piece.iter().map(|entry| entry.1).collect()).collect()
    }

    fn free_motion_of(&self, nodes: &[usize]) -> Option<FreeMotion> {
        let positions = || nodes.iter().map(|&node| self.mesh.nodes[node]);
        let centre = positions().sum::<DVec3>() / nodes.len() as f64;
        let size = positions().map(|at| at.distance(centre)).fold(0.0, f64::max);
        // What a support feels of the three slides and the three turns.
        let felt = |&(node, direction): &(usize, DVec3)| {
            [direction, (self.mesh.nodes[node] - centre).cross(direction) / size]
        };
        let dimension = self.mesh.shape.dimension();
        let fixed = nodes.iter().flat_map(|&node| {
            (0..dimension)
                .filter(move |&axis| self.fixed[node][axis])
                .map(move |axis| felt(&(node, DVec3::AXES[axis])))
        });
        let tied = self
            .ties
            .iter()
            .filter(|tie| !tie.one_way && tie.terms.iter().all(|term| nodes.binary_search(&term.0).is_ok()));
        let tied = tied.map(|tie| {
            tie.terms
                .iter()
                .map(felt)
                .fold([DVec3::ZERO; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]])
        });
        let plane = [[DVec3::Z, DVec3::ZERO], [DVec3::ZERO, DVec3::X], [DVec3::ZERO, DVec3::Y]]
            .into_iter()
            .filter(|_| dimension == 2);

        // Gram-Schmidt: whatever is left of a motion once all that the supports feel is taken out is free.
        let mut held: Vec<[DVec3; 2]> = Vec::new();
        let remainder = |held: &[[DVec3; 2]], motion: [DVec3; 2]| {
            let [slide, turn] = held.iter().fold(motion, |[slide, turn], basis| {
                let share = slide.dot(basis[0]) + turn.dot(basis[1]);
                [slide - basis[0] * share, turn - basis[1] * share]
            });
            let length = slide.length().hypot(turn.length());
            (length > 1e-5).then(|| [slide / length, turn / length])
        };
        for row in plane.chain(fixed).chain(tied) {
            held.extend(remainder(&held, row));
        }
        let slides =
            DVec3::AXES.into_iter().find(|&axis| held.iter().all(|basis| basis[0].dot(axis).abs() < 1e-6));
        let mut motions = DVec3::AXES
            .map(|axis| [DVec3::ZERO, axis])
            .into_iter()
            .chain(DVec3::AXES.map(|axis| [axis, DVec3::ZERO]));
        let [slide, turn] = motions.find_map(|motion| remainder(&held, motion))?;
        Some(match slides {
            Some(axis) => FreeMotion::Slide(axis),
            None if turn.length() < 1e-6 => FreeMotion::Slide(slide),
            None => {
                FreeMotion::Turn(turn.normalize(), centre + turn.cross(slide) * size / turn.length_squared())
            }
        })
    }
}
