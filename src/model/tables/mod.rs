//! One file for each table of the model.

mod analysis;
mod built_in;
mod built_in_metals;
mod conditions;
mod crack;
mod cycles;
mod deck;
mod growth;
mod initiation;
mod laws;
mod load_kinds;
mod material;
mod mixed_units;
mod outline;
mod own_part;
mod part;
mod part_file;
mod path;
mod round_holes;
mod setup;
mod sides;
mod specimen;
mod study;

pub(super) use analysis::{read_method, read_refinement};
pub(super) use built_in::read_built_in;
pub(super) use growth::read_growth;
pub(super) use initiation::read_initiation;
pub(super) use material::read_metals;
pub(super) use mixed_units::mixed_units;
pub(super) use own_part::read_own_part;
pub(super) use part_file::is_geometry;
pub(super) use setup::Setup;
pub(super) use specimen::Specimen;
pub(super) use study::{Settings, read_study};
