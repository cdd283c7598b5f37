//! Why an analysis gives no result.

/// A failure in the caller's own code, which is handed back as it is.
pub type CallerError = Box<dyn std::error::Error + Send + Sync>;

/// Why an analysis could not go on. Fracture, collapse and arrest are results, not failures.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Meshing or solving failed.
    #[error("{0}")]
    Analysis(String),
    /// The caller could not take or keep a result.
    #[error(transparent)]
    Caller(#[from] CallerError),
}
