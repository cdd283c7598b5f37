//! Why a crack cannot be put into a solid.

use glam::DVec3;

/// Why a crack cannot be put into a solid. Cracks are numbered from 0.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FlawError {
    /// The flaw has no area in the part.
    #[error("the flaw lies outside the part, or in its surface")]
    Outside(usize),
    /// The crack has no front left, or frees a piece of the part.
    #[error("the crack cuts the part in two")]
    Severs(usize),
    /// The crack is lost in the rounding of the part's coordinates.
    #[error("the flaw is too small to mesh: what lies in the part is under {least:.2e} mm across")]
    TooSmall {
        /// The crack.
        crack: usize,
        /// The least size.
        least: f64,
    },
    /// The fronts would need more elements than this.
    #[error("the fronts are so long for their depth that they would need over {0} elements")]
    TooLong(f64),
    /// The outline or the triangles of a flaw cannot be used.
    #[error("{0}")]
    Shape(&'static str),
    /// No try gave a sound mesh.
    #[error("{problem} near ({:.4}, {:.4}, {:.4})", at.x, at.y, at.z)]
    Unsound {
        /// What was wrong with the last try.
        problem: &'static str,
        /// Where.
        at: DVec3,
    },
}

impl FlawError {
    pub(super) fn unsound(problem: &'static str, at: DVec3) -> Self {
        Self::Unsound { problem, at }
    }
}
