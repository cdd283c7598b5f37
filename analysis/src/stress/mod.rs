//! From a part and its loading to the fields over a load cycle.

pub(crate) mod contact;
mod cycle;
mod loops;
mod readings;
mod setup;
mod states;

pub use contact::ContactLoads;
pub(crate) use cycle::Course;
pub use cycle::turning_points;
pub use readings::{Probe, Reaction};
pub(crate) use readings::{probes, reactions};
pub(crate) use setup::worker_count;
pub use setup::{Fault, MeshedPart, Remarks};
pub use states::Loop;
pub(crate) use states::{Cycle, Reversal};
