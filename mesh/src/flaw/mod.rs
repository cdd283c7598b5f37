//! Cracks of any shape, cut into a mesh of ten-node tetrahedra.
//!
//! Each state of the cracks starts from the uncracked mesh, so no CAD is needed and no fault is handed on:
//!
//! 1. The cells are divided down to the size that the fronts need.
//! 2. They are cut along the crack's surface, and that along its front. Both are given as signed distances, so a
//!    front that breaks through, splits or meets another needs no code of its own.
//! 3. Edges are collapsed and swapped, and vertices moved, until the slivers are gone.
//! 4. The cells get their mid-side nodes, the nodes of the crack's faces are doubled, and the sets are carried over.

mod carry;
mod checks;
mod courses;
mod crack;
mod curve;
mod error;
mod existing;
mod insertion;
mod nearest;
mod outcome;
mod patches;
mod raise;
mod remesh;
mod shapes;
mod sheet;
mod sizes;
mod skin;
mod solid;
mod survey;
mod tets;

pub use carry::Origin;
pub use crack::{Crack, FrontLine, LinePoint, Opening};
pub use error::FlawError;
pub use existing::heal;
pub use insertion::CrackedSolid;
pub use patches::Attachments;
pub use solid::Solid;
pub use survey::survey;
