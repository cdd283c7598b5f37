//! The power of the range that most laws are built round, and the units of its constants.

use super::constants::{Constants, Quantity, ReadError};
use std::ops::RangeInclusive;

/// Far wider than the exponent of any metal, so that only a slip of the pen is refused.
pub(super) const EXPONENTS: RangeInclusive<f64> = 0.01..=20.0;

/// The range that a law takes. The two are converted by K² = E' J.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DrivenBy {
    /// ΔK.
    K,
    /// ΔJ.
    J,
}

/// The units in which a law's constants were fitted.
pub(super) struct Units {
    pub rate: f64,
    pub range: f64,
}

impl Units {
    /// From `rate_unit`, and `k_unit` or `j_unit`.
    pub fn read(constants: &dyn Constants, driven_by: DrivenBy) -> Result<Self, ReadError> {
        let rate = constants.unit("rate_unit", Quantity::Rate)?;
        let range = match driven_by {
            DrivenBy::K => constants.unit("k_unit", Quantity::K)?,
            DrivenBy::J => constants.unit("j_unit", Quantity::J)?,
        };
        Ok(Self { rate, range })
    }
}

/// C (range/reference)^m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Power {
    /// C, the value at the reference range.
    pub c: f64,
    /// m.
    pub m: f64,
    /// The unit of the range in which C was fitted.
    pub reference: f64,
}

impl Power {
    /// The range itself.
    pub(super) const IDENTITY: Self = Self { c: 1.0, m: 1.0, reference: 1.0 };

    /// From `c`, the key of the exponent, and the keys of the [`Units`].
    pub(super) fn read(
        constants: &dyn Constants,
        exponent: &str,
        driven_by: DrivenBy,
    ) -> Result<Self, ReadError> {
        let c = constants.positive("c", Quantity::Number, "8.9e-11")?;
        let m = constants.within(exponent, EXPONENTS, "3")?;
        let units = Units::read(constants, driven_by)?;
        Ok(Self { c: c * units.rate, m, reference: units.range })
    }

    pub(super) fn of(&self, range: f64) -> f64 {
        self.c * (range / self.reference).powf(self.m)
    }
}
