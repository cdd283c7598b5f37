//! Mesh files, in and out.

mod cad_units;
mod casca;
mod deck;
mod error;
mod geometry;
mod gmsh_messages;
mod inp;
mod msh;
mod msh_groups;
mod msh_names;
mod msh_reader;
mod msh_scanner;
mod raw;
mod script;
mod script_tokens;
mod staging;

pub use casca::{is_casca, read_casca};
pub use deck::*;
pub use error::ReadError;
pub use geometry::{MeshedGeometry, Meshing, mesh_geometry};
pub use inp::{write_inp, write_inp_list};
pub use msh::write_msh;
pub use msh_groups::read_msh;
pub use staging::extension;
