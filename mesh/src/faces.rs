//! The faces on the surface of a mesh, and those that lie against each other in a crack.

use crate::buckets::Buckets;
use crate::hashing::IndexHasher;
use crate::{Face, Mesh};
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, BuildHasherDefault};

impl Mesh {
    /// The faces of the surface whose corners all pass a test.
    pub fn surface(&self, test: impl Fn(usize) -> bool) -> Vec<Face> {
        let mut surface = Vec::new();
        let signatures = self.signatures();
        self.visit_faces(
            |node| signatures[node] != 0 && test(node),
            |faces| {
                // An inner face is there twice, once for each of its cells.
                if let [face] = faces {
                    surface.push(*face);
                }
            },
        );
        surface
    }

    /// For each node, the exclusive or of a hash of each face that has it as a corner. Inner faces come in pairs and
    /// cancel, so this is zero within the part, and on the surface only by a chance of one in 2⁶⁴.
    fn signatures(&self) -> Vec<u64> {
        let hash = |value: u64| BuildHasherDefault::<IndexHasher>::default().hash_one(value);
        let mut signatures = vec![0; self.nodes.len()];
        for nodes in self.cells() {
            let corners = &nodes[..self.shape.corners()];
            let hashes: [u64; 4] = std::array::from_fn(|place| {
                corners.get(place).map_or(0, |&node| hash(hash(node as u64 + 1)))
            });
            let sum = hashes.into_iter().fold(0, u64::wrapping_add);
            let opposite = hashes.map(|own| hash(sum.wrapping_sub(own)));
            let all = opposite[..corners.len()].iter().fold(0, |all, own| all ^ own);
            for (&node, own) in corners.iter().zip(opposite) {
                signatures[node] ^= all ^ own;
            }
        }
        signatures
    }

    /// Visits the faces whose corners all pass a test, in the order of those corners. Faces with the same corners come
    /// together.
    pub(crate) fn visit_faces(&self, test: impl Fn(usize) -> bool, mut visit: impl FnMut(&[Face])) {
        let (sides, dimension) = (self.shape.faces(), self.shape.dimension());
        let passes: Vec<_> = (0..self.nodes.len()).map(test).collect();

        // Each face goes to its lowest corner, with its other corners and its own number.
        let mut at_corner = Buckets::new(self.nodes.len(), |put| {
            for (cell, nodes) in self.cells().enumerate() {
                if nodes[..sides.len()].iter().filter(|&&node| passes[node]).count() < dimension {
                    continue;
                }
                for (side, locals) in sides.iter().enumerate() {
                    let [a, b, c] = [0, 1, dimension - 1].map(|place| nodes[locals[place]]);
                    if passes[a] && passes[b] && passes[c] {
                        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
                        let middle = if dimension == 3 { a + b + c - low - high } else { high };
                        put(low, [middle, high, cell * sides.len() + side].map(|number| number as u32));
                    }
                }
            }
        });

        let mut faces = Vec::new();
        for corner in 0..self.nodes.len() {
            let listed = at_corner.get_mut(corner);
            listed.sort_unstable();
            for same_corners in listed.chunk_by(|own, next| own[..2] == next[..2]) {
                faces.clear();
                for &[.., number] in same_corners {
                    faces.push(Face {
                        cell: number as usize / sides.len(),
                        side: number as usize % sides.len(),
                    });
                }
                visit(&faces);
            }
        }
    }

    /// The faces of the surface that a named set covers.
    pub fn faces(&self, name: &str) -> Vec<Face> {
        if let Some(faces) = self.surfaces.get(name) {
            return faces.clone();
        }

        let mut has = vec![false; self.nodes.len()];
        self.set(name).iter().for_each(|&node| has[node] = true);
        let is_in_set = |node: usize| has[node];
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
