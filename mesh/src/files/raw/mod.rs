//! A mesh as a file has it, and its conversion to quadratic simplices.

mod cells;
mod convert;
mod converted;
mod listing;

pub(crate) use convert::Folds;
pub(crate) use converted::Converted;
pub(crate) use listing::{Element, Group, Kind, Raw};
