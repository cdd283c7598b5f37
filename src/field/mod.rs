//! Values that vary in space: formulas, tables, and fields on the meshes of other solvers.

mod components;
mod file;
mod formula;
mod mesh;
mod request;
mod scale;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use components::{Rank, STRESS_NAMES, Values};
pub(crate) use file::read;
pub(crate) use formula::Formula;
pub(crate) use request::Request;
