//! What a deck says besides its mesh.

use crate::files::ReadError;
use crate::joints::{Frame, Joints};
use glam::DVec3;
use std::collections::BTreeMap;

/// The most things that a refusal lists.
const MOST_LISTED: usize = 40;

/// What a deck says besides its mesh, in its own units. Sets are named as in the mesh.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Deck {
    /// What its plane elements stand for; `None` for a solid.
    pub plane: Option<Plane>,
    /// The thickness of the first plane section.
    pub thickness: Option<f64>,
    /// The region of each plane section, with its thickness. Where they overlap, the later one holds.
    pub thicknesses: Vec<(String, f64)>,
    /// A material for each section. Where regions overlap, the later one holds.
    pub materials: Vec<DeckMaterial>,
    /// Its equations, couplings, ties and springs.
    pub joints: Joints,
    /// Its steps, in runs that have the same supports. A deck that was read has at least one.
    pub stages: Vec<DeckStage>,
    /// Its initial stress at each corner of each cell: xx, yy, zz, xy, yz and xz. It is empty if there is none.
    pub initial_stress: Vec<[f64; 6]>,
    /// Each set that was made for a condition, with the name that the deck gives its nodes.
    pub labels: BTreeMap<String, String>,
    /// What is doubtful about the supports and loads.
    pub warnings: Vec<String>,
    /// How the loads were understood.
    pub notes: Vec<String>,
    /// What cannot be honoured, in parts of the deck that a model may replace.
    pub objections: Vec<Objection>,
}

/// What plane elements stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plane {
    /// A sheet.
    Stress,
    /// A slice of a long prism.
    Strain,
    /// A ring.
    Axisymmetric,
}

/// Steps that follow each other under the same supports.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeckStage {
    /// What stays still throughout.
    pub supports: Vec<Condition>,
    /// Loads and displacements that vary together. Each state is a sum of them.
    pub patterns: Vec<Vec<Condition>>,
    /// The sets that are held, under the deck's names.
    pub held_sets: Vec<HeldSet>,
    /// The ends of the steps, and the points within them at which an amplitude bends.
    pub states: Vec<DeckState>,
}

/// The loads at one time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeckState {
    /// The number of the step, from 1.
    pub step: usize,
    /// Its name, which may be empty.
    pub name: String,
    /// Whether the step ends here.
    pub is_end: bool,
    /// The factor on each pattern.
    pub factors: Vec<f64>,
}

impl Deck {
    /// Whether it has any load, displacement or initial stress.
    pub fn has_loads(&self) -> bool {
        !self.initial_stress.is_empty() || self.stages.iter().any(|stage| !stage.patterns.is_empty())
    }

    /// The loads and displacements of all its steps.
    pub fn loads(&self) -> impl Iterator<Item = &Condition> {
        self.stages.iter().flat_map(|stage| &stage.patterns).flatten()
    }

    /// If one of its parts cannot be used, the error that lists all that is in the way, in any part.
    pub fn refusal(&self, part: DeckPart) -> Option<ReadError> {
        let first = self.objections.iter().find(|objection| objection.part == part)?;
        Some(list_all(&first.error, self.objections.iter().map(|objection| &objection.error)))
    }

    pub(super) fn object(&mut self, part: DeckPart, error: ReadError) {
        self.objections.push(Objection { part, error });
    }

    /// Adds a warning, unless it is there already.
    pub(super) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// One error, which also names each other kind of thing that is wrong.
pub(super) fn list_all<'a>(first: &ReadError, all: impl IntoIterator<Item = &'a ReadError>) -> ReadError {
    let (mut seen, mut others, mut error) = (vec![&first.problem], Vec::new(), first.clone());
    let mut cures = vec![first.cure.clone()];
    for other in all {
        if !seen.contains(&&other.problem) && others.len() < MOST_LISTED {
            seen.push(&other.problem);
            let file = other.file.as_ref().map_or(String::new(), |file| format!(" of {file}"));
            others.push(
                other
                    .line
                    .map_or(other.problem.clone(), |line| format!("line {line}{file}: {}", other.problem)),
            );
            if !cures.contains(&other.cure) {
                cures.push(other.cure.clone());
            }
        }
    }
    if !others.is_empty() {
        error.problem += &format!(". Also in the way: {}", others.join("; "));
        error.cure = cures.join(". Then: ");
    }
    error
}

/// A reason to refuse one part of a deck.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Objection {
    /// The part.
    pub part: DeckPart,
    /// The reason.
    pub error: ReadError,
}

/// A part of a deck.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeckPart {
    /// The body and its joints, which nothing can replace.
    Structure,
    /// Its materials.
    Materials,
    /// Its supports and loads.
    Loading,
}

/// The material of one section.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeckMaterial {
    /// Its name.
    pub name: String,
    /// The region that it fills.
    pub region: String,
    /// Young's modulus and Poisson's ratio.
    pub elastic: Option<[f64; 2]>,
    /// Its plastic curve.
    pub curve: Option<DeckCurve>,
    /// Whether that hardens isotropically.
    pub is_isotropic: bool,
    /// Its density, if a load needs that.
    pub density: Option<f64>,
    /// Its expansion, if the part is heated.
    pub expansion: Option<f64>,
    /// What is doubtful about it.
    pub warning: Option<String>,
    /// How it differs from karb's, which matters only if the load is cycled.
    pub warning_if_cycled: Option<String>,
}

/// A plastic curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum DeckCurve {
    /// Rows of stress and plastic strain.
    Table(Vec<[f64; 2]>),
    /// The strength coefficient and the hardening exponent.
    PowerLaw([f64; 2]),
}

/// A support or a load on a set or a reference point. The motions 3 to 5 of a point are its rotations.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// A displacement, which is zero for a plain support.
    Displacement {
        /// The set.
        set: String,
        /// The axis.
        motion: usize,
        /// The axes, if they are local.
        frame: Option<Frame>,
        /// The value.
        value: f64,
    },
    /// A force on each node along an axis, or a moment.
    NodalForce(String, usize, f64),
    /// A pressure on the faces.
    Pressure(String, f64),
    /// A force on each unit of their area.
    Traction(String, DVec3),
    /// A force on each unit of mass in a region.
    Gravity(String, DVec3),
    /// The spin of a region.
    Spin {
        /// The region.
        region: String,
        /// The square of its speed.
        squared: f64,
        /// A point on its axis, and the unit vector along that.
        axis: [DVec3; 2],
    },
    /// The rise in temperature of each node, in the region of a material or else in the whole part.
    Heat(Option<String>, Vec<f64>),
}

/// A set of a deck that is held along an axis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HeldSet {
    /// The deck's name for it.
    pub name: String,
    /// The axis.
    pub axis: usize,
    /// Nodes of the mesh, each with the weights on its reaction that give the set's along the axis. The reaction at a node
    /// that karb added is shared among the deck's nodes round it.
    pub shares: Vec<(usize, DVec3)>,
}
