//! The linear elements on a mesh's corners, as a part of the space of its quadratic ones.

use crate::graph::Graph;
use karb_mesh::Mesh;

/// How every node follows the corners.
pub(crate) struct Corners {
    /// For each node, the two corners of its edge with its share in each. A corner has itself, whole, first.
    pub parents: Vec<[(u32, f64); 2]>,
    /// For each corner, itself and the nodes on its edges.
    children: Graph,
}

impl Corners {
    pub fn new(mesh: &Mesh, incidence: &Graph) -> Self {
        let mut parents: Vec<_> =
            (0..mesh.nodes.len() as u32).map(|node| [(node, 1.0), (node, 0.0)]).collect();
        for nodes in mesh.cells() {
            for (&middle, ends) in nodes[mesh.shape.corners()..].iter().zip(mesh.shape.edges()) {
                let [a, b] = ends.map(|end| nodes[end]);
                let edge = mesh.nodes[b] - mesh.nodes[a];
                let share = (mesh.nodes[middle] - mesh.nodes[a]).dot(edge) / edge.length_squared();
                parents[middle] = [(a as u32, 1.0 - share), (b as u32, share)];
            }
        }
        let children = Graph::build(parents.len(), |node, children| {
            if parents[node][0].0 == node as u32 {
                let near = incidence
                    .of(node)
                    .iter()
                    .flat_map(|&place| mesh.cell(place as usize / mesh.shape.nodes()));
                let is_child = |other: &&usize| parents[**other].iter().any(|parent| parent.0 == node as u32);
                children.extend(near.filter(is_child).map(|&child| child as u32));
            }
        });
        Self { parents, children }
    }

    /// The share of a corner in a node that follows it.
    #[inline(always)]
    pub fn share(&self, corner: usize, node: usize) -> f64 {
        let [first, second] = self.parents[node];
        if first.0 as usize == corner { first.1 } else { second.1 }
    }

    /// The nodes that follow a corner, each with that share.
    pub fn children(&self, corner: usize) -> impl Iterator<Item = (usize, f64)> {
        self.children
            .of(corner)
            .iter()
            .map(move |&child| (child as usize, self.share(corner, child as usize)))
    }

    /// The directions in which each corner must be held, so that no node that follows it moves where it is held.
    pub fn fixed(&self, fixed: &[[bool; 3]]) -> Vec<[bool; 3]> {
        let held =
            |corner: usize| [0, 1, 2].map(|axis| self.children(corner).any(|(child, _)| fixed[child][axis]));
        (0..fixed.len()).map(held).collect()
    }
}
