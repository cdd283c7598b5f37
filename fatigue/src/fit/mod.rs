//! Least squares in logarithms.

mod law_fit;
mod line;

pub use law_fit::{LawFit, Measured};
pub use line::Line;
