//! The NASGRO equation of Forman and Mettu (1992):
//! da/dN = C ((1 − f)/(1 − R) ΔK)^n (1 − ΔK_th/ΔK)^p / (1 − K_max/K_c)^q, where f is Newman's opening level.
//!
//! The threshold is a constant, or that of NASGRO 3:
//! ΔK_th = ΔK_0 √(a/(a + a_0)) / ((1 − f)/((1 − A_0)(1 − R)))^(1 + C_th R), where A_0 is f at R = 0.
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
    formula: "C ΔK_eff^n (1 − ΔK_th/ΔK)^p / (1 − K_max/K_c)^q",
    keys: &[
        "c",
        "n",
        "p",
        "q",
        "k_c",
        "threshold_0",
        "c_th",
        "c_th_negative",
        "intrinsic_length",
        "rate_unit",
        "k_unit",
    ],
    driven_by: DrivenBy::K,
    uses_ratio: true,
    read,
    fit,
};

/// The limits of p and q. Zero leaves the curve straight up to its end.
const BEND_EXPONENTS: RangeInclusive<f64> = 0.0..=5.0;
/// The keys that go with `threshold_0`.
const VARYING_KEYS: [&str; 3] = ["c_th", "c_th_negative", "intrinsic_length"];
/// The limits of C_th.
const SPREADS: RangeInclusive<f64> = -5.0..=5.0;
/// NASGRO's a_0, 0.0015 in.
const USUAL_INTRINSIC_LENGTH: f64 = 0.0381;
/// The stress over the flow stress at which the constants of most metals are fitted.
const USUAL_STRESS_SHARE: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
struct Nasgro {
    /// C and n.
    power: Power,
    p: f64,
    q: f64,
    /// ΔK_th, or ΔK_0 if it varies.
    threshold: f64,
    /// If it does: C_th below R = 0, and above.
    spreads: Option<[f64; 2]>,
    /// a_0.
    intrinsic_length: f64,
    /// K_c.
    toughness: f64,
    /// The opening level f.
    opening: Formula,
}

impl GrowthLaw for Nasgro {
    fn growth(&self, Cycle { range, ratio }: Cycle) -> f64 {
        let (peak, threshold) = (range / (1.0 - ratio), self.threshold(ratio));
        if range <= threshold {
            return 0.0;
        }
        if peak >= self.toughness {
            return f64::INFINITY;
        }

        let open_range = (1.0 - self.opening.level(ratio)) * peak;
        let near_threshold = (1.0 - threshold / range).powf(self.p);
        let near_fracture = (1.0 - peak / self.toughness).powf(self.q);
        self.power.of(open_range) * near_threshold / near_fracture
    }

    fn threshold(&self, ratio: f64) -> f64 {
        let Some(spreads) = self.spreads else { return self.threshold };
        let open_share = |ratio: f64| (1.0 - self.opening.level(ratio)) / (1.0 - ratio);
        // Beyond the ratios of Newman's formula, the K_max of the threshold stays as it is.
        let lowest = *self.opening.ratios().start();
        let (held, widening) =
            if ratio < lowest { (lowest, (1.0 - ratio) / (1.0 - lowest)) } else { (ratio, 1.0) };
        let exponent = 1.0 + spreads[usize::from(held >= 0.0)] * held;
        widening * self.threshold / (open_share(held) / open_share(0.0)).powf(exponent)
    }

    fn for_length(&self, length: f64) -> Option<Law> {
        let threshold = self.threshold * (length / (length + self.intrinsic_length)).sqrt();
        (self.intrinsic_length > 0.0).then(|| Law::new(Self { threshold, intrinsic_length: 0.0, ..*self }))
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
    let (threshold, spreads, intrinsic_length) = read_threshold(constants)?;
    let toughness = constants.positive("k_c", Quantity::K, "\"60 MPa*m^0.5\"")?;

    constants.set_default("stress_share", USUAL_STRESS_SHARE);
    let stress_share = constants.within("stress_share", Formula::STRESS_SHARES, "0.3")?;
    let opening = Formula::newman(constraint, stress_share);
    Ok(Law::new(Nasgro { power, p, q, threshold, spreads, intrinsic_length, toughness, opening }))
}

fn read_threshold(constants: &mut dyn Constants) -> Result<(f64, Option<[f64; 2]>, f64), ReadError> {
    const EXAMPLE: &str = "\"3 MPa*m^0.5\"";
    if !constants.has("threshold_0") {
        return match VARYING_KEYS.into_iter().find(|key| constants.has(key)) {
            Some(key) => Err(constants.refuse(
                key,
                "this goes with `threshold_0`",
                "give that in place of `threshold`",
            )),
            None => Ok((constants.positive("threshold", Quantity::K, EXAMPLE)?, None, 0.0)),
        };
    }
    if constants.has("threshold") {
        return Err(constants.refuse(
            "threshold",
            "`threshold_0` gives the threshold already",
            "keep one of the two",
        ));
    }

    let above = constants.within("c_th", SPREADS, "1.5")?;
    constants.set_default("c_th_negative", above);
    constants.set_default("intrinsic_length", USUAL_INTRINSIC_LENGTH);
    Ok((
        constants.positive("threshold_0", Quantity::K, EXAMPLE)?,
        Some([constants.within("c_th_negative", SPREADS, "0.1")?, above]),
        constants.positive("intrinsic_length", Quantity::Length, "\"0.0015 in\"")?,
    ))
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
    if given.spreads.is_some() {
        fitting.set_k("threshold_0", threshold);
        VARYING_KEYS.into_iter().for_each(|key| fitting.set(key, Fitted::AsGiven));
    } else {
        fitting.set_k("threshold", threshold);
    }
    for key in ["p", "q", "constraint", "stress_share"] {
        fitting.set(key, Fitted::AsGiven);
    }
    Ok(law_of(fitting.fit_power(["c", "n"], law_of)?))
}
