//! Forces and displacements that are given node by node, carried over to a new mesh of a plane part.
//!
//! The nodes that they act on are nodes of the new mesh too. What is missing there is what lies between them.

use super::tractions;
use crate::job::{Action, Load, Loading, Support};
use glam::DVec3;
use karb_mesh::{Face, Mesh, Shape, Stroke};
use karb_solver::Problem;

/// A node lies on an edge if it is this close to it, as a share of that edge's length.
const ON_EDGE: f64 = 1e-3;

/// Holds and loads the new nodes on each side of the first mesh that is held or loaded throughout.
pub(super) fn carry_over(problem: &mut Problem, first_mesh: &Mesh, supports: &[&Support], loading: &Loading) {
    let fixed = problem.fixed.clone();
    for (number, pattern) in loading.patterns.iter().enumerate() {
        ByNode::new(first_mesh, number, supports, &pattern.loads).carry_over(problem, &fixed);
    }
}

/// What acts on each node of the first mesh, in one pattern.
struct ByNode<'a> {
    pattern: usize,
    mesh: &'a Mesh,
    forces: Vec<DVec3>,
    displacements: Vec<[Option<f64>; 3]>,
}

impl<'a> ByNode<'a> {
    fn new(mesh: &'a Mesh, pattern: usize, supports: &[&Support], loads: &[Load]) -> Self {
        let mut forces = vec![DVec3::ZERO; mesh.nodes.len()];
        for load in loads {
            if let Action::NodalForce(force) = load.action {
                for &node in mesh.set(&load.set) {
                    forces[node] += force;
                }
            }
        }

        let by_node = || supports.iter().filter(|support| support.by_node);
        let held_axes = |support: &Support| {
            (0..3).filter(|&axis| support.displacement[axis].is_some()).collect::<Vec<_>>()
        };
        let mut displacements = vec![[None; 3]; mesh.nodes.len()];
        for support in by_node() {
            for axis in held_axes(support) {
                for &node in mesh.set(&support.set) {
                    let value = displacements[node][axis].get_or_insert(0.0);
                    if support.pattern == pattern {
                        *value = support.displacement[axis].unwrap_or(0.0);
                    }
                }
            }
        }
        // A set that covers a side is held along all of it anyway, but for where a crack frees it.
        for support in by_node().filter(|support| !support.moves() || support.pattern == pattern) {
            for side in mesh.faces(&support.set) {
                for axis in held_axes(support) {
                    displacements[mesh.face_nodes(side)[2]][axis] = None;
                }
            }
        }
        Self { pattern, mesh, forces, displacements }
    }

    /// `fixed` tells which nodes were held before any pattern was carried over.
    fn carry_over(&self, problem: &mut Problem, fixed: &[[bool; 3]]) {
        let new_faces = problem.mesh.surface(|_| true);
        for old_face in self.mesh.surface(|_| true) {
            let old = self.mesh.face_nodes(old_face);
            let is_held = |axis: &usize| old.iter().all(|&node| self.displacements[node][*axis].is_some());
            let held_axes: Vec<_> = (0..2).filter(is_held).collect();
            if held_axes.is_empty() && self.forces[old[2]] == DVec3::ZERO {
                continue;
            }

            let [from, to, middle] = [0, 1, 2].map(|local| self.mesh.nodes[old[local]].truncate());
            let strokes = Stroke::through(from, middle, to);
            let is_on_edge = |&node: &usize| {
                let at = problem.mesh.nodes[node].truncate();
                strokes.iter().any(|stroke| stroke.distance(at) <= ON_EDGE * from.distance(to))
            };
            let faces: Vec<Face> = new_faces
                .iter()
                .copied()
                .filter(|&face| problem.mesh.face_nodes(face).iter().all(is_on_edge))
                .collect();
            for axis in held_axes {
                self.hold(problem, fixed, &old, &faces, axis);
            }
            if self.forces[old[2]] != DVec3::ZERO && !faces.is_empty() {
                self.load(problem, &old, &faces);
            }
        }
    }

    fn hold(&self, problem: &mut Problem, fixed: &[[bool; 3]], old: &[usize], faces: &[Face], axis: usize) {
        let (from, chord) = (self.mesh.nodes[old[0]], self.mesh.nodes[old[1]] - self.mesh.nodes[old[0]]);
        let values = [0, 1, 2].map(|local| self.displacements[old[local]][axis].unwrap_or(0.0));
        for node in faces.iter().flat_map(|&face| problem.mesh.face_nodes(face)) {
            if !fixed[node][axis] {
                let share = (problem.mesh.nodes[node] - from).dot(chord) / chord.length_squared();
                let weights = Shape::Line3.values([1.0 - share, share, 0.0, 0.0]);
                problem.fixed[node][axis] = true;
                problem.loads[self.pattern].motion[node][axis] =
                    (0..3).map(|local| weights[local] * values[local]).sum();
            }
        }
    }

    /// An even traction puts four sixths of its total on the mid-side node, and a sixth on each corner. That much
    /// is taken from the points, and spread again.
    fn load(&self, problem: &mut Problem, old: &[usize], faces: &[Face]) {
        let total = 1.5 * self.forces[old[2]];
        for (&node, sixths) in old.iter().zip([1.0, 1.0, 4.0]) {
            let own = problem.mesh.nearest(self.mesh.nodes[node]);
            problem.loads[self.pattern].forces[own] -= total * sixths / 6.0;
        }
        let spread = tractions::even(problem, faces, total);
        for (sum, force) in problem.loads[self.pattern].forces.iter_mut().zip(spread) {
            *sum += force;
        }
    }
}
