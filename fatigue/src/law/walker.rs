//! Walker (1970): da/dN = C (ΔK (1 − R)^(γ − 1))^m. Below R = 0 only K_max counts.
//!
//! C is in `rate_unit`, for ΔK in `k_unit`. The law holds between the threshold and the run up to fracture.

use super::constants::{Constants, ReadError};
use super::definition::Definition;
use super::fitting::{FitError, Fitted, Fitting, rounded};
use super::growth_law::{Cycle, GrowthLaw, Law};
use super::power::{DrivenBy, Power};
use super::regression::best_constant;

pub(super) const DEFINITION: Definition = Definition {
    name: "walker",
    formula: "C (ΔK (1 − R)^(γ − 1))^m",
    keys: &["c", "m", "gamma", "rate_unit", "k_unit"],
    driven_by: DrivenBy::K,
    uses_ratio: true,
    read,
    fit,
};

/// The limits of γ. At 0 only K_max counts and at 1 only ΔK; a fit may stray beyond either.
const GAMMAS: [f64; 2] = [-1.0, 2.0];
/// Where nothing tells γ, the peak and the range weigh alike.
const USUAL_GAMMA: f64 = 0.5;

#[derive(Debug)]
struct Walker {
    power: Power,
    gamma: f64,
}

impl GrowthLaw for Walker {
    fn growth(&self, Cycle { range, ratio }: Cycle) -> f64 {
        let gamma = if ratio < 0.0 { 0.0 } else { self.gamma };
        self.power.of(range * (1.0 - ratio).powf(gamma - 1.0))
    }

    fn counts_compression(&self) -> bool {
        false
    }
}

fn read(constants: &mut dyn Constants) -> Result<Law, ReadError> {
    let power = Power::read(constants, "m", DrivenBy::K)?;
    let gamma = constants.within("gamma", GAMMAS[0]..=GAMMAS[1], "0.5")?;
    Ok(Law::new(Walker { power, gamma }))
}

fn fit(fitting: &mut Fitting) -> Result<Law, FitError> {
    let law_of = |power, gamma| Law::new(Walker { power, gamma });
    let has_one_ratio =
        fitting.points.windows(2).all(|pair| pair[0].ratio.max(0.0) == pair[1].ratio.max(0.0));
    let gamma = if has_one_ratio {
        let gamma = fitting.given::<Walker>().map_or(USUAL_GAMMA, |given| given.gamma);
        fitting.warn(format!("γ cannot be fitted at one load ratio, and was held at {gamma}"));
        gamma
    } else {
        best_constant(&fitting.points, GAMMAS, law_of)
    };

    fitting.set_units(DrivenBy::K);
    fitting.set("gamma", Fitted::Number(rounded(gamma)));
    let power = fitting.fit_power(["c", "m"], |power| law_of(power, gamma))?;
    Ok(law_of(power, gamma))
}
