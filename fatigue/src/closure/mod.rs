//! The level below which a crack is shut.

mod formula;
mod plate;
mod strip_yield;

pub use formula::{Equivalent, Formula};
pub use strip_yield::StripYield;
