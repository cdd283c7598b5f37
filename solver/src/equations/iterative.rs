//! Solving by iteration, with no matrix of the whole.

use super::ageing::Ageing;
use super::gradients::{self, Operators};
use super::product::{self, Product};
use super::two_level::TwoLevel;
use crate::body::Body;
use crate::error::SolveError;
use crate::linear::{NotPositive, Numbering};
use crate::timings::Phase;

/// The two halves of a step of iteration.
#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    /// From displacements to forces.
    Product,
    /// From forces to rough displacements.
    Preconditioner,
}

/// A preconditioner, with the record of how well it serves.
pub(super) struct Iterative {
    levels: TwoLevel,
    product: Product,
    ageing: Ageing,
    /// Whether the preconditioner is that of an earlier tangent.
    lags: bool,
}

impl Iterative {
    /// Analyses the patterns; nothing is assembled yet. Without an order of elimination the coarse level is solved by
    /// multigrid.
    pub fn new(body: &Body, numbering: Option<&Numbering>) -> Self {
        let (levels, product) = rayon::join(|| TwoLevel::new(body, numbering), || Product::new(body));
        Self { levels, product, ageing: Ageing::default(), lags: true }
    }

    pub fn memory(&self, body: &Body) -> u64 {
        self.levels.memory(body) + product::CELL_BYTES * body.problem.mesh.cell_count() as u64
    }

    /// Runs one kernel by itself, and returns the bytes that it has moved.
    pub fn run_kernel(&mut self, kernel: Kernel, body: &Body, from: &[f64], to: &mut [f64]) -> usize {
        let vectors = size_of_val(from) + size_of_val(to);
        match kernel {
            Kernel::Product => {
                self.product.apply(body, from, to);
                self.product.traffic() + vectors
            }
            Kernel::Preconditioner => {
                self.levels.apply(from, to);
                self.levels.traffic() + vectors + size_of_val(from)
            }
        }
    }

    /// Makes the preconditioner anew for the body's tangent.
    pub fn renew(&mut self, body: &Body) -> Result<(), SolveError> {
        self.ageing = Ageing::default();
        self.lags = false;

        self.levels.renew(body).map_err(|NotPositive| SolveError::Singular)
    }

    /// Notes that the tangents of some cells have changed, and perhaps more than the preconditioner can cope with.
    pub fn fall_behind(&mut self, body: &Body, is_beyond_use: bool) -> Result<(), SolveError> {
        self.lags = true;
        Phase::Assembly.time(|| self.product.take_tangents(body));
        if is_beyond_use || self.ageing.is_spent() { self.renew(body) } else { Ok(()) }
    }

    /// The displacements that forces cause, to a relative accuracy in the energy norm. `None` if that takes more
    /// than some steps even with a new preconditioner.
    pub fn solve(
        &mut self,
        body: &mut Body,
        forces: &[f64],
        accuracy: f64,
        most_steps: usize,
    ) -> Result<Option<Vec<f64>>, SolveError> {
        if self.lags {
            let patience = most_steps.min(self.ageing.patience(accuracy));
            if let Some(solution) = Phase::Solving.time(|| self.iterate(body, forces, accuracy, patience)) {
                return Ok(Some(solution));
            }
            self.renew(body)?;
        }
        Ok(Phase::Solving.time(|| self.iterate(body, forces, accuracy, most_steps)))
    }

    /// Preconditioned conjugate gradients, from zero.
    fn iterate(
        &mut self,
        body: &mut Body,
        forces: &[f64],
        accuracy: f64,
        most_steps: usize,
    ) -> Option<Vec<f64>> {
        let (solution, steps) = gradients::solve(body, forces, accuracy, most_steps, self)?;
        self.ageing.record(steps, accuracy);
        Some(solution)
    }
}

impl Operators for Iterative {
    fn precondition(&mut self, forces: &[f64], displacement: &mut Vec<f64>) {
        self.levels.apply(forces, displacement);
    }

    fn multiply(&mut self, body: &mut Body, displacement: &[f64], forces: &mut [f64]) {
        self.product.apply(body, displacement, forces);
    }
}
