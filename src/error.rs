//! What can go wrong.

use karb_analysis::Failure;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

/// Why there is no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model, or a path, is at fault.
    #[error(transparent)]
    Input(#[from] InputError),
    /// Meshing or solving failed.
    #[error("{0}")]
    #[non_exhaustive]
    Analysis(String),
    /// A result could not be written.
    #[error("cannot write {}: {source}\n  = make room there, or mend the permissions; `karb run --resume` keeps what is done", path.display())]
    #[non_exhaustive]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// The cause.
        source: std::io::Error,
    },
    /// The caller asked for the work to stop.
    #[error("the work was interrupted")]
    Interrupted,
}

impl Error {
    /// [`Error::Interrupted`] if a flag is set.
    pub(crate) fn if_interrupted(flag: &AtomicBool) -> Result<(), Self> {
        if flag.load(Ordering::Relaxed) { Err(Self::Interrupted) } else { Ok(()) }
    }

    /// The failure of an analysis. One that karb's own callback raised is handed back as it was.
    pub(crate) fn of_analysis(failure: Failure) -> Self {
        match failure {
            Failure::Analysis(message) => Self::Analysis(message),
            Failure::Severed => Self::Analysis(failure.to_string()),
            Failure::Caller(error) => match error.downcast() {
                Ok(own) => *own,
                Err(other) => Self::Analysis(other.to_string()),
            },
        }
    }

    /// Wraps the failure of a write to a path.
    pub(crate) fn writing(path: &Path) -> impl FnOnce(std::io::Error) -> Self {
        let path = path.to_owned();
        |source| Self::Write { path, source }
    }
}

/// A fault in the input, with its place and its cure.
#[derive(Clone, Debug, thiserror::Error)]
pub struct InputError {
    problem: String,
    place: String,
    line: Option<String>,
    cure: String,
}

impl InputError {
    pub(crate) fn new(problem: impl Into<String>, place: impl fmt::Display, cure: impl Into<String>) -> Self {
        Self { problem: problem.into(), place: place.to_string(), line: None, cure: cure.into() }
    }

    /// What is wrong.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// Where: a file with its line, a folder, or a flag.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// What to do about it.
    pub fn cure(&self) -> &str {
        &self.cure
    }

    /// Adds the text of the offending line.
    pub(crate) fn quoting(self, line: &str) -> Self {
        let shown = line.trim().chars().take(160).map(|c| if c.is_control() { ' ' } else { c });
        Self { line: Some(shown.collect()), ..self }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}\n  ┌ {}", self.problem, self.place)?;
        if let Some(line) = &self.line {
            writeln!(f, "  │ {line}")?;
        }
        write!(f, "  = {}", self.cure)
    }
}
