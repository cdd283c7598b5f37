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
    /// Whether it is a loop, whose last point is its first.
    pub closed: bool,
    /// Whether the cells round it are one section, swept along it.
    pub swept: bool,
    /// For a front that was cut into a solid: at each corner node, the radius that a domain integral may have. Its
    /// faces may be curved, and its domain may take in any surface. Empty for any other front.
    pub room: Vec<f64>,
    /// Whether the elements at it are too large for the room that a domain integral has.
    pub coarse: bool,
    /// The nodes of the flat faces behind it, without its own, sorted.
    pub face_nodes: Vec<usize>,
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
    /// The normal of the surface on which the front ends, if the node lies in that; otherwise zero.
    pub surface: DVec3,
    /// Round a front that was cut into a solid: its angle from straight ahead, which passes ±π where the faces
    /// curve away.
    pub angle: Option<f64>,
}

impl Front {
    /// An open front in a swept mesh, with no surroundings yet.
    pub(crate) fn new(points: Vec<FrontPoint>, one_sided: bool) -> Self {
        Self {
            points,
            near: Vec::new(),
            one_sided,
            closed: false,
            swept: true,
            room: Vec::new(),
            coarse: false,
            face_nodes: Vec::new(),
            extent: None,
        }
    }

    /// The number of elements along the front; 0 for a tip.
    pub fn segments(&self) -> usize {
        self.points.len() / 2
    }

    /// Whether it was cut into a solid.
    pub fn is_cut(&self) -> bool {
        !self.room.is_empty()
    }

    /// The position of a node in relation to the front, if it is near.
    pub fn locate(&self, node: usize) -> Option<&NearNode> {
        self.near.binary_search_by_key(&node, |near| near.node).ok().map(|index| &self.near[index])
    }
}

/// Where on an edge its node lies, given which ends are on a crack front: at the quarter point if the edge
/// leaves the front, which gives the strain its 1/√r.
pub(crate) fn middle_share(on_front: [bool; 2]) -> f64 {
    match on_front {
        [true, false] => 0.25,
        [false, true] => 0.75,
        _ => 0.5,
    }
}
