//! The notched beam.
//!
//! x runs along the beam from the notch, y up from the bottom, and z from mid-thickness. The notch is on
//! top, and a crack grows down from it in the plane x = 0.

mod crack;
mod geometry;
mod meshing;
mod part_through;
mod section;
pub mod sets;
mod sizes;
mod skin;
mod through;
mod tube;

pub use crack::{Crack, CrackKind};
pub use geometry::{Beam, Notch, Pin, Portion};
