//! A mesh as a file has it, and its conversion to quadratic simplices.

mod cells;
mod changes;
mod collapsed;
mod convert;
mod converted;
mod hollows;
mod interpolation;
mod kind;
mod listing;
mod middles;
mod solids;

pub(crate) use convert::Folds;
pub(crate) use converted::Converted;
pub(crate) use interpolation::MOST_NODES;
pub(crate) use kind::Kind;
pub(crate) use listing::{Element, Group, Raw};
