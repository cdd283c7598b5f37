//! From the analysis's mm to the metres of the result files.

use crate::syntax::units::METRE;

/// A J in MPa·m.
pub(super) fn j_unit(j: f64) -> f64 {
    j / METRE
}

/// A K in MPa√m.
pub(super) fn k_unit(k: f64) -> f64 {
    k / METRE.sqrt()
}
