//! The cracks of a part, and the states in which they are solved.

use super::flaws::{CutCracks, FlawPlan, Turn};
use karb_mesh::beam::{Beam, Crack, CrackKind};
use karb_mesh::plate::{CrackPath, Plate};
use std::sync::Arc;

/// The most steps along a path.
pub const MOST_PATH_STEPS: usize = 5000;

/// The cracks of a part, and how they advance.
#[derive(Clone, Debug)]
pub enum CrackPlan {
    /// Those that the mesh holds, which are solved once.
    InMesh,
    /// One that stays in the section x = 0 of a swept part.
    Section(SectionPlan),
    /// Cracks that find their own path through a plane part.
    Paths(PathPlan),
    /// Cracks that find their own way through a solid.
    Flaws(FlawPlan),
}

/// One state of the cracks, as a mesher takes it.
#[derive(Clone, Debug, Default)]
pub enum Cracks {
    /// Whatever the part's own mesh holds, which may be none.
    #[default]
    AsMeshed,
    /// A front in the section of a swept part.
    Section {
        /// The part.
        beam: Beam,
        /// The front.
        crack: Crack,
        /// Whether each of its points advances by its own rate.
        evolves: bool,
    },
    /// Lines in a plane part.
    Paths {
        /// The part without them.
        plate: Arc<Plate>,
        /// The lines.
        paths: Vec<CrackPath>,
    },
    /// Surfaces that are cut into a solid.
    Cut(CutCracks),
}

impl CrackPlan {
    pub(super) fn first(&self) -> Cracks {
        match self {
            Self::InMesh => Cracks::AsMeshed,
            Self::Section(plan) => plan.cracks(plan.first_shape(plan.lengths[0])),
            Self::Paths(plan) => plan.cracks(plan.paths.clone()),
            Self::Flaws(plan) => plan.first().map_or(Cracks::AsMeshed, Cracks::Cut),
        }
    }
}

/// A crack in a section, and the lengths at which it is solved.
#[derive(Clone, Debug)]
pub struct SectionPlan {
    /// The part.
    pub beam: Beam,
    /// Where the front meets the surface.
    pub kind: CrackKind,
    /// An ellipse's a/c.
    pub aspect: f64,
    /// Whether each point of the front advances by its own rate.
    pub evolves: bool,
    /// The lengths that must be solved, rising.
    pub lengths: Vec<f64>,
    /// Whether further lengths between those are chosen and reported.
    pub automatic: bool,
    /// Whether the last length was asked for, rather than being the far side of the part.
    pub has_end: bool,
}

impl SectionPlan {
    /// Whether the crack goes on as a through crack once it meets another face.
    pub(crate) fn may_break_through(&self) -> bool {
        self.evolves && self.kind != CrackKind::Through
    }

    /// The crack at a length, in its first shape.
    pub fn first_shape(&self, length: f64) -> Crack {
        Crack::new(&self.beam, self.kind, length, self.aspect)
    }

    pub(crate) fn cracks(&self, crack: Crack) -> Cracks {
        Cracks::Section { beam: self.beam, crack, evolves: self.evolves }
    }
}

/// The cracks of a plane part that is meshed anew at each step.
#[derive(Clone, Debug)]
pub struct PathPlan {
    /// The part without its cracks.
    pub plate: Arc<Plate>,
    /// The cracks at first.
    pub paths: Vec<CrackPath>,
    /// How their tips turn.
    pub turn: Turn,
    /// The advance of the fastest tip; chosen at each step if `None`.
    pub increment: Option<f64>,
    /// The number of advances; until the end if `None`.
    pub steps: Option<usize>,
    /// The length at which the longest crack stops.
    pub end: Option<f64>,
    /// What starts on the far side of a hole.
    pub continuing: Option<Continuing>,
}

/// The crack that starts on the far side of a hole, once the ligament on one side has failed.
#[derive(Clone, Copy, Debug)]
pub struct Continuing {
    /// Its length.
    pub length: f64,
    /// Whether it first takes the cycles to initiate there.
    pub after_initiation: bool,
}

impl PathPlan {
    pub(crate) fn cracks(&self, paths: Vec<CrackPath>) -> Cracks {
        Cracks::Paths { plate: Arc::clone(&self.plate), paths }
    }
}
