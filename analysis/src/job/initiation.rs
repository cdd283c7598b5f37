//! The criterion by which a crack starts.

use karb_fatigue::initiation::{
    EnergyCriterion, FatemiSocie, Findley, Instant, ShearCurve, StrainLife, StressLife, Verdict,
};

/// How the cycles to a crack are found.
#[derive(Clone, Debug)]
pub struct Initiation {
    /// The criterion.
    pub criterion: Criterion,
    /// How far below the surface the cycle is read.
    pub depth: f64,
}

/// A criterion.
#[derive(Clone, Copy, Debug)]
pub enum Criterion {
    /// That of Łagoda and Ogonowski.
    Energy(EnergyCriterion),
    /// The strain-life curve.
    StrainLife(StrainLife),
    /// That of Fatemi and Socie.
    FatemiSocie(FatemiSocie),
    /// Findley's.
    Findley(Findley),
    /// A stress-life curve.
    StressLife(StressLife),
}

impl Criterion {
    pub(crate) fn assess(&self, cycle: &[Instant]) -> Verdict {
        match self {
            Self::Energy(criterion) => criterion.assess(cycle),
            Self::StrainLife(criterion) => criterion.assess(cycle),
            Self::FatemiSocie(criterion) => criterion.assess(cycle),
            Self::Findley(criterion) => criterion.assess(cycle),
            Self::StressLife(criterion) => criterion.assess(cycle),
        }
    }

    /// Whether its curve is one of total strain. The others are of stress, as if the metal were elastic.
    pub fn takes_plastic_strain(&self) -> bool {
        matches!(
            self,
            Self::StrainLife(_) | Self::FatemiSocie(FatemiSocie { curve: ShearCurve::Uniaxial(_), .. })
        )
    }
}
