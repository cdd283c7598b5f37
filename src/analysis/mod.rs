//! The analyses that join the crates. All values are in mm, N and MPa until they enter a result row.

mod closed_form;
mod cycle;
mod doubts;
mod drive;
mod ending;
mod increment;
mod march;
mod notch;
mod rows;
mod schedule;
mod setup;
mod tip;
mod workers;

pub(crate) use cycle::{Cycle, turning_points};
pub(crate) use march::{Observer, analyse};
pub(crate) use schedule::schedule;
pub(crate) use setup::Setup;
