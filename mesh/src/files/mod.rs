//! Mesh files.

mod inp;
mod msh;

pub use inp::{inp_name, write_inp, write_inp_list};
pub use msh::write_msh;
