//! Loads that act within a part, or within its cracks.

use super::distribution::Distribution;
use glam::DVec3;
use karb_material::{History, Tensor};
use std::sync::Arc;

/// A load within a part or its cracks, at its maximum.
#[derive(Clone, Debug)]
pub enum InnerLoad {
    /// A pressure on the faces of every crack.
    FacePressure(Distribution<f64>),
    /// A traction on the upper face of every crack, and its opposite on the lower.
    FaceTraction {
        /// The traction.
        traction: Distribution<DVec3>,
        /// The side on which the upper face lies; `None` until the first cracks have settled that.
        up: Option<DVec3>,
    },
    /// The stress that the part would have without its cracks. Their faces are relieved of it.
    UncrackedStress(Distribution<Tensor>),
    /// A rise above the temperature at which the part is free of stress.
    Temperature {
        /// The regions that have it; none for the whole part.
        regions: Vec<String>,
        /// The rise.
        rise: Distribution<f64>,
    },
    /// A force on each unit of mass, such as that of gravity or of spin.
    Acceleration {
        /// The regions that feel it; none for the whole part.
        regions: Vec<String>,
        /// The force.
        field: Distribution<DVec3>,
    },
    /// A stress that the uncracked part has under no load.
    ResidualStress {
        /// The stress.
        stress: Distribution<Tensor>,
        /// What the metal remembers of its making; `None` as if it had been loaded straight up to that stress.
        histories: Option<Distribution<History>>,
        /// The stress at each stress point of the part's own mesh, if it may jump from cell to cell there.
        at_points: Option<Arc<[Tensor]>>,
    },
}

impl InnerLoad {
    /// A residual stress that is given by the place alone.
    pub fn residual(stress: Distribution<Tensor>) -> Self {
        Self::ResidualStress { stress, histories: None, at_points: None }
    }

    /// The regions that it names.
    pub fn regions(&self) -> &[String] {
        match self {
            Self::Temperature { regions, .. } | Self::Acceleration { regions, .. } => regions,
            _ => &[],
        }
    }

    /// Whether it does nothing to a part that has no crack.
    pub fn needs_crack(&self) -> bool {
        matches!(self, Self::FacePressure(_) | Self::FaceTraction { .. })
    }
}
