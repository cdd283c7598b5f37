//! The supports and loads that are in force at one time, on the converted mesh.

use crate::Face;
use std::collections::{BTreeMap, BTreeSet};

/// A degree of freedom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Dof {
    pub node: usize,
    pub axis: usize,
}

/// What a force or a pressure acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    /// By `*CLOAD`.
    Node(Dof),
    /// By `*DLOAD`.
    ElementFace(Face),
    /// By `*DSLOAD`, in a deck for Abaqus. CalculiX takes that keyword as `*DLOAD`.
    SurfaceFace(Face),
}

#[derive(Clone, Debug)]
pub(super) struct Load {
    pub value: f64,
    /// The set that it was last given by.
    pub label: String,
    /// The step in which that was.
    pub step: usize,
    /// Whether that was by `*DSLOAD`.
    pub by_surface: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Loading {
    pub displacements: BTreeMap<Dof, f64>,
    /// What each name holds. A degree of freedom may be under several.
    pub held: BTreeMap<String, BTreeSet<Dof>>,
    pub loads: BTreeMap<Target, Load>,
}

impl Loading {
    /// The value of every displacement, force and pressure.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.displacements.values().copied().chain(self.loads.values().map(|load| load.value))
    }
}
