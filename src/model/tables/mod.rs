//! One file for each table of the model.

mod analysis;
mod conditions;
mod crack;
mod cycles;
mod deck;
mod growth;
mod initiation;
mod laws;
mod load;
mod material;
mod mixed_units;
mod outline;
mod part;
mod part_file;
mod path;
mod round_holes;
mod sides;
mod specimen;

pub(crate) use analysis::Method;
pub(crate) use conditions::{Action, Applied, Support, read_conditions};
pub(crate) use crack::{CrackPlan, read_contact};
pub(crate) use cycles::scaled;
pub(crate) use growth::{Closing, Driver, Growth};
pub(crate) use initiation::{Criterion, InitiationPlan};
pub(crate) use load::{Loading, round_section};
pub(crate) use material::{Metal, read_metals};
pub(crate) use mixed_units::mixed_units;
pub(crate) use part::{Geometry, Part};
pub(crate) use path::{Kept, MOST_STEPS, PathPlan, Turn};
pub(crate) use specimen::{Bar, BarKind, Specimen};
