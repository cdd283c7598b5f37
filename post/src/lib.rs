//! What is read from a solution: nodal stresses, fracture parameters and files for ParaView.
//!
//! This crate serves `karb`, and changes with it. The stable interface is that of the `karb` crate.

pub mod fracture;
mod recovery;
pub mod vtk;

pub use recovery::recover;
