//! A plane part of any shape, which is meshed anew for each state of its cracks.

mod checks;
mod clipping;
mod drawing;
mod fill;
mod from_mesh;
mod geometry;
mod layout;
mod ligaments;
mod mesh_boundary;
mod path;
mod sizes;
mod slits;
mod solid;

pub use geometry::{Plate, Region, Side};
pub use ligaments::{Beyond, Ligament, Network};
pub use path::CrackPath;
