//! What can be wrong with the supports and loads of a part.

/// A fault in the supports or the loads.
#[derive(Clone, Debug)]
pub struct Fault {
    /// What is wrong.
    pub problem: String,
    /// What to do about it.
    pub cure: String,
}

impl Fault {
    pub(super) fn new(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { problem: problem.into(), cure: cure.into() }
    }
}

/// What there is to say about supports and loads that can be used.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// What puts a number in doubt.
    pub warnings: Vec<String>,
    /// What was assumed.
    pub notes: Vec<String>,
}
