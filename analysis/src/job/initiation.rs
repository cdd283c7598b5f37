//! The criterion by which a crack starts.

use karb_fatigue::initiation::{EnergyCriterion, Instant, StrainLife, Verdict};

/// How the cycles to a crack are found.
#[derive(Clone, Debug)]
pub struct Initiation {
    /// The criterion.
    pub criterion: Criterion,
    /// How far below the surface the cycle is read.
    pub depth: f64,
}

/// A criterion on a critical plane.
#[derive(Clone, Copy, Debug)]
pub enum Criterion {
    /// That of Łagoda and Ogonowski.
    Energy(EnergyCriterion),
    /// The strain-life curve.
    StrainLife(StrainLife),
}

impl Criterion {
    pub(crate) fn assess(&self, cycle: &[Instant]) -> Verdict {
        match self {
            Self::Energy(criterion) => criterion.assess(cycle),
            Self::StrainLife(criterion) => criterion.assess(cycle),
        }
    }
}
