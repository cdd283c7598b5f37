//! What a run reports as it goes.

use super::front_changes::FrontChange;
use crate::solution::{Cracked, LoadStep, Site, Uncracked};
use crate::stress::Remarks;

/// A result that has just been found.
pub enum Event<'a> {
    /// The job has been prepared.
    Prepared {
        /// The flaws that took their place from the stresses, if any did.
        sites: &'a [Site],
        /// What there is to say about its residual stress.
        remarks: &'a Remarks,
    },
    /// The end of a step of a deck.
    LoadStep(&'a LoadStep),
    /// The part without a crack.
    Uncracked(&'a Uncracked),
    /// The next step of the cracks.
    Step(Step<'a>),
}

/// One reported state of the cracks.
pub struct Step<'a> {
    /// Its number, from 0.
    pub number: usize,
    /// Its solution.
    pub solution: &'a Cracked,
    /// What the archive made of its fields.
    pub fields: Option<&'a [u8]>,
    /// How each of its fronts grows.
    pub fronts: Vec<FrontGrowth>,
    /// The cycles up to each step so far, since a new step refines the one before it. Empty without a law, and
    /// where the cycles are counted at the end.
    pub cycles: Vec<f64>,
    /// What has happened to the fronts since the state before.
    pub changes: Vec<FrontChange>,
}

/// How one front grows at one step.
pub struct FrontGrowth {
    /// The growth of its length in one cycle, under a constant amplitude.
    pub rate: Option<f64>,
    /// K_op/K_max by a closure formula.
    pub opening_level: Option<f64>,
    /// The words of the flags on its numbers.
    pub flags: Vec<&'static str>,
}
