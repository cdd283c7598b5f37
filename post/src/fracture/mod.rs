//! J and the stress intensity factors, by domain integrals.
//!
//! Each integral is ∫ P : ∇q dV for some tensor P and a weight q that stands for a virtual advance of the
//! front. The integrand reduces P to a force on each node, and [`Domain`] weighs those forces, so neither
//! knows the other, and 2D and 3D share both.

mod domain;
mod front_weights;
mod geometry;
mod inner_terms;
mod interaction;
mod j_integral;
mod opening;
mod ripples;
mod surface_terms;
mod t_stress;
mod williams;

pub use domain::{Domain, Estimate};
pub use opening::intensity_from_opening;
pub use williams::Williams;
