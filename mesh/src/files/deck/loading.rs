//! The supports and loads that are in force in one step, on the converted mesh.

use super::amplitudes::{Amplitude, StepTime};
use crate::Face;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A degree of freedom, along the node's own axes. Reference points are numbered on from the nodes of the mesh, and their
/// axes 3 to 5 are rotations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Dof {
    pub node: usize,
    pub axis: usize,
}

/// What a value is given for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    /// A displacement, by `*BOUNDARY`.
    Held(Dof),
    /// A force, by `*CLOAD`.
    Node(Dof),
    /// A pressure, by `*DLOAD`.
    ElementFace(Face),
    /// One by `*DSLOAD`, in a deck for Abaqus. CalculiX takes that keyword as `*DLOAD`.
    SurfaceFace(Face),
    /// A traction along an axis.
    Traction(Face, usize),
    /// The gravity of an element along one of the deck's axes of such loads.
    Gravity(usize, usize),
    /// The spin of an element about one of those.
    Spin(usize, usize),
    /// The temperature of a node of the file.
    Temperature(usize),
    /// What that comes to: the rise at a node of the mesh, for one of the laws of expansion.
    Heat(usize, usize),
}

impl Target {
    /// The keyword whose `OP=NEW` removes it.
    pub fn keyword(self, is_dsload: bool) -> &'static str {
        match self {
            Self::Held(_) => "BOUNDARY",
            Self::Node(_) => "CLOAD",
            Self::Temperature(_) | Self::Heat(..) => "TEMPERATURE",
            _ if is_dsload => "DSLOAD",
            _ => "DLOAD",
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Load {
    /// The part of it that has no amplitude, at the end of the step.
    pub value: f64,
    /// The parts that have one.
    pub varying: Vec<(f64, Rc<Amplitude>)>,
    /// The set that it was last given by.
    pub label: Rc<str>,
    /// The step in which that was.
    pub step: usize,
    /// Whether that was by `*DSLOAD`.
    pub by_surface: bool,
}

impl Load {
    pub fn is_zero(&self) -> bool {
        self.value == 0.0 && self.varying.is_empty()
    }

    /// The value at a time within a step. A load with no amplitude is ramped from what it was `before` the step.
    pub fn at(&self, step: StepTime, time: f64, before: f64) -> f64 {
        let from = if self.varying.is_empty() { before } else { 0.0 };
        let ramped =
            if time == step.period { self.value } else { from + (self.value - from) * time / step.period };
        ramped + self.varying.iter().map(|(value, amplitude)| value * amplitude.at(step, time)).sum::<f64>()
    }

    /// An amplitude in the time of a step stays where that step leaves it.
    pub fn end_step(&mut self, step: StepTime) {
        for (value, amplitude) in self.varying.extract_if(.., |own| !own.1.is_total) {
            self.value += value * amplitude.at(step, step.period);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Loading {
    /// What each name holds. A degree of freedom may be under several.
    pub held: BTreeMap<String, BTreeSet<Dof>>,
    pub loads: BTreeMap<Target, Load>,
}

/// The value of each target at one time.
pub(super) type Values = BTreeMap<Target, f64>;
