//! What is read from a solution: nodal stresses, fracture parameters and files for ParaView.

pub mod fracture;
mod recovery;
pub mod vtk;

pub use recovery::recover;
