//! The ends of the steps of a deck.

use super::tables::{Probe, Reaction};
use karb_analysis::solution;
use serde::{Deserialize, Serialize};

/// The part at the end of one step of its deck.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct LoadStep {
    /// The number of the step, from 1.
    pub load_step: usize,
    /// Its name, which may be empty.
    pub name: String,
    /// The largest displacement.
    pub max_displacement_mm: f64,
    /// The largest von Mises stress.
    pub max_von_mises_mpa: f64,
    /// The reactions.
    pub reactions: Vec<Reaction>,
    /// The values at each `[[probe]]`.
    pub probes: Vec<Probe>,
}

impl LoadStep {
    pub(super) fn new(step: &solution::LoadStep) -> Self {
        Self {
            load_step: step.number,
            name: step.name.clone(),
            max_displacement_mm: step.max_displacement,
            max_von_mises_mpa: step.max_von_mises,
            reactions: step.reactions.iter().map(|reaction| Reaction::new(0, reaction)).collect(),
            probes: step.probes.iter().map(Probe::new).collect(),
        }
    }
}
