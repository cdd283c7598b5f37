//! The faces on the surface of a mesh, and those that lie against each other in a crack.

use crate::{Face, Mesh};
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};

impl Mesh {
    /// The faces of the surface whose corners all pass a test.
    pub fn surface(&self, test: impl Fn(usize) -> bool) -> Vec<Face> {
        let mut faces = Vec::new();
        for (cell, nodes) in self.cells().enumerate() {
            for (side, locals) in self.shape.faces().iter().enumerate() {
                let corners = &locals[..self.shape.dimension()];
                if corners.iter().all(|&local| test(nodes[local])) {
                    let mut key: [_; 3] = std::array::from_fn(|i| corners.get(i).map(|&local| nodes[local]));
                    key.sort_unstable();
                    faces.push((key, Face { cell, side }));
                }
            }
        }

        // An inner face is there twice, once for each of its cells.
        faces.sort_unstable_by_key(|&(key, _)| key);
        let mut surface = Vec::new();
        for same_corners in faces.chunk_by(|(key, _), (next_key, _)| key == next_key) {
            if let [(_, face)] = same_corners {
                surface.push(*face);
            }
        }
        surface
    }

    /// The faces of the surface that a named set covers.
    pub fn faces(&self, name: &str) -> Vec<Face> {
        if let Some(faces) = self.surfaces.get(name) {
            return faces.clone();
        }

        let set = self.set(name);
        let is_in_set = |node: usize| set.binary_search(&node).is_ok();
        let mut faces = self.surface(is_in_set);
        faces.retain(|&face| self.face_nodes(face).into_iter().all(is_in_set));
        faces
    }

    /// The faces of all cracks, sorted: those that lie against each other, and those behind any front that has no such.
    pub fn crack_faces(&self) -> Vec<Face> {
        let mut faces: Vec<_> = self.twin_faces().into_iter().flatten().collect();
        let twinned: BTreeSet<_> = faces.iter().flat_map(|&face| self.face_nodes(face)).collect();
        for front in &self.fronts {
            if front.points.iter().any(|point| twinned.contains(&point.node)) {
                continue;
            }
            let on_front: BTreeSet<_> = front.points.iter().map(|point| point.node).collect();
            let is_cracked =
                |node: usize| on_front.contains(&node) || front.face_nodes.binary_search(&node).is_ok();
            let behind = self.surface(is_cracked).into_iter();
            faces.extend(behind.filter(|&face| self.face_nodes(face).into_iter().all(is_cracked)));
        }
        faces.sort_unstable();
        faces.dedup();
        faces
    }

    /// The outward normal at the centre of a face, scaled by its Jacobian.
    pub fn face_normal(&self, face: Face) -> DVec3 {
        let centre = [1.0 / self.shape.dimension() as f64; 4];
        self.shape.face_shape().area_vector(&self.positions(&self.face_nodes(face)), centre)
    }

    /// The nodes of a face, in the order of their positions, and those positions as bits.
    fn placed_nodes(&self, face: Face) -> (Vec<[u64; 3]>, Vec<usize>) {
        // Adding zero turns −0 into 0, so that equal positions have equal bits.
        let place = |node: usize| (self.nodes[node] + 0.0).to_array().map(f64::to_bits);
        let mut nodes = self.face_nodes(face);
        nodes.sort_by_key(|&node| place(node));
        (nodes.iter().map(|&node| place(node)).collect(), nodes)
    }

    /// The pairs of faces of the surface that lie at one place.
    fn twin_faces(&self) -> Vec<[Face; 2]> {
        let mut by_place = BTreeMap::new();
        let twin_of = |face: Face| Some([face, by_place.insert(self.placed_nodes(face).0, face)?]);
        self.surface(|_| true).into_iter().filter_map(twin_of).collect()
    }

    /// The pairs of nodes that face each other across a crack, each with the direction in which the first
    /// moves to open it.
    pub fn facing_nodes(&self) -> Vec<([usize; 2], DVec3)> {
        let mut openings = BTreeMap::new();
        for [face, other] in self.twin_faces() {
            let normal = self.face_normal(face);
            for (own, twin) in self.placed_nodes(face).1.into_iter().zip(self.placed_nodes(other).1) {
                // The two faces share the nodes of the front.
                if own != twin {
                    let opening = if own < twin { -normal } else { normal };
                    *openings.entry([own.min(twin), own.max(twin)]).or_insert(DVec3::ZERO) +=
                        opening.normalize();
                }
            }
        }
        openings.into_iter().map(|(pair, opening)| (pair, opening.normalize())).collect()
    }
}
