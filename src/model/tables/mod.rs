//! One file for each table of the model.

mod analysis;
mod crack;
mod growth;
mod load;
mod material;
mod specimen;

pub(crate) use analysis::Method;
pub(crate) use crack::CrackPlan;
pub(crate) use growth::{Driver, Growth};
pub(crate) use load::Loading;
pub(crate) use material::Metal;
pub(crate) use specimen::Specimen;
