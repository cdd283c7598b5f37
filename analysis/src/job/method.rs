//! How a job is solved.

use karb_mesh::Sizing;
use karb_solver::{LinearSolver, Space};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// How a job is solved.
#[derive(Clone, Debug)]
pub struct Method {
    /// How the third dimension is treated.
    pub space: Space,
    /// Whether metals that have a curve may yield.
    pub plasticity: bool,
    /// Divides every element size, and every increment that is not given.
    pub refinement: f64,
    /// The fewest steps from no load to the peak.
    pub load_steps: usize,
    /// How the linear systems are solved.
    pub solver: LinearSolver,
    /// Every solve fails once this is set, and nothing that is found from then on may be used.
    pub interrupt: Arc<AtomicBool>,
}

impl Method {
    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        if self.is_solid() { 3 } else { 2 }
    }

    /// Whether the mesh is a solid.
    pub fn is_solid(&self) -> bool {
        self.space == Space::Solid
    }

    pub(crate) fn sizing(&self) -> Sizing {
        if self.is_solid() { Sizing::solid(self.refinement) } else { Sizing::plane(self.refinement) }
    }
}
