//! Why meshing fails.

use glam::{DVec2, DVec3};

/// Why there is no mesh.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// Gmsh refused a call, or left part of the body unfilled.
    #[error("Gmsh could not {0}")]
    Gmsh(&'static str),
    /// A cell is inside out, wholly or in part.
    #[error("element {} near ({:.4}, {:.4}, {:.4}) is folded", cell + 1, at.x, at.y, at.z)]
    Folded {
        /// The index of the cell.
        cell: usize,
        /// Its centre.
        at: DVec3,
    },
    /// The element sizes ask for more cells than this.
    #[error("its element sizes ask for more than the limit of {0} elements")]
    TooLarge(usize),
    /// The crack does not lie inside the body.
    #[error("the crack does not fit in the specimen")]
    CrackOutside,
    /// The outline, or a crack in it, cannot be used.
    #[error("{problem} near ({:.4}, {:.4})", at.x, at.y)]
    Geometry {
        /// What is wrong.
        problem: &'static str,
        /// Where.
        at: DVec2,
    },
}

impl MeshError {
    /// A problem with an outline or a crack, at a place.
    pub(crate) fn geometry(problem: &'static str, at: DVec2) -> Self {
        Self::Geometry { problem, at }
    }
}
