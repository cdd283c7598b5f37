//! A preconditioner for solids too large to factorise.
//!
//! The coarse level is the problem of the linear tetrahedra. What that misses varies from node to node, and dividing by the
//! diagonal removes it, except in slender cells such as those along a crack front. There, nodes that lie close together are
//! solved together: the sections of a tube, and the lines through a thin layer.

use super::coarse::Coarse;
use super::local::Local;
use crate::body::Body;
use crate::linear::{NotPositive, Numbering};
use rayon::prelude::*;

/// Nodes to a parallel task that only moves their values.
const GRAIN: usize = 2048;
/// The bytes for each node of the numberings, the shares of corners and the diagonal.
const NODE_BYTES: u64 = 150;

/// The coarse level and the local one, whose displacements add up.
pub(super) struct TwoLevel {
    coarse: Coarse,
    local: Local,
}

impl TwoLevel {
    /// The order of elimination is for [`Coarse::new`].
    pub fn new(body: &Body, elimination: Option<&Numbering>) -> Self {
        let (coarse, local) = rayon::join(|| Coarse::new(body, elimination), || Local::new(body));
        Self { coarse, local }
    }

    /// The bytes of both levels.
    pub fn memory(&self, body: &Body) -> u64 {
        self.coarse.memory() + self.local.memory() + NODE_BYTES * body.problem.mesh.nodes.len() as u64
    }

    /// The bytes of its own that it reads each time that it is applied.
    pub fn traffic(&self) -> usize {
        self.coarse.traffic() + self.local.traffic()
    }

    /// Follows the body's tangent.
    pub fn renew(&mut self, body: &Body) -> Result<(), NotPositive> {
        let (coarse, local) = rayon::join(|| self.coarse.renew(body), || self.local.renew(body));
        coarse.and(local)
    }

    /// Turns forces, which are zero where the body is held, into a rough displacement.
    pub fn apply(&mut self, forces: &[f64], displacement: &mut [f64]) {
        let Self { coarse, local } = self;
        let forces = forces.as_chunks::<3>().0;
        rayon::join(|| coarse.solve(forces), || local.solve(forces));

        displacement.as_chunks_mut::<3>().0.par_chunks_mut(GRAIN).enumerate().for_each(|(task, slots)| {
            for (node, slot) in (task * GRAIN..).zip(slots) {
                *slot =
                    (local.displacement(node, forces[node].into()) + coarse.displacement(node)).to_array();
            }
        });
    }
}
