//! Tensors, elasticity and multilinear kinematic hardening.
//!
//! [`Material::respond`] is a pure function of the strain and the [`History`] of a point, and
//! [`Material::commit`] moves that history on once a load step has converged. Any consistent units serve.
//!
//! This crate serves `karb`, and changes with it. The stable interface is that of the `karb` crate.

mod curve;
mod elasticity;
mod lanes;
mod material;
mod overlay;
mod stress_state;
mod surface;
mod tensor;

pub use curve::{Curve, CurveError};
pub use elasticity::Elasticity;
pub use lanes::Lanes;
pub use material::{Material, Past, PointState, Response};
pub use overlay::History;
pub use stress_state::StressState;
pub use surface::Rule;
pub use tensor::{Stiffness, Tensor};
