//! What a column of test data may be for.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Cycles,
    /// Flags in which 1 or yes marks a failure.
    Failed,
    /// ΔK.
    K,
    Length,
    /// A mean stress.
    Mean,
    Phase,
    Rate,
    Ratio,
    /// Flags in which 1 or yes marks a run-out.
    RunOut,
    /// The amplitude of the shear stress.
    Shear,
    /// The amplitude of the normal stress.
    Stress,
}

impl Role {
    pub const ALL: [Self; 11] = [
        Self::Cycles,
        Self::Failed,
        Self::K,
        Self::Length,
        Self::Mean,
        Self::Phase,
        Self::Rate,
        Self::Ratio,
        Self::RunOut,
        Self::Shear,
        Self::Stress,
    ];

    /// The word for it in `--column`, `--unit` and `--scale`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cycles => "cycles",
            Self::Failed => "failed",
            Self::K => "k",
            Self::Length => "length",
            Self::Mean => "mean",
            Self::Phase => "phase",
            Self::Rate => "rate",
            Self::Ratio => "ratio",
            Self::RunOut => "runout",
            Self::Shear => "shear",
            Self::Stress => "stress",
        }
    }

    /// What a fit needs such a column to hold.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Cycles => "the count of whole cycles",
            Self::K => "ΔK",
            Self::Length => "the crack length a",
            Self::Rate => "da/dN",
            Self::Shear | Self::Stress => "the amplitude",
            _ => "the plain value",
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
