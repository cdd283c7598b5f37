//! From a part and its loading to the fields over a load cycle.

pub(crate) mod contact;
mod cycle;
mod loops;
mod peak;
mod readings;
mod setup;
mod singular;
mod states;

pub use contact::ContactLoads;
pub(crate) use cycle::Course;
pub use cycle::turning_points;
pub use peak::{Peak, Peaks, peaks};
pub use readings::{Probe, Reaction};
pub(crate) use readings::{probes, reactions};
pub(crate) use setup::worker_count;
pub use setup::{Fault, MeshedPart, Remarks, flaw_plan, uncut_solid};
pub use singular::Singularity;
pub use states::Loop;
pub(crate) use states::{Cycle, Reversal};
