//! The faces on the surface of a mesh, and those that lie against each other in a crack.

use crate::{Face, Mesh};
use glam::DVec3;
use std::collections::BTreeMap;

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

    /// The pairs of nodes that face each other across a crack, each with the direction in which the first
    /// moves to open it.
    pub fn facing_nodes(&self) -> Vec<([usize; 2], DVec3)> {
        // Adding zero turns −0 into 0, so that equal positions have equal bits.
        let place = |node: usize| (self.nodes[node] + 0.0).to_array().map(f64::to_bits);
        let face_centre = [1.0 / self.shape.dimension() as f64; 4];

        let mut faces_by_place = BTreeMap::new();
        let mut openings = BTreeMap::new();
        for face in self.surface(|_| true) {
            let mut nodes = self.face_nodes(face);
            let normal = self.shape.face_shape().area_vector(&self.positions(&nodes), face_centre);
            nodes.sort_by_key(|&node| place(node));
            let places: Vec<_> = nodes.iter().map(|&node| place(node)).collect();
            let Some(twins) = faces_by_place.insert(places, nodes.clone()) else { continue };

            for (own, twin) in nodes.into_iter().zip(twins) {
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
