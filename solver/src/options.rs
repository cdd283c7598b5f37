//! Choices that leave the converged answer alone.

use std::sync::atomic::AtomicBool;

/// Choices that leave the converged answer alone.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Ends the work at the next iteration once it is set.
    pub cancel: Option<&'a AtomicBool>,
    /// A second such flag, which ends a whole run where the first ends one of its solves.
    pub interrupt: Option<&'a AtomicBool>,
    /// The bytes that the solver may take. A job that needs more is refused before it is factorised.
    pub memory: Option<u64>,
    /// How the linear systems are solved.
    pub linear_solver: LinearSolver,
    /// Keeps the kernels to the instructions that every processor has, to measure what the others gain.
    pub baseline_instructions: bool,
}

/// How linear systems are solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinearSolver {
    /// `Direct`, unless `Iterative` is faster or alone fits in memory. If the iteration slows down, as it
    /// does close to collapse, `Direct` takes over.
    #[default]
    Automatic,
    /// Multifrontal Cholesky that refactorises only where the tangent has changed.
    Direct,
    /// Conjugate gradients with a two-level preconditioner. A plane problem is solved directly instead.
    Iterative,
    /// faer's supernodal Cholesky of the whole matrix at every iteration.
    Plain,
}
