//! What holds in the z direction.

use crate::tensor::Stiffness;

/// What holds in the z direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StressState {
    /// The zz strain is as given: plane strain and 3D.
    Triaxial,
    /// The zz strain is whatever makes the zz stress vanish.
    Plane,
}

impl StressState {
    /// What remains of a triaxial stiffness in this state.
    #[inline(always)]
    pub(crate) fn constrain(self, stiffness: Stiffness) -> Stiffness {
        match self {
            Self::Triaxial => stiffness,
            Self::Plane => stiffness.free_in_z(),
        }
    }
}
