//! The results of a run. The fields are the keys of `summary.json` and the columns of the tables.
//!
//! A field that a file lacks takes its default, so that the files of earlier releases still read.

mod all;
mod collector;
mod events;
mod front;
mod peak;
mod steps;
mod summary;
mod tables;
mod text;
mod units;

pub(crate) use all::FORMAT;
pub use all::Results;
pub(crate) use collector::Collector;
pub use events::{Event, EventKind};
pub use front::FrontPoint;
pub use peak::{Peak, PeakStress};
pub use steps::Step;
pub use summary::{Equivalent, Estimate, Initiation, Probe, Retardation, StopReason, Summary};
pub use tables::{CyclePoint, GrowthPoint, OpeningPoint, Reaction, RootPoint};
