//! A specimen with its loads and cracks, as it was read.

use super::patterns::Timed;
use crate::model::faces::Faces;
use crate::model::presets::Resultants;
use karb_analysis::job::{CrackPlan, HalfModel, Loading, Part, Stage};

/// What `[specimen]`, `[[support]]`, `[load]` and `[crack]` come to.
pub(crate) struct Setup {
    pub part: Part,
    pub loading: Loading,
    /// The steps of a deck, if there are several.
    pub stages: Vec<Stage>,
    pub cracks: Option<CrackPlan>,
    pub contact: bool,
    /// The same as a half, if it is symmetric about its crack.
    pub half: Option<HalfModel>,
    /// The loads as they were given, over their maximum.
    pub given: f64,
    /// The loads on the section of a built-in specimen, at their maximum.
    pub resultants: Resultants,
    /// The stress at maximum load to which β refers, unless the model gives another.
    pub reference_stress: Option<f64>,
    /// The K_t that the model gives for the closed forms.
    pub given_kt: Option<f64>,
    /// How the faces of a user's own part are found.
    pub faces: Option<Faces>,
    /// The sets that a model may name.
    pub set_names: Vec<String>,
    /// The sets that karb made for the conditions of a deck.
    pub own_sets: Vec<String>,
    pub specimen_words: String,
    /// The loads that have a table of their own, or come from a deck.
    pub loads: Vec<Timed>,
    /// A line for each other load, and for how they all vary.
    pub load_words: Vec<String>,
}
