//! Specimens, and their meshes of six-node triangles and ten-node tetrahedra.
//!
//! Gmsh fills outlines and closed surfaces with straight-sided cells. All that decides accuracy is done
//! here: dividing the boundary, the rosette round a tip, the mid-side nodes, the checks, and cutting a
//! crack into a solid.
//!
//! This crate serves `karb`, and changes with it. The stable interface is that of the `karb` crate.

pub mod beam;
mod buckets;
mod columns;
mod cover;
mod curve_order;
mod detect;
mod disjoint_sets;
mod draft;
mod error;
mod extrusion;
mod faces;
mod feet;
pub mod files;
pub mod flaw;
mod front;
mod frontal;
mod gmsh;
mod hashing;
pub mod joints;
mod locate;
mod mesh;
mod outline;
mod pieces;
pub mod plate;
mod rosette;
mod shape;
mod sizing;
pub mod skin;
mod soundness;

pub use detect::{Restraints, find_cracks};
pub use disjoint_sets::DisjointSets;
pub use error::MeshError;
pub use feet::Foot;
pub use front::{Front, FrontPoint, NearNode};
pub use gmsh::c_random_lock;
pub use locate::Locator;
pub use mesh::{Face, Mesh};
pub use outline::Stroke;
pub use shape::{MAX_NODES, QuadraturePoint, Shape};
pub use sizing::Sizing;
