//! Dowling and Begley (1976): da/dN = C ΔJ^m, which is Paris's formula in J.
//!
//! C is in `rate_unit`, for ΔJ in `j_unit`. The law holds beyond small-scale yielding, but has neither a threshold
//! nor a run up to fracture.

use super::constants::{Constants, ReadError};
use super::definition::Definition;
use super::fitting::{FitError, Fitting};
use super::growth_law::Law;
use super::paris::Paris;
use super::power::{DrivenBy, Power};

pub(super) const DEFINITION: Definition = Definition {
    name: "dowling-begley",
    formula: "C ΔJ^m",
    keys: &["c", "m", "rate_unit", "j_unit"],
    driven_by: DrivenBy::J,
    uses_ratio: false,
    read,
    fit,
};

fn read(constants: &mut dyn Constants) -> Result<Law, ReadError> {
    Ok(Law::new(Paris(Power::read(constants, "m", DrivenBy::J)?)))
}

fn fit(fitting: &mut Fitting) -> Result<Law, FitError> {
    let law_of = |power| Law::new(Paris(power));
    fitting.set_units(DrivenBy::J);
    Ok(law_of(fitting.fit_power(["c", "m"], law_of)?))
}
