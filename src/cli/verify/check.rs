//! A comparison of a computed value with its reference.

use crate::{Model, Results};

/// Why a case could not be computed.
pub(super) type Failure = Box<dyn std::error::Error>;

/// One comparison.
pub(super) struct Check {
    pub name: String,
    pub computed: f64,
    pub reference: f64,
    /// The largest error that passes, as a share of the reference; `None` if anything below the reference does.
    pub tolerance: Option<f64>,
}

impl Check {
    /// A value that must lie within `percent` of its reference.
    pub fn new(name: impl Into<String>, computed: f64, reference: f64, percent: f64) -> Self {
        Self { name: name.into(), computed, reference, tolerance: Some(percent / 100.0) }
    }

    /// A value that must be under a limit.
    pub fn below(name: impl Into<String>, computed: f64, limit: f64) -> Self {
        Self { name: name.into(), computed, reference: limit, tolerance: None }
    }

    /// The check of whichever pair of computed value and reference is furthest apart.
    pub fn worst(name: impl Into<String>, pairs: impl IntoIterator<Item = (f64, f64)>, percent: f64) -> Self {
        let error = |(computed, reference): &(f64, f64)| (computed / reference - 1.0).abs();
        let (computed, reference) =
            pairs.into_iter().max_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or((f64::NAN, 1.0));
        Self::new(name, computed, reference, percent)
    }

    pub fn error(&self) -> f64 {
        (self.computed - self.reference) / self.reference.abs()
    }

    pub fn passes(&self) -> bool {
        self.tolerance.map_or(self.computed < self.reference, |tolerance| self.error().abs() <= tolerance)
    }
}

pub(super) type Checks = Result<Vec<Check>, Failure>;

/// Runs a model that is given as text.
pub(super) fn solve(model: &str) -> Result<Results, Failure> {
    Ok(crate::run(&Model::parse(model)?)?)
}

#[cfg(test)]
mod tests {
    use super::Check;

    #[test]
    fn a_check_fails_outside_its_tolerance_or_without_a_number() {
        assert!(Check::new("", 100.4, 100.0, 0.5).passes());
        assert!(!Check::new("", 99.4, 100.0, 0.5).passes());
        assert!(!Check::new("", f64::NAN, 100.0, 0.5).passes());
        assert!(!Check::worst("", [(1.0, 1.0), (1.1, 1.0)], 5.0).passes());
        assert!(!Check::worst("", [], 5.0).passes());
        assert!(Check::below("", 0.9, 1.0).passes());
        assert!(!Check::below("", 1.1, 1.0).passes() && !Check::below("", f64::NAN, 1.0).passes());
    }
}
