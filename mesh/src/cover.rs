//! What a set of nodes covers: cells, faces or edges.

use crate::{Face, Mesh};
use std::collections::{BTreeMap, BTreeSet};

impl Mesh {
    /// The cells of the region that a set stands for, if it is one.
    pub fn cells_of_set(&self, name: &str) -> Option<&[usize]> {
        let cells = self.regions.get(name)?;
        let mut has = vec![false; self.nodes.len()];
        cells.iter().flat_map(|&cell| self.cell(cell)).for_each(|&node| has[node] = true);
        (0..has.len()).filter(|&node| has[node]).eq(self.set(name).iter().copied()).then_some(cells)
    }

    /// The faces that a set covers: those of the surface, and then inner ones for the nodes that these leave.
    pub fn faces_in_set(&self, name: &str) -> Vec<Face> {
        let mut faces = self.faces(name);
        let covered: BTreeSet<_> = faces.iter().flat_map(|&face| self.face_nodes(face)).collect();
        let set = self.set(name);
        if covered.len() >= set.len() {
            return faces;
        }

        let mut inner = BTreeMap::new();
        for (cell, nodes) in self.cells().enumerate() {
            for (side, locals) in self.shape.faces().iter().enumerate() {
                if locals.iter().all(|&local| set.binary_search(&nodes[local]).is_ok()) {
                    let key: BTreeSet<_> = locals.iter().map(|&local| nodes[local]).collect();
                    if !key.is_subset(&covered) {
                        inner.entry(key).or_insert(Face { cell, side });
                    }
                }
            }
        }
        faces.extend(inner.into_values());
        faces
    }

    /// The edges that a set covers, each as its two corners and its mid-side node.
    pub fn edges_in_set(&self, name: &str) -> Vec<[usize; 3]> {
        let set = self.set(name);
        let mut by_middle = BTreeMap::new();
        for nodes in self.cells() {
            for (&middle, &[a, b]) in nodes[self.shape.corners()..].iter().zip(self.shape.edges()) {
                let edge = [nodes[a], nodes[b], middle];
                if edge.iter().all(|node| set.binary_search(node).is_ok()) {
                    by_middle.entry(middle).or_insert(edge);
                }
            }
        }
        by_middle.into_values().collect()
    }
}
