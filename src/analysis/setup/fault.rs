//! What can be wrong with the supports and loads of a part.

/// A fault in the supports or the loads.
pub(crate) struct Fault {
    pub problem: String,
    pub cure: String,
}

impl Fault {
    pub(super) fn new(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { problem: problem.into(), cure: cure.into() }
    }
}

/// What there is to say about supports and loads that can be used.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
}
