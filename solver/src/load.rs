//! The patterns of load on a body.

use glam::DVec3;
use karb_material::Tensor;
use karb_mesh::Face;

/// A pattern of load, which a factor scales.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Load {
    /// The force on each node from outside.
    pub forces: Vec<DVec3>,
    /// The displacement of each node, which counts only where it is fixed, or follows others.
    pub motion: Vec<DVec3>,
    /// Ties, by index, that keep their sum at a value other than zero.
    pub offsets: Vec<(usize, f64)>,
    /// What acts within the body.
    pub inner: Inner,
    /// The body has collapsed once the forces' inelastic travel, Σ force · (u − u_elastic), passes this.
    pub collapse_travel: f64,
}

/// What acts within a body or within its cracks, and so adds terms to a domain integral. An empty list is zero.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inner {
    /// The force on each node, from the body force and the crack faces.
    pub forces: Vec<DVec3>,
    /// The force on a unit of volume at each stress point.
    pub body_force: Vec<DVec3>,
    /// The loaded faces of the cracks, sorted, each with the traction at its quadrature points.
    pub face_tractions: Vec<(Face, Vec<DVec3>)>,
    /// The initial strain at each stress point: the strain at which it would be free of stress.
    pub strain: Vec<Tensor>,
    /// The same at each node of each cell, which gives its gradient.
    pub strain_at_nodes: Vec<Tensor>,
}

impl Inner {
    /// Whether nothing acts within the body.
    pub fn is_empty(&self) -> bool {
        self.forces.is_empty() && self.strain.is_empty()
    }
}

impl Load {
    /// No load, on so many nodes.
    pub(crate) fn none(nodes: usize) -> Self {
        Self {
            forces: vec![DVec3::ZERO; nodes],
            motion: vec![DVec3::ZERO; nodes],
            offsets: Vec::new(),
            inner: Inner::default(),
            collapse_travel: f64::INFINITY,
        }
    }

    /// The whole force on a node, from outside and from within.
    pub fn force_on(&self, node: usize) -> DVec3 {
        self.forces[node] + self.inner.forces.get(node).copied().unwrap_or_default()
    }
}
