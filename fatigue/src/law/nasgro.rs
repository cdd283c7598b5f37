//! The NASGRO equation of Forman and Mettu (1992), with a threshold that does not depend on R:
//! da/dN = C ((1 − f)/(1 − R) ΔK)^n (1 − ΔK_th/ΔK)^p / (1 − K_max/K_c)^q, where f is Newman's opening level.
//!
//! C is in `rate_unit`, for ΔK in `k_unit`. The law covers all from the threshold to fracture, at the load ratios
//! of Newman's formula.

use super::constants::{Constants, METRE, Quantity, ReadError};
use super::definition::Definition;
use super::fitting::{FitError, Fitted, Fitting};
use super::growth_law::{Cycle, GrowthLaw, Law, Objection};
use super::power::{DrivenBy, Power};
use crate::closure::Formula;
use std::ops::RangeInclusive;

pub(super) const DEFINITION: Definition = Definition {
    name: "nasgro",
    keys: &["c", "n", "p", "q", "k_c", "rate_unit", "k_unit"],
    driven_by: DrivenBy::K,
    uses_ratio: true,
    read,
    fit,
};

/// The limits of p and q. Zero leaves the curve straight up to its end.
const BEND_EXPONENTS: RangeInclusive<f64> = 0.0..=5.0;
/// The stress over the flow stress at which the constants of most metals are fitted.
const USUAL_STRESS_SHARE: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
struct Nasgro {
    /// C and n.
    power: Power,
    p: f64,
    q: f64,
    /// ΔK_th.
    threshold: f64,
    /// K_c.
    toughness: f64,
    /// The opening level f.
    opening: Formula,
}

impl GrowthLaw for Nasgro {
    fn growth(&self, Cycle { range, ratio }: Cycle) -> f64 {
        let peak = range / (1.0 - ratio);
        if range <= self.threshold {
            return 0.0;
        }
        if peak >= self.toughness {
            return f64::INFINITY;
        }

        let open_range = (1.0 - self.opening.level(ratio)) * peak;
        let near_threshold = (1.0 - self.threshold / range).powf(self.p);
        let near_fracture = (1.0 - peak / self.toughness).powf(self.q);
        self.power.of(open_range) * near_threshold / near_fracture
    }

    fn counts_compression(&self) -> bool {
        false
    }

    fn critical_range(&self, ratio: f64) -> f64 {
        (1.0 - ratio) * self.toughness
    }

    fn own_closure(&self) -> Option<Formula> {
        Some(self.opening)
    }

    fn objection_to_closure(&self) -> Option<Objection> {
        Some(Objection {
            problem: "the NASGRO equation has its own closure",
            cure: "remove this, or use the Paris law with it",
        })
    }
}

fn read(constants: &mut dyn Constants) -> Result<Law, ReadError> {
    let constraint = constants.within("constraint", Formula::CONSTRAINTS, "2")?;
    let power = Power::read(constants, "n", DrivenBy::K)?;
    let p = constants.within("p", BEND_EXPONENTS, "0.5")?;
    let q = constants.within("q", BEND_EXPONENTS, "1")?;
    let threshold = constants.positive("threshold", Quantity::K, "\"3 MPa*m^0.5\"")?;
    let toughness = constants.positive("k_c", Quantity::K, "\"60 MPa*m^0.5\"")?;

    constants.set_default("stress_share", USUAL_STRESS_SHARE);
    let stress_share = constants.within("stress_share", Formula::STRESS_SHARES, "0.3")?;
    let opening = Formula::newman(constraint, stress_share);
    Ok(Law::new(Nasgro { power, p, q, threshold, toughness, opening }))
}

fn fit(fitting: &mut Fitting) -> Result<Law, FitError> {
    let Some(&given) = fitting.given::<Nasgro>() else {
        return Err(FitError::Model(Objection {
            problem: "only C and n of the NASGRO equation are fitted",
            cure: "give the other constants in a [growth] table with law = \"nasgro\"",
        }));
    };
    let threshold = given.threshold / METRE.sqrt();
    let toughness = given.toughness / METRE.sqrt();
    let law_of = |power| Law::new(Nasgro { power, threshold, toughness, ..given });
    fitting.keep_points_within(law_of);

    fitting.set_units(DrivenBy::K);
    fitting.set_k("k_c", toughness);
    fitting.set_k("threshold", threshold);
    for key in ["p", "q", "constraint", "stress_share"] {
        fitting.set(key, Fitted::AsGiven);
    }
    Ok(law_of(fitting.fit_power(["c", "n"], law_of)?))
}
