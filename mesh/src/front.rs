//! A crack front: a chain of points with local frames. A tip in 2D is a front of one point.

use glam::{DMat3, DVec3};

/// A crack front, and the nodes round it over which a domain integral may reach.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// The nodes on the front in order: corner, mid-side, corner, and so on.
    pub points: Vec<FrontPoint>,
    /// The nodes near the front, sorted by node.
    pub near: Vec<NearNode>,
    /// Whether the mesh holds only one side of the crack plane.
    pub one_sided: bool,
    /// For a front that was found in a mesh: the length of the flat faces behind it, halved if they end in
    /// another tip, and the distance to the nearest surface or load.
    pub extent: Option<[f64; 2]>,
}

/// A node on a crack front.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FrontPoint {
    /// The node.
    pub node: usize,
    /// The local axes as columns: ahead of the crack, normal to its plane, and along the front.
    pub frame: DMat3,
    /// The direction in which the point can move without leaving the crack plane or the surface it is on.
    pub advance: DVec3,
}

/// Where a node lies in relation to a front.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NearNode {
    /// The node.
    pub node: usize,
    /// The place along the front, counted in elements: point k of the front has station k / 2.
    pub station: f64,
    /// 0 on the front, rising to 1 on any surface that a domain integral must not cross.
    pub reach: f64,
}

impl Front {
    /// The number of elements along the front; 0 for a tip.
    pub fn segments(&self) -> usize {
        self.points.len() / 2
    }

    /// The position of a node in relation to the front, if it is near.
    pub fn locate(&self, node: usize) -> Option<&NearNode> {
        self.near.binary_search_by_key(&node, |near| near.node).ok().map(|index| &self.near[index])
    }
}
