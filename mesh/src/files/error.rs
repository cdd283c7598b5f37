//! Why a file cannot be read.

/// Why a file cannot be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{problem}")]
#[non_exhaustive]
pub struct ReadError {
    /// What is wrong.
    pub problem: String,
    /// What to do about it.
    pub cure: String,
    /// The line, from 1.
    pub line: Option<usize>,
    /// The included file that holds the line, if it is not the main one.
    pub file: Option<String>,
}

impl ReadError {
    pub(super) fn new(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { problem: problem.into(), cure: cure.into(), line: None, file: None }
    }

    pub(super) fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}
