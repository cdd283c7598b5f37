//! From a part and its loading to a meshed problem.

mod balance;
mod carried;
mod conditions;
mod fault;
mod forces;
mod fronts;
mod materials;
mod meshed;
mod meshing;
mod remeshed;
mod shares;
mod size;
mod supports;
mod tractions;
mod uncut;

pub use fault::{Fault, Remarks};
pub use meshed::MeshedPart;
pub(crate) use size::worker_count;
pub use uncut::{flaw_plan, uncut_solid};
