//! Solving by iteration, with no matrix of the whole.

use super::ageing::Ageing;
use super::gradients;
use super::two_level::TwoLevel;
use crate::body::Body;
use crate::error::SolveError;
use crate::linear::{NotPositive, Numbering};
use crate::timings::Phase;

/// A preconditioner, with the record of how well it serves.
pub(super) struct Iterative {
    levels: TwoLevel,
    ageing: Ageing,
    /// Whether the preconditioner is that of an earlier tangent.
    lags: bool,
}

impl Iterative {
    /// Analyses the patterns; nothing is assembled yet.
    pub fn new(body: &Body, numbering: &Numbering) -> Self {
        Self { levels: TwoLevel::new(body, numbering), ageing: Ageing::default(), lags: true }
    }

    pub fn memory(&self) -> u64 {
        self.levels.memory()
    }

    /// Makes the preconditioner anew for the body's tangent.
    pub fn renew(&mut self, body: &Body) -> Result<(), SolveError> {
        self.ageing = Ageing::default();
        self.lags = false;

        Phase::Assembly.time(|| self.levels.assemble(body));
        Phase::Factorising.time(|| self.levels.factorise()).map_err(|NotPositive| SolveError::Singular)
    }

    /// Notes that the tangents of some cells have changed.
    pub fn fall_behind(&mut self, body: &Body) -> Result<(), SolveError> {
        self.lags = true;
        if self.ageing.is_spent() { self.renew(body) } else { Ok(()) }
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
        let precondition = |forces: &[f64], rough: &mut Vec<f64>| self.levels.apply(forces, rough);
        let (solution, steps) = gradients::solve(body, forces, accuracy, most_steps, precondition)?;
        self.ageing.record(steps, accuracy);
        Some(solution)
    }
}
