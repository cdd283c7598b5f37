//! From a part and its loading to a meshed problem.

mod balance;
mod body_loads;
mod carried;
mod conditions;
mod detail;
mod face_loads;
mod fault;
mod forces;
mod fronts;
mod joining;
mod links;
mod materials;
mod meshed;
mod meshing;
mod remeshed;
mod renumbered;
mod resultants;
mod sampling;
mod shares;
mod size;
mod supports;
mod tractions;
mod uncut;

pub(crate) use face_loads::upward;
pub use fault::{Fault, Remarks, Subject};
pub use meshed::MeshedPart;
pub(crate) use size::worker_count;
pub use uncut::{flaw_plan, uncut_solid};
