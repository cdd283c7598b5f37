//! The one module that calls Gmsh.
//!
//! karb's own outlines are filled in this process. A user's file is only ever read in a confined child.
#![allow(unsafe_code)]

mod child;
mod confinement;
mod file;
mod fill;
mod library;
mod session;
mod transcript;

pub(crate) use child::Ending;
pub(crate) use file::{FileJob, MOST_CELLS, mesh_file};
pub(crate) use fill::{Inlay, check_filled, sides, tetrahedralise, triangulate};
pub use session::c_random_lock;
pub(crate) use transcript::{Settings, Transcript};
