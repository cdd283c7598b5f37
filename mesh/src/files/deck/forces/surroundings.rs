//! The part round a deck's nodal forces.

use crate::Face;
use crate::files::deck::loading::Dof;
use crate::files::raw::Converted;
use std::collections::{BTreeMap, BTreeSet};

/// What else bears on the meaning of nodal forces.
pub(in crate::files::deck) struct Surroundings<'a> {
    pub part: &'a Converted,
    /// A deck may leave out the force at these, since the support takes it.
    pub held: &'a BTreeSet<Dof>,
    /// At the deck's own nodes.
    pub displacements: &'a BTreeMap<Dof, f64>,
    /// E and ν of the deck's first material. In a plane part they are those of plane stress, with E times the
    /// thickness.
    pub elastic: Option<[f64; 2]>,
    /// In a plane part, times the thickness.
    pub pressures: &'a BTreeMap<Face, f64>,
    /// A number for the material of each cell.
    pub material_of: &'a [usize],
}
