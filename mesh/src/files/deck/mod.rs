//! Abaqus and CalculiX decks.
//!
//! Every keyword is honoured, known to change nothing, warned of, or refused by name. As in CalculiX, the mesh and
//! all its sets are read first. Supports and loads are then put straight onto the converted mesh.

mod amplitudes;
mod basis;
mod cards;
mod conditions;
mod contents;
mod couplings;
mod elements;
mod equations;
mod forces;
mod harmless;
mod initial_stress;
mod joining;
mod loading;
mod loads;
mod materials;
mod model;
mod periodic;
mod read;
mod refusals;
mod sections;
mod sets;
mod steps;
mod supports;
mod systems;
mod temperatures;

pub use contents::{
    Condition, Deck, DeckCurve, DeckMaterial, DeckPart, DeckStage, DeckState, HeldSet, Objection, Plane,
};
pub use read::read_deck;
