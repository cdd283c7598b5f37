//! A converted mesh, with the way back to the nodes, elements and groups of its file.

use super::listing::{Element, Group};
use crate::buckets::Buckets;
use crate::hashing::IndexMap;
use crate::{Face, Mesh};
use std::collections::BTreeMap;

/// A node that the file does not have.
#[derive(Clone, Debug)]
pub(crate) struct AddedNode {
    pub node: usize,
    /// The nodes of the file's edge, face or element that it lies in, each with the value there of its shape
    /// function. On a straight line across a warped inner face, they have the mean of the values at the line's ends.
    pub parents: Vec<(usize, f64)>,
}

/// All nodes are numbered as in `mesh`.
pub(crate) struct Converted {
    pub mesh: Mesh,
    /// What became of each node of the file; `None` if no cell has it.
    pub node_of: Vec<Option<usize>>,
    /// The cells of each element of the file; none if it is of a lower dimension than the part.
    pub cells_of: Vec<Vec<usize>>,
    /// The element that each cell was cut from.
    pub element_of: Vec<usize>,
    /// The file's elements, with the file's node indices.
    pub elements: Vec<Element>,
    /// In the order of their nodes, which are the last of the mesh.
    pub added: Vec<AddedNode>,
    /// For each node, the places in `added` of the nodes whose parent it is.
    pub(super) children: Buckets<usize>,
    /// The node at the centre of each face that is cut into four, by the sorted corners that it has in the file.
    pub(super) centres: IndexMap<[usize; 4], usize>,
}

impl Converted {
    /// How a node was made, if the file does not have it.
    pub fn as_added(&self, node: usize) -> Option<&AddedNode> {
        self.added.get(node.checked_sub(self.added.first()?.node)?)
    }

    /// The added nodes that have a node among their parents.
    pub fn added_beside(&self, node: usize) -> impl Iterator<Item = &AddedNode> {
        self.children.get(node).iter().map(|&child| &self.added[child])
    }

    /// The faces that make up a side of an element, given by its corners. There are none if it is collapsed, or the
    /// element has no cells.
    pub fn faces(&self, element: usize, corners: &[usize]) -> Vec<Face> {
        let mut listed: Vec<_> = corners.iter().map(|&corner| self.elements[element].nodes[corner]).collect();
        listed.sort_unstable();
        let mut wanted: Vec<_> = listed.iter().filter_map(|&node| self.node_of[node]).collect();
        wanted.extend(<[usize; 4]>::try_from(listed).ok().and_then(|key| self.centres.get(&key)));

        let mut faces = Vec::new();
        for &cell in &self.cells_of[element] {
            for (side, locals) in self.mesh.shape.faces().iter().enumerate() {
                let corners = &locals[..self.mesh.shape.dimension()];
                if corners.iter().all(|&local| wanted.contains(&self.mesh.cell(cell)[local])) {
                    faces.push(Face { cell, side });
                }
            }
        }
        faces
    }

    /// Gives the mesh the sets, regions and surfaces of a file's groups.
    pub(super) fn name(&mut self, groups: &BTreeMap<String, Group>) {
        let mut gathering = Gathering { nodes: Vec::new(), has: vec![false; self.mesh.nodes.len()] };
        for (name, group) in groups {
            self.gather_with_added(&group.nodes, &mut gathering);

            let mut faces: Vec<_> =
                group.faces.iter().flat_map(|(element, corners)| self.faces(*element, corners)).collect();
            faces.sort_unstable();
            faces.dedup();
            gathering.extend(faces.iter().flat_map(|&face| self.mesh.face_nodes(face)));

            let mut cells = Vec::new();
            for &element in &group.elements {
                cells.extend(&self.cells_of[element]);
                if !group.nodes.is_empty() || !group.faces.is_empty() {
                    continue;
                }
                match &self.cells_of[element][..] {
                    [] => gathering.extend(self.with_added(&self.elements[element].nodes)),
                    own => gathering.extend(own.iter().flat_map(|&cell| self.mesh.cell(cell)).copied()),
                }
            }

            cells.sort_unstable();
            cells.dedup();
            self.mesh.sets.insert(name.clone(), gathering.take());
            if !cells.is_empty() {
                self.mesh.regions.insert(name.clone(), cells);
            }
            if !faces.is_empty() {
                self.mesh.surfaces.insert(name.clone(), faces);
            }
        }
    }

    /// Fills an empty gathering with some nodes of the file, and the added nodes whose parents are all among them.
    fn gather_with_added(&self, listed: &[usize], gathering: &mut Gathering) {
        gathering.extend(listed.iter().filter_map(|&node| self.node_of[node]));
        let among = self.added_among(&gathering.nodes, |node| gathering.has[node]);
        gathering.extend(among);
    }

    /// The same for the few nodes of one element.
    fn with_added(&self, listed: &[usize]) -> Vec<usize> {
        let mut nodes: Vec<_> = listed.iter().filter_map(|&node| self.node_of[node]).collect();
        nodes.extend(self.added_among(&nodes, |node| nodes.contains(&node)));
        nodes
    }

    /// The added nodes whose parents are all among some nodes, which `has` tells.
    fn added_among(&self, nodes: &[usize], has: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut among = Vec::new();
        for &node in nodes {
            for added in self.added_beside(node) {
                if added.parents[0].0 == node && added.parents.iter().all(|&(parent, _)| has(parent)) {
                    among.push(added.node);
                }
            }
        }
        among
    }
}

/// The nodes of one set after another, each in a time that depends on its own size only.
struct Gathering {
    nodes: Vec<usize>,
    has: Vec<bool>,
}

impl Gathering {
    fn extend(&mut self, nodes: impl IntoIterator<Item = usize>) {
        for node in nodes {
            if !std::mem::replace(&mut self.has[node], true) {
                self.nodes.push(node);
            }
        }
    }

    /// The sorted nodes. None are left.
    fn take(&mut self) -> Vec<usize> {
        self.nodes.iter().for_each(|&node| self.has[node] = false);
        self.nodes.sort_unstable();
        std::mem::take(&mut self.nodes)
    }
}
