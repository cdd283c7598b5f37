//! From the fields of a cycle to J, K and their ranges at each point of each front.
//!
//! A tip in a plane is a front of one point.

mod front;
mod gauge;
mod intensities;
mod kink;
mod opening;
mod own_cycles;
mod swing;
mod validity;

pub use front::{Extent, Kink, MeasuredFront, Station};
pub(crate) use gauge::Gauge;
pub(crate) use intensities::{peak_time, widest_instants};
pub(crate) use opening::Openings;
pub(crate) use own_cycles::importance;
pub(crate) use swing::Swing;
pub(crate) use validity::{Circumstances, flags};
pub use validity::{FLAGS, Flag};
