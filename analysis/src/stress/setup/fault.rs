//! What can be wrong with the supports and loads of a part.

use karb_mesh::flaw::FlawError;
use serde::{Deserialize, Serialize};

/// A fault in the supports or the loads.
#[derive(Clone, Debug)]
pub struct Fault {
    /// What is wrong.
    pub problem: String,
    /// What to do about it.
    pub cure: String,
    /// What it lies in.
    pub subject: Subject,
    /// The number of the flaw that it lies in, if that is known.
    pub flaw: Option<usize>,
}

/// What a fault lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The supports, or how the loads meet them.
    Supports,
    /// The loads.
    Loads,
    /// The residual stress.
    ResidualStress,
    /// The metals.
    Metals,
    /// The cracks.
    Cracks,
}

impl Fault {
    /// The same, lying in something else than the supports.
    pub(super) fn of(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }

    /// A load that has no value at a place of the part.
    pub(super) fn uncovered(problem: String) -> Self {
        Self::new(problem, "a field must have a value wherever it acts").of(Subject::Loads)
    }

    pub(super) fn new(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { problem: problem.into(), cure: cure.into(), subject: Subject::Supports, flaw: None }
    }

    /// What is wrong with a flaw.
    pub fn of_flaw(error: &FlawError) -> Self {
        let (flaw, cure) = match *error {
            FlawError::Outside(flaw) => {
                (Some(flaw), "check its place and its unit; `karb check` lists where the faces are")
            }
            FlawError::Severs(flaw) => {
                (Some(flaw), "make it smaller, so that a ligament is left to carry the load")
            }
            FlawError::TooSmall { crack, .. } => {
                (Some(crack), "make it larger, or model only the piece of the part round it")
            }
            FlawError::TooLong(_) => {
                (None, "model a shorter piece of the part, or its section in plane strain")
            }
            _ => (None, "move the flaw a little, or try another analysis.refinement"),
        };
        Self { subject: Subject::Cracks, flaw, ..Self::new(error.to_string(), cure) }
    }
}

/// What there is to say about supports and loads that can be used.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Remarks {
    /// What puts a number in doubt.
    pub warnings: Vec<String>,
    /// What was assumed.
    pub notes: Vec<String>,
}
