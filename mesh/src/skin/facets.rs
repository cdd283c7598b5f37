//! The outer faces of the cells, and the angles at which they meet.

use crate::{Face, Mesh};
use glam::DVec3;
use std::collections::BTreeMap;

/// The nodes of a flat facet lie within this share of its longest edge from one plane.
const FLAT: f64 = 1e-3;
/// Flat facets that stand for a curved face turn by up to this, in radians: 35°, or eleven round a circle.
const FACETED_TURN: f64 = 0.61;
/// Curved facets follow their face, so they turn by far less than this: 15°.
pub(super) const SMOOTH_TURN: f64 = 0.26;
/// Facets that turn by more than this, 170°, lie against each other as in a crack.
const FOLDED_TURN: f64 = 2.97;
/// A normal is taken this share of the way from a node to the centre, as a quarter-point facet has none at the tip.
const INSET: f64 = 0.01;

/// The outside of a mesh.
pub struct Skin<'a> {
    pub(super) mesh: &'a Mesh,
    /// The outer faces of its cells.
    pub facets: Vec<Facet>,
    /// Where they meet.
    pub seams: Vec<Seam>,
}

/// The outer face of one cell.
#[non_exhaustive]
pub struct Facet {
    /// Which it is.
    pub face: Face,
    /// Its nodes, the corners first.
    pub nodes: Vec<usize>,
    /// The outward unit normal at its centre.
    pub normal: DVec3,
    /// Its area, or its length in a plane mesh.
    pub area: f64,
    pub(super) centre: DVec3,
    pub(super) longest_edge: f64,
    pub(super) is_flat: bool,
}

/// The edge that two facets share, or the node in a plane mesh.
#[non_exhaustive]
pub struct Seam {
    /// The two facets.
    pub facets: [usize; 2],
    /// The nodes that they share.
    pub nodes: Vec<usize>,
    /// The angle between their normals: positive at a ridge, and negative in a groove.
    pub turn: f64,
    /// The turn, either way, up to which they may be of one smooth face.
    pub smooth_turn: f64,
}

impl Seam {
    /// Whether it is a sharp edge of the part.
    pub fn is_crease(&self) -> bool {
        self.turn.abs() > self.smooth_turn
    }
}

impl<'a> Skin<'a> {
    /// The outside of a mesh of triangles or tetrahedra.
    pub fn of(mesh: &'a Mesh) -> Self {
        let facets = mesh.surface(|_| true).into_iter().map(|face| Facet::new(mesh, face)).collect();
        let mut skin = Self { mesh, facets, seams: Vec::new() };

        // An edge is known by its mid-side node.
        let joints = if mesh.shape.dimension() == 3 { 3..6 } else { 0..2 };
        let mut meeting: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
        for (index, facet) in skin.facets.iter().enumerate() {
            for local in joints.clone() {
                meeting.entry(facet.nodes[local]).or_default().push((index, local));
            }
        }
        for sides in meeting.values() {
            if let [first, second] = sides[..] {
                skin.seams.push(skin.seam(first, second));
            }
        }
        skin
    }

    /// Each side is a facet, with the place among its nodes of the one at which they meet.
    fn seam(&self, first: (usize, usize), second: (usize, usize)) -> Seam {
        let (one, other) = (&self.facets[first.0], &self.facets[second.0]);
        let (_, normal) = self.next_to(one, first.1);
        let (onwards, other_normal) = self.next_to(other, second.1);

        let angle = normal.cross(other_normal).length().atan2(normal.dot(other_normal));
        let is_groove = normal.dot(onwards) > 0.0 || angle > FOLDED_TURN;
        Seam {
            facets: [first.0, second.0],
            nodes: one.nodes.iter().copied().filter(|node| other.nodes.contains(node)).collect(),
            turn: if is_groove { -angle } else { angle },
            smooth_turn: if one.is_flat && other.is_flat { FACETED_TURN } else { SMOOTH_TURN },
        }
    }

    /// The direction from one of a facet's nodes into it, and its normal there.
    fn next_to(&self, facet: &Facet, local: usize) -> (DVec3, DVec3) {
        let shape = self.mesh.shape.face_shape();
        let at =
            shape.node_position(local).map(|share| share + INSET * (1.0 / shape.corners() as f64 - share));
        let inwards = position(self.mesh, &facet.nodes, at) - self.mesh.nodes[facet.nodes[local]];
        (inwards, shape.area_vector(&self.mesh.positions(&facet.nodes), at).normalize_or_zero())
    }
}

impl Facet {
    fn new(mesh: &Mesh, face: Face) -> Self {
        let (shape, nodes) = (mesh.shape.face_shape(), mesh.face_nodes(face));
        let positions = mesh.positions(&nodes);
        let middle = [1.0 / shape.corners() as f64; 4];
        let normal = shape.area_vector(&positions, middle).normalize_or_zero();

        let points = shape.face_points();
        let area =
            points.iter().map(|point| shape.area_vector(&positions, point.at).length() * point.weight).sum();
        let longest_edge =
            shape.edges().iter().map(|&[a, b]| positions[a].distance(positions[b])).fold(0.0, f64::max);
        let is_flat = nodes
            .iter()
            .all(|&node| (mesh.nodes[node] - positions[0]).dot(normal).abs() <= FLAT * longest_edge);
        Self { face, centre: position(mesh, &nodes, middle), nodes, normal, area, longest_edge, is_flat }
    }
}

/// The point of a facet at barycentric coordinates.
pub(super) fn position(mesh: &Mesh, nodes: &[usize], at: [f64; 4]) -> DVec3 {
    nodes.iter().zip(mesh.shape.face_shape().values(at)).map(|(&node, value)| mesh.nodes[node] * value).sum()
}
