//! The steps of a deck, which are run in order besides the cycle that is analysed.

use super::loading::Loading;
use super::loads::Support;
use karb_mesh::files::HeldSet;

/// Steps that follow each other under the same supports.
#[derive(Clone, Debug)]
pub struct Stage {
    /// How the part is held and moved.
    pub supports: Vec<Support>,
    /// As [`super::Part::reaction_shares`].
    pub reaction_shares: Vec<HeldSet>,
    /// Its loads. Their approach holds every state that is passed through.
    pub loading: Loading,
    /// For each of those states, the number and the name of the step that ends there, if one does.
    pub ends: Vec<Option<(usize, String)>>,
}
