//! Why an analysis gives no result.

/// A failure in the caller's own code, which is handed back as it is.
pub type CallerError = Box<dyn std::error::Error + Send + Sync>;

/// Why an analysis could not go on. Fracture, collapse and arrest are results, not failures.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Meshing or solving failed.
    #[error("{0}")]
    Analysis(String),
    /// The cracks would cut the part in two. A route takes that for the end, or tries a shorter step.
    #[error("the crack cuts the part in two")]
    Severed,
    /// The caller could not take or keep a result.
    #[error(transparent)]
    Caller(#[from] CallerError),
}
