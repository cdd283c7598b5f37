//! The faces of a mesh's surface, and how they are held.

use crate::Mesh;
use glam::DVec3;

/// A face lies across an axis if the cosine between that and its normal is above this.
pub(super) const ALIGNED: f64 = 0.9999;
/// A plane of symmetry bounds the body, to within this share of the body's size.
const BOUNDING: f64 = 1e-4;

/// What acts on each node of a mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Restraints {
    /// The axes along which it is held.
    pub fixed: Vec<[bool; 3]>,
    /// The axes along which it is held at a displacement other than zero.
    pub moved: Vec<[bool; 3]>,
    /// Whether a domain integral must avoid it: for a load, a point support or a border between materials.
    pub obstacles: Vec<bool>,
    /// How far from a front a domain should reach at most.
    pub farthest: f64,
}

impl Restraints {
    /// Nothing, on any node of a mesh.
    pub fn none(mesh: &Mesh) -> Self {
        let count = mesh.nodes.len();
        Self {
            fixed: vec![[false; 3]; count],
            moved: vec![[false; 3]; count],
            obstacles: vec![false; count],
            farthest: f64::INFINITY,
        }
    }
}

/// A face of the surface.
pub(super) struct Facet {
    pub corners: Vec<usize>,
    pub nodes: Vec<usize>,
    pub centre: DVec3,
    pub normal: DVec3,
    /// Whether it slides on a plane of symmetry.
    pub slides: bool,
    /// Whether any support stops it from moving along its normal.
    pub is_held: bool,
}

pub(super) fn all(mesh: &Mesh, restraints: &Restraints) -> Vec<Facet> {
    let dimension = mesh.shape.dimension();
    let [low, high] = mesh.bounds();
    let mut facets = Vec::new();
    for face in mesh.surface(|_| true) {
        let nodes = mesh.face_nodes(face);
        let corners = nodes[..dimension].to_vec();
        let at = |corner: usize| mesh.nodes[corners[corner]];
        let centre = (0..dimension).map(at).sum::<DVec3>() / dimension as f64;
        let second_side = if dimension == 3 { at(2) - at(0) } else { DVec3::Z };
        let normal = (at(1) - at(0)).cross(second_side).normalize();

        // A wedge in a crack, or a punch, also holds a face across itself only. But a plane of symmetry stays
        // where it is, and has the whole body on one side.
        let across = normal.abs().max_position();
        let held = |axis: usize| nodes.iter().all(|&node| restraints.fixed[node][axis]);
        let outermost = if normal[across] > 0.0 { high[across] } else { low[across] };
        let is_held = normal[across].abs() > ALIGNED && held(across);
        let slides = is_held
            && (0..dimension).all(|axis| held(axis) == (axis == across))
            && nodes.iter().all(|&node| !restraints.moved[node][across])
            && (centre[across] - outermost).abs() <= BOUNDING * low.distance(high);
        facets.push(Facet { corners, nodes, centre, normal, slides, is_held });
    }
    facets
}
