//! Finding the motions that a problem's supports leave free.

use crate::problem::{Problem, Space};
use glam::DVec3;
use karb_mesh::DisjointSets;
use std::collections::HashMap;

/// A support holds a new motion if more than this is left of what it feels, once the motions that are held
/// already are taken out. Less comes of rounded coordinates.
const INDEPENDENT: f64 = 1e-5;
/// A part of a unit motion that is smaller than this is taken as absent.
const NEGLIGIBLE: f64 = 1e-6;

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
        for nodes in self.pieces() {
            if let Some(motion) = self.free_motion_of(&nodes) {
                return Some((motion, nodes));
            }
        }
        None
    }

    /// The sorted nodes of each set of cells that are joined by faces.
    fn pieces(&self) -> Vec<Vec<usize>> {
        let mesh = &self.mesh;
        let mut joined = DisjointSets::new(mesh.cell_count());
        let mut cell_of_face = HashMap::new();
        for (cell, nodes) in mesh.cells().enumerate() {
            for face in mesh.shape.faces() {
                let mut key = [0, 1, 2].map(|corner| nodes[face[corner]]);
                key.sort_unstable();
                if let Some(neighbour) = cell_of_face.insert(key, cell) {
                    joined.join(cell, neighbour);
                }
            }
        }

        // Each piece gathers its nodes at the place of its first cell.
        let mut pieces = vec![Vec::new(); mesh.cell_count()];
        for (cell, nodes) in mesh.cells().enumerate() {
            pieces[joined.lowest(cell)].extend_from_slice(nodes);
        }
        pieces.retain(|nodes| !nodes.is_empty());

        for nodes in &mut pieces {
            nodes.sort_unstable();
            nodes.dedup();
        }
        pieces
    }

    fn free_motion_of(&self, nodes: &[usize]) -> Option<FreeMotion> {
        let positions = || nodes.iter().map(|&node| self.mesh.nodes[node]);
        let centre = positions().sum::<DVec3>() / nodes.len() as f64;
        let size = positions().map(|at| at.distance(centre)).fold(0.0, f64::max);
        let held = self.held_motions(nodes, centre, size);

        let turns = DVec3::AXES.map(RigidMotion::turning);
        let slides = DVec3::AXES.map(RigidMotion::sliding);
        let RigidMotion { slide, turn } =
            turns.into_iter().chain(slides).find_map(|motion| held.free_part_of(motion))?;

        // A slide along an axis is the easiest to explain, so it is named first.
        for axis in DVec3::AXES {
            if held.basis.iter().all(|motion| motion.slide.dot(axis).abs() < NEGLIGIBLE) {
                return Some(FreeMotion::Slide(axis));
            }
        }
        if turn.length() < NEGLIGIBLE {
            return Some(FreeMotion::Slide(slide));
        }
        Some(FreeMotion::Turn(turn.normalize(), centre + turn.cross(slide) * size / turn.length_squared()))
    }

    /// The motions of a piece that its supports and its two-way ties feel.
    fn held_motions(&self, nodes: &[usize], centre: DVec3, size: f64) -> HeldMotions {
        let felt = |node: usize, direction: DVec3| RigidMotion {
            slide: direction,
            turn: (self.mesh.nodes[node] - centre).cross(direction) / size,
        };
        let dimension = self.mesh.shape.dimension();

        let mut held = HeldMotions::default();
        if dimension == 2 {
            held.add(RigidMotion::sliding(DVec3::Z));
            held.add(RigidMotion::turning(DVec3::X));
            held.add(RigidMotion::turning(DVec3::Y));
        }
        if self.space == Space::Axisymmetric {
            held.add(RigidMotion::sliding(DVec3::X));
            held.add(RigidMotion::turning(DVec3::Z));
        }

        for &node in nodes {
            for axis in 0..dimension {
                if self.fixed[node][axis] {
                    held.add(felt(node, DVec3::AXES[axis]));
                }
            }
        }

        for tie in &self.ties {
            let is_on_piece = tie.terms.iter().all(|(node, _)| nodes.binary_search(node).is_ok());
            if tie.one_way || !is_on_piece {
                continue;
            }
            let mut sum = RigidMotion::default();
            for &(node, weight) in &tie.terms {
                let term = felt(node, weight);
                sum.slide += term.slide;
                sum.turn += term.turn;
            }
            held.add(sum);
        }
        held
    }
}

/// A slide, and a turn about the centre of a piece. The turn is scaled by the piece's size, so the two weigh alike.
#[derive(Clone, Copy, Default)]
struct RigidMotion {
    slide: DVec3,
    turn: DVec3,
}

impl RigidMotion {
    fn sliding(slide: DVec3) -> Self {
        Self { slide, turn: DVec3::ZERO }
    }

    fn turning(turn: DVec3) -> Self {
        Self { slide: DVec3::ZERO, turn }
    }
}

/// The motions that supports feel, made orthonormal by Gram-Schmidt.
#[derive(Default)]
struct HeldMotions {
    basis: Vec<RigidMotion>,
}

impl HeldMotions {
    fn add(&mut self, felt: RigidMotion) {
        if let Some(new) = self.free_part_of(felt) {
            self.basis.push(new);
        }
    }

    /// What is left of a motion once all that is held is taken out, at unit length.
    fn free_part_of(&self, motion: RigidMotion) -> Option<RigidMotion> {
        let RigidMotion { mut slide, mut turn } = motion;
        for held in &self.basis {
            let share = slide.dot(held.slide) + turn.dot(held.turn);
            slide -= held.slide * share;
            turn -= held.turn * share;
        }

        let length = slide.length().hypot(turn.length());
        (length > INDEPENDENT).then(|| RigidMotion { slide: slide / length, turn: turn / length })
    }
}
