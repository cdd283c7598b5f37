//! Tensors, elasticity and multilinear kinematic hardening.
//!
//! [`Material::respond`] is a pure function of the strain and the [`History`] of a point, and
//! [`Material::commit`] moves that history on once a load step has converged. Any consistent units serve.

mod curve;
mod elasticity;
mod lanes;
mod material;
mod overlay;
mod tensor;

pub use curve::{Curve, CurveError};
pub use elasticity::Elasticity;
pub use lanes::Lanes;
pub use material::{Material, PointState, Response, StressState};
pub use overlay::History;
pub use tensor::{Stiffness, Tensor};
