//! Splitting hexahedra, wedges and pyramids into tetrahedra that conform.
//!
//! Triangular faces and all edges stay whole. Each quadrilateral face is cut along one diagonal or along both, once for
//! the two solids that share it. A solid is then the cone over its triangles from a corner or from its centre.
//!
//! `fineness` says which solids have their faces crossed, `pattern` gives the tetrahedra, and `placing` their nodes.
//! `mending` changes those choices where they would distort a tetrahedron.

mod body;
mod fineness;
mod mending;
mod pattern;
mod placing;

pub(super) use body::{Body, Solid};
pub(super) use pattern::Vertex;
pub(super) use placing::Place;
