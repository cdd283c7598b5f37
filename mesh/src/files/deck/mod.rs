//! Abaqus and CalculiX decks.
//!
//! Every keyword is honoured, known to change nothing, warned of, or refused by name. As in CalculiX, the mesh and
//! all its sets are read first. Supports and loads are then put straight onto the converted mesh.

mod amplitudes;
mod cards;
mod conditions;
mod contents;
mod cycle;
mod elements;
mod forces;
mod harmless;
mod loading;
mod loads;
mod materials;
mod model;
mod read;
mod sections;
mod sets;
mod steps;
mod temperatures;

pub use contents::{Condition, Deck, DeckCurve, DeckMaterial, HeldSet, Objection};
pub use read::read_deck;
