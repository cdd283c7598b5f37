//! Growth cycle by cycle through a repeated block of loads.
//!
//! Loads are factors on one load, whose K is known against the crack length. Nothing is stored for each
//! cycle, so memory does not depend on the number of repeats.

mod growth;
mod outcome;
mod problem;
mod retardation;

pub use outcome::{End, Sample};
pub use problem::{Closure, ConversionToJ, Spectrum, UnitResponse};
pub use retardation::{Retardation, RetardationModel};
