//! Loads that rise and fall together.

use super::inner_loads::InnerLoad;
use super::loads::{Load, Support};

/// Loads that rise and fall together.
#[derive(Clone, Debug, Default)]
pub struct Pattern {
    /// The loads from outside, at their maximum.
    pub loads: Vec<Load>,
    /// Those within the part and its cracks.
    pub inner: Vec<InnerLoad>,
    /// How their factor varies.
    pub timing: Timing,
    /// The moment by whose rotation collapse is judged; if `None`, one that follows from the forces and the size.
    pub collapse_moment: Option<f64>,
    /// The nominal normal stress that it causes, if the part has one.
    pub nominal_stress: Option<f64>,
    /// The nominal shear stress that it causes, if the part has one.
    pub nominal_shear: Option<f64>,
}

/// How the factor of a pattern varies in time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Timing {
    /// It is the level.
    #[default]
    InPhase,
    /// It is the level of this much earlier, from 0 to 2π.
    Lagging(f64),
    /// It is 1 from before the first cycle.
    Steady,
    /// It is 1 from before any load.
    Residual,
    /// It goes straight from one value at the level 0 to another at the level 1.
    Linear([f64; 2]),
    /// It is one of the columns of a history.
    Channel(usize),
    /// It is what moves some pins to the other side of their holes.
    Reversal,
}

impl Timing {
    pub(super) fn lag(self) -> f64 {
        if let Self::Lagging(lag) = self { lag } else { 0.0 }
    }

    /// Whether the factor stays at 1 throughout.
    pub fn is_constant(self) -> bool {
        matches!(self, Self::Steady | Self::Residual)
    }
}

/// What is put on the part and taken off again, before it has a crack.
#[derive(Clone, Debug, Default)]
pub struct Preload {
    /// The loads.
    pub pattern: Pattern,
    /// The displacements, whose sets are let go afterwards.
    pub supports: Vec<Support>,
}
