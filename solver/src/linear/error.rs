//! Why a matrix has no Cholesky factor.

/// A pivot was not positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NotPositive;
