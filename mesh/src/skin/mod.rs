//! The outside of a mesh as its user sees it: faces of some form, which meet at edges.
//!
//! A *facet* is the outer face of one cell, and a *patch* is a face of the part. In a plane mesh both are lines.

mod facets;
mod fitting;
mod form;
mod least_squares;
mod patches;
mod places;

pub use facets::{Facet, Seam, Skin};
pub use form::Form;
pub use patches::{Division, Patch};
pub use places::{Approach, Spot};
