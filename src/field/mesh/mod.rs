//! Fields on the meshes of other solvers, interpolated by the shape functions of their own cells.

mod cell;
mod choice;
mod frd;
mod frd_line;
mod locator;
mod read;
mod shape;
mod source;
mod vtu;
mod vtu_arrays;

pub(super) use read::{read_frd, read_vtu};
