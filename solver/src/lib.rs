//! Quasi-static, small-strain finite elements: assembly, Newton's method and sparse solves.
//!
//! State a [`Problem`], make a [`Solver`] for it, and ramp the loads with [`Solver::load_to`]. Sums are
//! taken in a fixed order, so results do not depend on the number of threads.
//!
//! From the bottom up: `linear` factorises matrices; `body` and `assembly` turn elements into forces and
//! matrices; `equations` solves those; `newton` balances one load step; and `solver` ramps the load.
//!
//! This crate serves `karb`, and changes with it. The stable interface is that of the `karb` crate.

mod assembly;
mod body;
mod constraints;
mod corners;
mod element;
mod elimination;
mod equations;
mod error;
mod graph;
mod half_turn;
mod instructions;
mod linear;
mod load;
mod newton;
mod options;
mod pieces;
mod predictor;
mod problem;
mod rigid;
mod solver;
mod ties;
mod timings;

pub use elimination::{Contradiction, Elimination, Sum};
pub use equations::{Kernel, System};
pub use error::SolveError;
pub use half_turn::HalfTurn;
pub use instructions::Instructions;
pub use load::{Inner, Load};
pub use options::{LinearSolver, Options};
pub use problem::{CellPoint, Constraint, Problem, Space, State, Tie};
pub use rigid::FreeMotion;
pub use solver::Solver;
pub use timings::Phase;
