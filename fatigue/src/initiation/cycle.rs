//! What every criterion takes and gives.

use glam::{DMat3, DVec3};

/// Lives are given up to this many cycles.
pub const LONGEST_LIFE: f64 = 1e20;

/// The stress and the strain at one instant.
#[derive(Clone, Copy, Debug)]
pub struct Instant {
    /// The stress.
    pub stress: DMat3,
    /// The total strain, as a tensor.
    pub strain: DMat3,
}

/// What a criterion makes of a cycle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The cycles to a crack, at most [`LONGEST_LIFE`].
    pub life: f64,
    /// The normal of the critical plane.
    pub normal: DVec3,
    /// The direction of shear in it; zero for a criterion that has none.
    pub shear: DVec3,
    /// At each instant: W_eq for the energy criterion, or else the normal strain.
    pub history: Vec<f64>,
    /// The criterion's k, if it has one.
    pub weight: Option<f64>,
}
