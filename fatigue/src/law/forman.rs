//! Forman, Kearney and Engle (1967): da/dN = C ΔK^m / ((1 − R) K_c − ΔK).
//!
//! C is for rates in `rate_unit` and every K in `k_unit`. The law covers stable growth and the run up to fracture,
//! but no threshold.

use super::constants::{Constants, Quantity, ReadError};
use super::definition::Definition;
use super::fitting::{FitError, Fitting};
use super::growth_law::{Cycle, GrowthLaw, Law, Objection};
use super::power::{DrivenBy, Power};
use super::regression::best_constant;

pub(super) const DEFINITION: Definition = Definition {
    name: "forman",
    formula: "C ΔK^m / ((1 − R) K_c − ΔK)",
    keys: &["c", "m", "k_c", "rate_unit", "k_unit"],
    driven_by: DrivenBy::K,
    uses_ratio: true,
    read,
    fit,
};

/// A fit searches for K_c through the share of it that the largest measured K_max is, between these.
const PEAK_SHARES: [f64; 2] = [0.02, 0.999];
/// Rates that stay below this share of K_c hardly feel it.
const TELLING_SHARE: f64 = 0.1;

#[derive(Debug)]
struct Forman {
    power: Power,
    /// K_c.
    toughness: f64,
}

impl GrowthLaw for Forman {
    fn growth(&self, Cycle { range, ratio }: Cycle) -> f64 {
        self.power.of(range) / (self.critical_range(ratio) - range).max(0.0)
    }

    fn counts_compression(&self) -> bool {
        true
    }

    fn critical_range(&self, ratio: f64) -> f64 {
        (1.0 - ratio) * self.toughness
    }

    fn objection_to_closure(&self) -> Option<Objection> {
        Some(Objection {
            problem: "Forman's law has its own effect of the ratio, and its K_c needs the full range",
            cure: "remove this, or use the Paris or the NASGRO law",
        })
    }
}

fn read(constants: &mut dyn Constants) -> Result<Law, ReadError> {
    let mut power = Power::read(constants, "m", DrivenBy::K)?;
    // The denominator is in the unit of K too.
    power.c *= power.reference;

    let toughness = constants.positive("k_c", Quantity::K, "\"60 MPa*m^0.5\"")?;
    Ok(Law::new(Forman { power, toughness }))
}

fn fit(fitting: &mut Fitting) -> Result<Law, FitError> {
    let peak = fitting.points.iter().map(|point| point.range / (1.0 - point.ratio)).fold(0.0, f64::max);
    let law_of = |power, share: f64| Law::new(Forman { power, toughness: peak / share });
    let share = best_constant(&fitting.points, PEAK_SHARES, law_of);
    if share < TELLING_SHARE {
        fitting.warn("the rates do not turn up towards fracture, so K_c is not settled by them");
    }

    fitting.set_units(DrivenBy::K);
    fitting.set_k("k_c", peak / share);
    let power = fitting.fit_power(["c", "m"], |power| law_of(power, share))?;
    Ok(law_of(power, share))
}
