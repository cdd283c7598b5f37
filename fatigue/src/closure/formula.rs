//! Opening levels under constant amplitude, and the constant amplitude that stands for a block.

use crate::rainflow::Counted;
use crate::search::bisect;
use std::f64::consts::FRAC_PI_2;
use std::ops::RangeInclusive;

/// The stress is taken as at most this share of the flow stress, at which Newman's A0 would vanish.
const HIGHEST_STRESS_SHARE: f64 = 0.999;
/// Newman's straight line for negative ratios is followed down to this one.
const LOWEST_NEWMAN_RATIO: f64 = -2.0;

/// K_op/K_max as a polynomial in the load ratio R.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Formula {
    /// Elber (1971), fitted to 2024-T3 sheet: U = 0.5 + 0.4 R.
    Elber,
    /// Schijve (1981), for the same alloy: U = 0.55 + 0.33 R + 0.12 R².
    Schijve,
    /// Newman (1984), by its coefficients A0 to A3; see [`Self::newman`].
    Newman([f64; 4]),
}

impl Formula {
    /// The constraint factors α that a model may give: from plane stress to plane strain.
    pub const CONSTRAINTS: RangeInclusive<f64> = 1.0..=3.0;
    /// The peak stresses, over the flow stress, that it may give.
    pub const STRESS_SHARES: RangeInclusive<f64> = 0.0..=0.99;

    /// Newman's formula for a constraint factor α, from 1 to 3, and a peak stress over the flow stress.
    pub fn newman(constraint: f64, stress_share: f64) -> Self {
        let share = stress_share.clamp(0.0, HIGHEST_STRESS_SHARE);
        let a0 = (0.825 - 0.34 * constraint + 0.05 * constraint.powi(2))
            * (FRAC_PI_2 * share).cos().powf(constraint.recip());
        let a1 = (0.415 - 0.071 * constraint) * share;
        let a3 = 2.0 * a0 + a1 - 1.0;
        Self::Newman([a0, a1, 1.0 - a0 - a1 - a3, a3])
    }

    /// The load ratios that the formula was fitted to.
    pub fn ratios(&self) -> RangeInclusive<f64> {
        match self {
            Self::Elber => -0.1..=0.7,
            Self::Schijve => -1.0..=0.54,
            Self::Newman(_) => -1.0..=1.0,
        }
    }

    /// K_op/K_max, which is never below R. Below its range of ratios a formula keeps its last value, since
    /// the polynomials turn up again there; Newman's straight line runs on to R = −2 first.
    pub fn level(&self, ratio: f64) -> f64 {
        let r = ratio.max(*self.ratios().start());
        let level = match *self {
            Self::Elber => 1.0 - (0.5 + 0.4 * r) * (1.0 - r),
            Self::Schijve => 1.0 - (0.55 + 0.33 * r + 0.12 * r * r) * (1.0 - r),
            Self::Newman([a0, a1, ..]) if r < 0.0 => a0 + a1 * ratio.max(LOWEST_NEWMAN_RATIO),
            Self::Newman([a0, a1, a2, a3]) => a0 + r * (a1 + r * (a2 + r * a3)),
        };
        level.max(ratio)
    }

    /// The constant amplitude, with the block's highest peak and as many cycles, that grows a crack as far
    /// under a power law of the given exponent (Gabra and Abd El Salam).
    pub fn equivalent(&self, block: &[Counted], exponent: f64) -> Equivalent {
        let peak = block.iter().map(|cycle| cycle.max).fold(0.0, f64::max);

        let (mut cycles, mut growth) = (0.0, 0.0);
        for cycle in block {
            cycles += cycle.count;
            if cycle.max > 0.0 {
                let open_range = (1.0 - self.level(cycle.min / cycle.max)) * cycle.max / peak;
                growth += cycle.count * open_range.powf(exponent);
            }
        }

        let delta = (growth / cycles).powf(exponent.recip());
        let ratio = bisect([*self.ratios().start(), 1.0], |ratio| 1.0 - self.level(ratio) > delta);
        Equivalent { delta, ratio }
    }
}

/// A constant amplitude that stands for a block.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equivalent {
    /// δ_eq = ΔK_eff/K_max. The opening level α_eq is 1 − δ_eq.
    pub delta: f64,
    /// R_eq.
    pub ratio: f64,
}
