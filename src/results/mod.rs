//! The results of a run. The fields are the keys of `summary.json` and the columns of the tables.
//!
//! A field that a file lacks takes its default, so that the files of earlier releases still read.

mod all;
mod assessment;
mod collector;
mod events;
mod findings;
mod front;
mod load_steps;
mod modes;
mod peak;
mod steps;
mod summary;
mod tables;
mod text;
mod units;

pub(crate) use all::FORMAT;
pub use all::Results;
pub use assessment::Assessment;
pub(crate) use collector::Collector;
pub use events::{Event, EventKind};
pub use front::FrontPoint;
pub use load_steps::LoadStep;
pub(crate) use modes::Modes;
pub use peak::{Peak, PeakStress};
pub use steps::Step;
pub use summary::{Equivalent, Estimate, Initiation, Retardation, StopReason, Summary};
pub use tables::{CyclePoint, GrowthPoint, LoadPoint, OpeningPoint, Probe, Reaction, RootPoint};
