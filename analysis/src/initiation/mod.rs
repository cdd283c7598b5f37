//! Cycles to a crack: from nominal stresses, or at every surface node of a mesh.

mod local;
mod nominal;
mod surface;

pub use local::{CrackStart, OnPlane};
pub(crate) use nominal::from_nominal_stresses;
pub(crate) use surface::on_mesh;
