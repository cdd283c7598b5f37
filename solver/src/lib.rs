//! Quasi-static, small-strain finite elements: assembly, Newton's method and sparse solves.
//!
//! State a [`Problem`], make a [`Solver`] for it, and ramp the loads with [`Solver::load_to`]. Sums are
//! taken in a fixed order, so results do not depend on the number of threads.
//!
//! This crate serves `karb`, and changes with it. The stable interface is that of the `karb` crate.

mod assembly;
mod body;
mod corners;
mod element;
mod error;
mod graph;
mod instructions;
mod linear;
mod newton;
mod predictor;
mod problem;
mod rigid;
mod solver;
mod system;
mod ties;
mod timings;

pub use error::SolveError;
pub use instructions::Instructions;
pub use problem::{Load, Problem, Space, State, Tie};
pub use rigid::FreeMotion;
pub use solver::{Options, Solver};
pub use system::{LinearSolver, System};
pub use timings::Phase;
