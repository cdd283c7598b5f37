//! The analyses of karb: a [`job::Job`] goes in, and a stream of solved steps comes out.
//!
//! All values are in mm, N, MPa and radians. Each module imports only those before it in this list:
//!
//! | Module | Takes | Gives |
//! |---|---|---|
//! | [`job`] | | Plain data: a part, its loading, its cracks, and what is asked |
//! | [`stress`] | A part and its loading | The fields over a load cycle |
//! | [`fracture`] | Those fields, and the fronts | J, K and their ranges along each front |
//! | [`initiation`] | Those fields | The cycles to a crack, and where |
//! | [`solution`] | One state of the cracks, or none | All of the above for that state |
//! | [`growth`] | A law, and a way to solve any state | The next state, the cycles to it, and why growth ends |
//!
//! This crate serves `karb`, and changes with it. The stable interface is that of the `karb` crate.

mod failure;
pub mod figures;
pub mod fracture;
pub mod growth;
pub mod initiation;
pub mod job;
pub mod memory;
mod run;
pub mod solution;
pub mod stress;

pub use failure::{CallerError, Failure};
pub use run::run;
