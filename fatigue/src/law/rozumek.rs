//! Rozumek (2005): da/dN = B (ΔJ/J_0)^n / ((1 − R)² J_Ic − ΔJ), with J_0 = 1 MPa·m.
//!
//! B carries its own unit, and J_Ic is the metal's. The law covers stable growth and the run up to fracture, but no
//! threshold.

use super::constants::{Constants, METRE, Quantity, ReadError};
use super::definition::Definition;
use super::fitting::{FitError, Fitted, Fitting, rounded};
use super::growth_law::{Cycle, GrowthLaw, Law};
use super::power::{DrivenBy, EXPONENTS, Power};

pub(super) const DEFINITION: Definition = Definition {
    name: "rozumek",
    formula: "B (ΔJ/J_0)^n / ((1 − R)² J_Ic − ΔJ)",
    keys: &["b", "n"],
    driven_by: DrivenBy::J,
    uses_ratio: true,
    read,
    fit,
};

#[derive(Debug)]
struct Rozumek {
    /// B, n and J_0.
    power: Power,
    /// J_Ic.
    toughness: f64,
}

impl GrowthLaw for Rozumek {
    fn growth(&self, Cycle { range, ratio }: Cycle) -> f64 {
        self.power.of(range) / (self.critical_range(ratio) - range).max(0.0)
    }

    fn counts_compression(&self) -> bool {
        true
    }

    fn critical_range(&self, ratio: f64) -> f64 {
        (1.0 - ratio).powi(2) * self.toughness
    }
}

fn read(constants: &mut dyn Constants) -> Result<Law, ReadError> {
    // B and n were fitted together, so one is never taken without the other.
    constants.default_to_built_in("b", "n");
    let b = constants.positive("b", Quantity::JTimesRate, "\"1.0e-7 MPa*m^2\"")?;
    let n = constants.within("n", EXPONENTS, "0.4")?;

    let power = Power { c: b, m: n, reference: METRE };
    Ok(Law::new(Rozumek { power, toughness: constants.toughness()? }))
}

fn fit(fitting: &mut Fitting) -> Result<Law, FitError> {
    let toughness = fitting.toughness()?;
    let law_of = |power| Law::new(Rozumek { power, toughness });
    fitting.keep_points_within(law_of);

    let power = fitting.fit_power(["b", "n"], law_of)?;
    fitting.set("b", Fitted::Text(format!("{:e} MPa*m^2", rounded(power.c))));
    Ok(law_of(power))
}
