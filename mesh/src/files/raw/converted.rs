//! A converted mesh, with the way back to the nodes, elements and groups of its file.

use super::listing::{Element, Group};
use crate::{Face, Mesh};
use std::collections::BTreeMap;

/// A node that the file does not have.
#[derive(Clone, Debug)]
pub(crate) struct AddedNode {
    pub node: usize,
    /// The nodes of the edge or the quadrilateral that it lies in, each with the value there of its shape
    /// function in the file's element.
    pub parents: Vec<(usize, f64)>,
}

/// All nodes are numbered as in `mesh`.
pub(crate) struct Converted {
    pub mesh: Mesh,
    /// What became of each node of the file; `None` if no cell has it.
    pub node_of: Vec<Option<usize>>,
    /// The cells of each element of the file; none if it is of a lower dimension than the part.
    pub cells_of: Vec<Vec<usize>>,
    /// The file's elements, with the file's node indices.
    pub elements: Vec<Element>,
    /// In the order of their nodes, which are the last of the mesh.
    pub added: Vec<AddedNode>,
    /// For each node, the places in `added` of the nodes whose parent it is.
    pub(super) children: Vec<Vec<usize>>,
}

impl Converted {
    /// How a node was made, if the file does not have it.
    pub fn as_added(&self, node: usize) -> Option<&AddedNode> {
        self.added.get(node.checked_sub(self.added.first()?.node)?)
    }

    /// The added nodes that have a node among their parents.
    pub fn added_beside(&self, node: usize) -> impl Iterator<Item = &AddedNode> {
        self.children[node].iter().map(|&child| &self.added[child])
    }

    /// The face that has some corners of an element; `None` if it is collapsed, or the element has no cells.
    pub fn face(&self, element: usize, corners: &[usize]) -> Option<Face> {
        let listed: Vec<_> = corners.iter().map(|&corner| self.elements[element].nodes[corner]).collect();
        let wanted = self.in_mesh(&listed);
        for &cell in &self.cells_of[element] {
            for side in 0..self.mesh.shape.corners() {
                let face = Face { cell, side };
                let nodes = self.mesh.face_nodes(face);
                if nodes[..self.mesh.shape.dimension()].iter().all(|node| wanted.contains(node)) {
                    return Some(face);
                }
            }
        }
        None
    }

    /// Gives the mesh the sets, regions and surfaces of a file's groups.
    pub(super) fn name(&mut self, groups: &BTreeMap<String, Group>) {
        for (name, group) in groups {
            let mut nodes = self.with_added(&group.nodes);

            let mut faces: Vec<_> =
                group.faces.iter().filter_map(|(element, corners)| self.face(*element, corners)).collect();
            faces.sort_unstable();
            faces.dedup();
            nodes.extend(faces.iter().flat_map(|&face| self.mesh.face_nodes(face)));

            let mut cells = Vec::new();
            for &element in &group.elements {
                cells.extend(&self.cells_of[element]);
                if group.nodes.is_empty() && group.faces.is_empty() {
                    nodes.extend(self.with_added(&self.elements[element].nodes));
                }
            }

            for list in [&mut cells, &mut nodes] {
                list.sort_unstable();
                list.dedup();
            }
            self.mesh.sets.insert(name.clone(), nodes);
            if !cells.is_empty() {
                self.mesh.regions.insert(name.clone(), cells);
            }
            if !faces.is_empty() {
                self.mesh.surfaces.insert(name.clone(), faces);
            }
        }
    }

    /// Nodes of the file, as sorted nodes of the mesh.
    fn in_mesh(&self, listed: &[usize]) -> Vec<usize> {
        let mut nodes: Vec<_> = listed.iter().filter_map(|&node| self.node_of[node]).collect();
        nodes.sort_unstable();
        nodes
    }

    /// The same, and the added nodes whose parents are all among them.
    fn with_added(&self, listed: &[usize]) -> Vec<usize> {
        let own = self.in_mesh(listed);
        let mut nodes = own.clone();
        for &node in &own {
            for added in self.added_beside(node) {
                if added.parents.iter().all(|(parent, _)| own.binary_search(parent).is_ok()) {
                    nodes.push(added.node);
                }
            }
        }
        nodes
    }
}
