//! Paris and Erdogan (1963): da/dN = C ΔK^m.
//!
//! C is in `rate_unit`, for ΔK in `k_unit`. The law holds between the threshold and the run up to fracture, at the
//! load ratio of the tests.

use super::constants::{Constants, ReadError};
use super::definition::Definition;
use super::fitting::{FitError, Fitting};
use super::growth_law::{Cycle, GrowthLaw, Law};
use super::power::{DrivenBy, Power};

pub(super) const DEFINITION: Definition = Definition {
    name: "paris",
    formula: "C ΔK^m",
    keys: &["c", "m", "rate_unit", "k_unit"],
    driven_by: DrivenBy::K,
    uses_ratio: false,
    read,
    fit,
};

/// A power of the range. With ΔJ for ΔK it is the law of Dowling and Begley.
#[derive(Debug)]
pub struct Paris(pub Power);

impl GrowthLaw for Paris {
    fn growth(&self, cycle: Cycle) -> f64 {
        self.0.of(cycle.range)
    }

    fn counts_compression(&self) -> bool {
        true
    }

    fn exponent(&self) -> Option<f64> {
        Some(self.0.m)
    }
}

fn read(constants: &mut dyn Constants) -> Result<Law, ReadError> {
    Ok(Law::new(Paris(Power::read(constants, "m", DrivenBy::K)?)))
}

fn fit(fitting: &mut Fitting) -> Result<Law, FitError> {
    let law_of = |power| Law::new(Paris(power));
    fitting.set_units(DrivenBy::K);
    Ok(law_of(fitting.fit_power(["c", "m"], law_of)?))
}
