//! What a deck says besides its mesh.

use crate::files::ReadError;
use std::collections::BTreeMap;

/// What a deck says besides its mesh, in its own units. Sets are named as in the mesh.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Deck {
    /// Whether plane elements are in plane strain; `None` for a solid.
    pub plane_strain: Option<bool>,
    /// The thickness of the plane sections.
    pub thickness: Option<f64>,
    /// A material for each section. Where regions overlap, the later one holds.
    pub materials: Vec<DeckMaterial>,
    /// The supports and loads at the end of the first step that has a load.
    pub conditions: Vec<Condition>,
    /// Each set that was made for a condition, with the name that the deck gives its nodes.
    pub labels: BTreeMap<String, String>,
    /// The sets that those supports hold, under the deck's names.
    pub held_sets: Vec<HeldSet>,
    /// The next step's loads over these, if they are in proportion.
    pub ratio: Option<f64>,
    /// What is doubtful about the supports and loads.
    pub warnings: Vec<String>,
    /// How the loads were understood.
    pub notes: Vec<String>,
    /// What cannot be honoured, in parts of the deck that a model may replace.
    pub objections: Vec<Objection>,
}

impl Deck {
    /// Why its supports and loads cannot be used, if they cannot.
    pub fn loading_objection(&self) -> Option<&ReadError> {
        self.objections.iter().find_map(|objection| match objection {
            Objection::Loading(error) => Some(error),
            Objection::Material(_) => None,
        })
    }

    /// Adds a warning, unless it is there already.
    pub(super) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// A reason to refuse one part of a deck.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Objection {
    /// The deck's materials cannot be used.
    Material(ReadError),
    /// The deck's supports and loads cannot be used.
    Loading(ReadError),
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
    /// What is doubtful about it.
    pub warning: Option<String>,
    /// How it differs from karb's Masing material, which matters only if the load is cycled.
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

/// A support or a load on a set.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// No displacement along an axis.
    Support(String, usize),
    /// A displacement along an axis, which belongs to the load.
    Displacement(String, usize, f64),
    /// A force on each node along an axis.
    NodalForce(String, usize, f64),
    /// A pressure on the faces.
    Pressure(String, f64),
}

/// A set of a deck that is held along an axis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HeldSet {
    /// The deck's name for it.
    pub name: String,
    /// The axis.
    pub axis: usize,
    /// Nodes of the mesh, each with the share of its reaction that belongs to the set. The reaction at a node
    /// that karb added is shared among the deck's nodes round it.
    pub shares: Vec<(usize, f64)>,
}
