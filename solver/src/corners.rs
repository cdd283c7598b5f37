//! The linear elements on a mesh's corners, as a part of the space of its quadratic ones.

use crate::graph::Graph;
use karb_mesh::Mesh;

/// Shares are rounded to so many steps, so that both of a node's are exact in single precision.
const SHARE_STEPS: f64 = (1 << 22) as f64;

/// A node, with its share in the motion of another.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub node: u32,
    pub share: f64,
}

impl Share {
    /// The parents of a node that follows only itself.
    pub fn whole(node: usize) -> [Self; 2] {
        [1.0, 0.0].map(|share| Self { node: node as u32, share })
    }
}

/// How every node follows the corners.
pub(crate) struct Corners {
    /// For each node, the two corners of its edge with its share in each. A corner has itself, whole, first.
    pub parents: Vec<[Share; 2]>,
    /// For each corner, itself and the nodes on its edges.
    children: Graph,
}

impl Corners {
    pub fn new(mesh: &Mesh) -> Self {
        let mut parents: Vec<_> = (0..mesh.nodes.len()).map(Share::whole).collect();
        for nodes in mesh.cells() {
            for (&middle, ends) in nodes[mesh.shape.corners()..].iter().zip(mesh.shape.edges()) {
                let [a, b] = ends.map(|end| nodes[end]);
                let edge = mesh.nodes[b] - mesh.nodes[a];
                let share = (mesh.nodes[middle] - mesh.nodes[a]).dot(edge) / edge.length_squared();
                let share = (share * SHARE_STEPS).round() / SHARE_STEPS;
                parents[middle] =
                    [Share { node: a as u32, share: 1.0 - share }, Share { node: b as u32, share }];
            }
        }

        let ends: Vec<_> = parents.iter().flat_map(|own| own.map(|parent| parent.node as usize)).collect();
        let places = Graph::places(&ends, parents.len());
        let children = Graph::build(parents.len(), |corner, children| {
            children.extend(places.of(corner).iter().map(|place| place / 2));
        });
        Self { parents, children }
    }

    /// The share of a corner in a node that follows it.
    #[inline(always)]
    pub fn share(&self, corner: usize, node: usize) -> f64 {
        let [first, second] = self.parents[node];
        if first.node as usize == corner { first.share } else { second.share }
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
        let mut held = vec![[false; 3]; fixed.len()];
        for (corner, held) in held.iter_mut().enumerate() {
            for &child in self.children.of(corner) {
                for axis in 0..3 {
                    held[axis] |= fixed[child as usize][axis];
                }
            }
        }
        held
    }
}
