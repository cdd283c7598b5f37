//! Why a load could not be applied.

/// Why a load could not be applied.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The body gave way: a result of the mechanics, not a fault of the method.
    #[error("plastic collapse at {:.1}% of the load", 100.0 * .reached)]
    Collapse {
        /// The share of the ramp that was carried.
        reached: f64,
    },
    /// Newton's method failed however short the step, with no sign of collapse.
    #[error("the iteration did not converge beyond {:.1}% of the load", 100.0 * .reached)]
    Diverged {
        /// The share of the ramp that was carried.
        reached: f64,
    },
    /// The elastic stiffness is not positive definite.
    #[error("the stiffness matrix is singular, or too ill-conditioned to solve")]
    Singular,
    /// The job needs more memory than it may use.
    #[error("the job needs about {:.1} GB of memory, and {:.1} GB are free", *.needed as f64 / 1e9, *.available as f64 / 1e9)]
    TooLarge {
        /// The estimate in bytes.
        needed: u64,
        /// The limit in bytes.
        available: u64,
    },
    /// The caller no longer wants the result.
    #[error("cancelled")]
    Cancelled,
}
