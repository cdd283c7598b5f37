//! From a part and its loading to the fields over a load cycle.

pub(crate) mod contact;
mod cycle;
mod limit_load;
mod loops;
mod peak;
mod ranges;
mod readings;
pub(crate) mod residual;
mod setup;
mod singular;
mod states;

pub use contact::ContactLoads;
pub(crate) use cycle::Course;
pub(crate) use cycle::settle;
pub use cycle::turning_points;
pub(crate) use limit_load::{collapse_load, may_collapse, primary};
pub use peak::{Peak, Peaks, peaks};
pub(crate) use ranges::UnitStresses;
pub use readings::{Probe, Reaction};
pub(crate) use readings::{probes, reactions};
pub use setup::{Fault, MeshedPart, Remarks, Subject, flaw_plan, uncut_solid};
pub(crate) use setup::{upward, worker_count};
pub use singular::Singularity;
pub use states::Loop;
pub(crate) use states::{Cycle, Reversal, change_of};
