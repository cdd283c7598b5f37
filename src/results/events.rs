//! The changes in the shape of a crack's fronts.

use karb_analysis::growth::{ChangeKind, FrontChange};
use serde::{Deserialize, Serialize};

/// A change in the shape of the fronts, after which growth goes on.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Event {
    /// What has happened.
    pub kind: EventKind,
    /// The first step after it, or the last step if the run ends with it.
    pub step: usize,
    /// The length then of the front that it happened to.
    pub a_mm: f64,
    /// The cycles up to that step.
    pub cycles: Option<f64>,
    /// Where it happened.
    pub at_mm: [f64; 3],
}

/// What can happen to a front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EventKind {
    /// It has reached another face of the part.
    #[default]
    BreakThrough,
    /// It has joined another.
    LinkUp,
    /// It has run into a hole.
    Hole,
    /// It has crossed into another material.
    Material,
}

impl Event {
    pub(super) fn new(step: usize, change: &FrontChange) -> Self {
        let kind = match change.kind {
            ChangeKind::BreakThrough => EventKind::BreakThrough,
            ChangeKind::LinkUp => EventKind::LinkUp,
            ChangeKind::Material => EventKind::Material,
            ChangeKind::Hole => EventKind::Hole,
        };
        Self { kind, step, a_mm: change.length, cycles: None, at_mm: change.place.into() }
    }
}
